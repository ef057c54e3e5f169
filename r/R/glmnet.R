# glmnet() and its result. The core follows glmnet's conventions; this only passes things on.

glmnet <- function(x, y,
                   family = c("gaussian", "binomial", "poisson", "multinomial", "cox", "mgaussian"),
                   weights = NULL, offset = NULL, alpha = 1, nlambda = 100,
                   lambda.min.ratio = ifelse(nrow(x) < ncol(x), 0.01, 1e-4), lambda = NULL,
                   standardize = TRUE, intercept = TRUE, thresh = 1e-7, dfmax = ncol(x) + 1,
                   pmax = min(dfmax * 2 + 20, ncol(x)), exclude = NULL,
                   penalty.factor = rep(1, ncol(x)), lower.limits = -Inf, upper.limits = Inf,
                   maxit = 1e5, type.gaussian = c("covariance", "naive"),
                   type.logistic = c("Newton", "modified.Newton"), standardize.response = FALSE,
                   type.multinomial = c("ungrouped", "grouped"), relax = FALSE, trace.it = 0,
                   maxp = nrow(x) - 3, path = FALSE) {
  problem <- pose_glmnet(environment())
  glmnet_fit(problem, call_core("glmnet", problem$request, problem$trace), match.call())
}

# Returns an environment with the arguments of glmnet(), defaults included.
glmnet_arguments <- `body<-`(glmnet, value = quote(environment()))

pose_glmnet <- function(given) {
  given$x <- as_design(given$x)
  if (NROW(given$y) != nrow(given$x)) {
    refuse("y has %d rows, and x has %d", NROW(given$y), nrow(given$x), kind = "data")
  }
  family <- if (identical(given$family, eval(formals(glmnet)$family))) "gaussian" else given$family
  family <- glmnet_family(family)
  options <- c(family$model, glmnet_options(given, family))
  options$penalty_factors <- glmnet_factors(given)
  if (!is.null(given$lambda)) options$lambdas <- number_input(given$lambda, "lambda")
  problem <- pose_rows(family, given$x, given$y, given$weights, given$offset)
  problem$request$options <- options
  problem$trace <- given$trace.it > 0 || session$control$itrace > 0
  problem
}

pose_rows <- function(family, x, y, weights, offset) {
  response <- read_observations(family, y, weights, offset)
  fitted <- if (is.null(response$rows)) x else x[response$rows, , drop = FALSE]
  request <- list(
    data = c(list(x = matrix_input(fitted)), response$data),
    classes = if (is.null(response$data$responses)) listed(as.character(response$labels))
  )
  list(
    family = family, request = request, rows = response$rows, labels = response$labels,
    weighted = !is.null(weights), offset = !is.null(offset), nobs = nrow(x),
    features = colnames(x) %||% numbered("V", ncol(x))
  )
}

read_observations <- function(family, y, weights, offset) {
  if (family$class == "mrelnet" && !is.null(offset)) { # the core has one offset for each row
    y <- as.matrix(y) - offset_matrix(offset, c(NROW(y), NCOL(y)))
    offset <- NULL
  }
  response <- family$read(y)
  if (!is.null(response$rows) && length(weights) == NROW(y)) weights <- weights[response$rows]
  response$data$weights <- number_input(weights, "weights")
  response$data$offset <- number_input(offset, "offset")
  response
}

offset_matrix <- function(offset, shape) {
  if (!identical(dim(as.matrix(offset)), as.integer(shape))) {
    refuse("the offset must have %d rows and %d columns", shape[1L], shape[2L], kind = "data")
  }
  as.matrix(offset)
}

glmnet_options <- function(given, family) {
  # They choose among glmnet's algorithms, which all solve the same problem.
  match.arg(given$type.gaussian[1L], c("covariance", "naive"))
  match.arg(given$type.logistic[1L], c("Newton", "modified.Newton"))
  grouped <- match.arg(given$type.multinomial[1L], c("ungrouped", "grouped")) == "grouped"
  limits <- function(name, none) {
    if (!isTRUE(all(given[[name]] == none))) number_input(given[[name]], name)
  }
  control <- session$control
  list(
    group_classes = grouped && family$class == "multnet",
    standardize_responses = flag(given, "standardize.response") && family$class == "mrelnet",
    alpha = given$alpha, lambda_count = count(given, "nlambda"),
    lambda_min_ratio = given$lambda.min.ratio, tolerance = given$thresh,
    no_intercept = !flag(given, "intercept") && family$class != "coxnet",
    no_standardize = !flag(given, "standardize"),
    lower = limits("lower.limits", -Inf), upper = limits("upper.limits", Inf),
    max_refit = if (flag(given, "relax")) max(1, count(given, "maxp")),
    end = list(
      gain = family$gain, least_length = floor(control$mnlam), least_gain = control$fdev,
      most_explained = control$devmax, least_ratio = control$eps,
      max_features = count(given, "dfmax"), max_entered = count(given, "pmax"),
      max_iterations = count(given, "maxit")
    ),
    threads = getOption("riata.threads")
  )
}

flag <- function(given, name) {
  value <- as.logical(given[[name]])
  if (length(value) != 1L || is.na(value)) refuse("%s must be TRUE or FALSE", name)
  value
}

count <- function(given, name) {
  value <- given[[name]]
  if (!is.numeric(value) || length(value) != 1L || !isTRUE(value >= 0)) {
    refuse("%s must be one number of at least 0", name)
  }
  as.integer(min(value, .Machine$integer.max))
}

# An excluded column's factor is infinite. `rows` are those that a function may see.
glmnet_factors <- function(given, rows = NULL) {
  factors <- number_input(given$penalty.factor, "penalty.factor")
  exclude <- given$exclude
  if (is.function(exclude)) {
    some <- function(v) {
      if (is.null(rows)) v else if (is.null(dim(v))) v[rows] else v[rows, , drop = FALSE]
    }
    weights <- given$weights %||% rep(1, nrow(given$x))
    exclude <- exclude(x = some(given$x), y = some(given$y), weights = some(weights))
  }
  columns <- ncol(given$x)
  if (length(exclude) > 0L && !(is.numeric(exclude) && all(exclude %in% seq_len(columns)))) {
    refuse("exclude must list columns of x by number, from 1 to %d", columns)
  }
  if (length(factors) != columns) {
    refuse("penalty.factor has %d values for %d columns", length(factors), columns)
  }
  if (length(exclude) > 0L) factors[exclude] <- Inf
  if (!is.null(rows) || !isTRUE(all(factors == 1))) factors
}

glmnet_fit <- function(problem, reply, call) {
  result <- reply$result
  fit <- glmnet_path(problem, reply, "path", call)
  if (!is.null(reply$arrays$refits.lambdas)) {
    fit$relaxed <- glmnet_path(problem, reply, "refits", call)
    class(fit) <- c(class(fit)[1L], "relaxed", class(fit)[-1L])
  }
  if (nzchar(result$cut)) {
    limit <- if (result$cut == "max_entered") "pmax" else "maxit"
    fit$jerr <- -(length(fit$lambda) + 1L) - if (limit == "pmax") 10000L else 0L
    caution("the path ends after %d lambdas, since the next passes %s", length(fit$lambda), limit)
  }
  if (!result$converged) {
    warn_unconverged(sprintf(
      "some solutions missed thresh: the largest gap is %.2g", max(fit$gap, fit$relaxed$gap)
    ))
  }
  fit
}

glmnet_path <- function(problem, reply, name, call) {
  array <- function(key) reply$arrays[[paste0(name, ".", key)]]
  family <- problem$family
  steps <- numbered("s", length(reply$arrays$path.lambdas), 0L)
  if (name != "path") steps <- steps[match(array("lambdas"), reply$arrays$path.lambdas)]
  several <- family$class %in% c("multnet", "mrelnet")
  beta <- coefficient_matrices(reply$arrays, name, problem$features, steps)
  fit <- list(
    a0 = if (family$class != "coxnet") stats::setNames(array("intercepts"), if (!several) steps),
    beta = beta[[1L]], df = array("used"), dim = c(length(problem$features), length(steps)),
    lambda = array("lambdas"), dev.ratio = array("explained"), nulldev = reply$result$null_deviance,
    npasses = reply$result$steps, jerr = 0L, offset = problem$offset, call = call,
    nobs = problem$nobs, gap = array("gaps"), notes = as.character(reply$result$notes),
    settings = list(family = family$object %||% family$name, options = problem$request$options,
                    weighted = problem$weighted)
  )
  fit$family <- family$object
  if (family$class %in% c("lognet", "multnet")) fit$classnames <- as.character(problem$labels)
  if (family$class == "multnet") fit$grouped <- problem$request$options$group_classes
  if (several) {
    shape <- list(problem$labels, steps)
    fit$a0 <- matrix(fit$a0, length(beta), dimnames = shape)
    fit$beta <- stats::setNames(beta, problem$labels)
    fit$dfmat <- `dimnames<-`(do.call(rbind, lapply(beta, function(m) diff(m@p))), shape)
  }
  structure(fit, class = c("riata_glmnet", family$class, "glmnet"))
}

# Returns one for each output.
coefficient_matrices <- function(arrays, name, features, steps) {
  outputs <- length(arrays[[paste0(name, ".intercepts")]]) / length(steps)
  lapply(paste0(name, ".", seq_len(outputs) - 1L, "."), function(prefix) {
    part <- function(key) arrays[[paste0(prefix, key)]]
    sparse_columns(part("start"), part("index"), part("values"), features, steps)
  })
}

deviance.riata_glmnet <- function(object, ...) (1 - object$dev.ratio) * object$nulldev

print.riata_glmnet <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_call(x$call)
  percent <- function(share) round(100 * share, 2)
  table <- data.frame(Df = x$df, "%Dev" = percent(x$dev.ratio), check.names = FALSE)
  if (!is.null(x$relaxed)) {
    table[["%Dev R"]] <- percent(x$relaxed$dev.ratio)[match(x$lambda, x$relaxed$lambda)]
  }
  table$Lambda <- signif(x$lambda, digits)
  print(table, ...)
  print_notes(x$notes)
  invisible(table)
}

print_call <- function(call) cat("\nCall: ", paste(deparse(call), collapse = "\n"), "\n\n")

print_notes <- function(notes) {
  for (note in notes) writeLines(strwrap(paste("Note:", note), exdent = 2L))
}
