# cv.glmnet() and its result.

cv.glmnet <- function(x, y, weights = NULL, offset = NULL, lambda = NULL,
                      type.measure = c("default", "mse", "deviance", "class", "auc", "mae", "C"),
                      nfolds = 10, foldid = NULL, alignment = c("lambda", "fraction"),
                      grouped = TRUE, keep = FALSE, parallel = FALSE,
                      gamma = c(0, 0.25, 0.5, 0.75, 1), relax = FALSE, trace.it = 0, ...) {
  given <- glmnet_arguments(
    x, y, weights = weights, offset = offset, lambda = lambda, relax = relax, trace.it = trace.it,
    ...
  )
  problem <- pose_glmnet(given)
  if (!relax && !missing(gamma)) refuse("gamma needs relax = TRUE")
  gamma <- if (relax) sort(unique(number_input(gamma, "gamma")), na.last = TRUE) else 1
  foldid <- foldid %||% sample(rep_len(seq_len(count(environment(), "nfolds")), problem$nobs))
  labels <- label_input(foldid, "foldid")
  if (length(labels) != problem$nobs) {
    refuse("foldid has %d values for %d rows", length(labels), problem$nobs)
  }
  rows_each <- length(labels) / length(unique(labels))
  measure <- cv_measure(problem$family, match.arg(type.measure), rows_each)
  problem$request$validation <- list(
    fold_of = if (is.null(problem$rows)) labels else labels[problem$rows],
    measure = core_measure(names(measure)), blends = listed(c(1, gamma[!gamma %in% 1])),
    unoffered = !1 %in% gamma,
    by_position = match.arg(alignment) == "fraction" && is.null(lambda), keep = as.logical(keep),
    ungrouped = !cv_grouped(problem$family, flag(environment(), "grouped"), rows_each),
    factors = if (is.function(given$exclude)) {
      lapply(sort(unique(labels)), function(fold) glmnet_factors(given, labels != fold))
    }
  )
  reply <- call_core("glmnet", problem$request, problem$trace)
  fit <- cv_result(problem, reply, match.call(), measure, if (relax) as.vector(gamma))
  if (keep) {
    fit$fit.preval <- prevalidated(problem, reply, fit$glmnet.fit, given, relax)
    fit$foldid <- foldid
  }
  fit
}

cv_measure <- function(family, asked, rows_each) {
  if (asked == "auc" && asked %in% names(family$measures) && rows_each < 10) {
    caution("folds of fewer than 10 rows are too small for auc, so the measure is deviance")
    asked <- "deviance"
  }
  if (!asked %in% c("default", names(family$measures))) {
    refuse("type.measure: this family has %s, and not %s", toString(names(family$measures)), asked)
  }
  family$measures[if (asked == "default") 1L else asked]
}

cv_grouped <- function(family, asked, rows_each) {
  survival <- family$class == "coxnet"
  if (rows_each >= (if (survival) 10 else 3) || asked == survival) {
    return(asked)
  }
  caution("the folds are so small that grouped is taken as %s", survival)
  survival
}

cv_result <- function(problem, reply, call, measure, gamma) {
  own <- setdiff(names(formals(cv.glmnet)), names(formals(glmnet)))
  path_call <- replace(call[!names(call) %in% own], 1L, list(quote(glmnet)))
  path <- glmnet_fit(problem, reply, path_call)
  if (!reply$result$folds_converged) warn_unconverged("some solutions of the folds missed thresh")
  used <- path$df
  if (isFALSE(path$grouped)) used <- ceiling(apply(path$dfmat, 2L, stats::median))
  curve <- function(k) {
    cvm <- reply$arrays[[paste0("mean.", k - 1L)]]
    cvsd <- reply$arrays[[paste0("se.", k - 1L)]]
    nzero <- stats::setNames(used, step_names(path, NULL))
    list(lambda = path$lambda, cvm = cvm, cvsd = cvsd, cvup = cvm + cvsd, cvlo = cvm - cvsd,
         nzero = nzero)
  }
  chosen <- reply$arrays$choices.0 + 1L
  fit <- c(curve(1L), list(
    call = call, name = measure, glmnet.fit = path,
    lambda.min = path$lambda[chosen[1L]], lambda.1se = path$lambda[chosen[2L]],
    index = matrix(chosen, 2L, dimnames = list(c("min", "1se"), "Lambda"))
  ))
  if (!is.null(gamma)) {
    blends <- problem$request$validation$blends
    curves <- stats::setNames(lapply(match(gamma, blends), curve), paste0("g:", gamma))
    places <- unname(reply$result[c("best", "one_se")])
    steps <- vapply(places, function(place) place$step + 1L, 0L)
    at <- match(blends[vapply(places, function(place) place$curve + 1L, 0L)], gamma)
    fit$relaxed <- list(
      statlist = curves, gamma = gamma,
      lambda.min = path$lambda[steps[1L]], lambda.1se = path$lambda[steps[2L]],
      gamma.min = gamma[at[1L]], gamma.1se = gamma[at[2L]],
      nzero.min = fit$nzero[steps[1L]], nzero.1se = fit$nzero[steps[2L]],
      index = matrix(c(steps, at), 2L, dimnames = list(c("min", "1se"), c("Lambda", "Gamma")))
    )
  }
  structure(fit, class = c("riata_cv_glmnet", if (!is.null(gamma)) "cv.relaxed", "cv.glmnet"))
}

prevalidated <- function(problem, reply, path, given, relax) {
  blends <- problem$request$validation$blends
  rows <- problem$rows %||% seq_len(problem$nobs)
  links <- lapply(order(blends), function(k) {
    values <- by_row(
      reply$arrays[[paste0("out_of_fold.", k - 1L)]], length(rows), rownames(given$x)[rows],
      if (is.list(path$beta)) names(path$beta), step_names(path, NULL)
    )
    if (!is.null(problem$rows)) values <- values[!duplicated(rows), , , drop = FALSE]
    if (inherits(path, "mrelnet") && path$offset) values + c(as.matrix(given$offset)) else values
  })
  if (relax) stats::setNames(links, paste0("g:", sort(blends))) else links[[1L]]
}

# Returns a value that was given as a number, or by the name of a rule.
chosen_value <- function(fit, value, prefix) {
  if (!is.character(value)) {
    return(value)
  }
  rule <- match.arg(value[1L], paste0(prefix, c(".1se", ".min")))
  stats::setNames((fit$relaxed %||% fit)[[rule]] %||% 1, rule)
}

predict.riata_cv_glmnet <- function(object, newx, s = c("lambda.1se", "lambda.min"),
                                    gamma = NULL, ...) {
  gamma <- gamma %||% if (is.character(s)) sub("lambda", "gamma", s[1L]) else "gamma.1se"
  predict.riata_glmnet(
    object$glmnet.fit, newx, s = chosen_value(object, s, "lambda"),
    gamma = unname(chosen_value(object, gamma, "gamma")), ...
  )
}

coef.riata_cv_glmnet <- function(object, s = c("lambda.1se", "lambda.min"), gamma = NULL, ...) {
  gamma <- gamma %||% if (is.character(s)) sub("lambda", "gamma", s[1L]) else "gamma.1se"
  s <- unname(chosen_value(object, s, "lambda"))
  predict.riata_cv_glmnet(object, s = s, gamma = gamma, type = "coefficients", ...)
}

print.riata_cv_glmnet <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_call(x$call)
  cat("Measure:", x$name, "\n\n")
  index <- (x$relaxed %||% x)$index
  steps <- index[, "Lambda"]
  curves <- if (is.null(x$relaxed)) list(x, x) else x$relaxed$statlist[index[, "Gamma"]]
  at <- function(name) mapply(function(curve, step) curve[[name]][[step]], curves, steps)
  table <- data.frame(
    Lambda = at("lambda"), Index = steps, Measure = at("cvm"), SE = at("cvsd"),
    Nonzero = at("nzero"), row.names = rownames(index)
  )
  if (!is.null(x$relaxed)) table <- cbind(Gamma = x$relaxed$gamma[index[, "Gamma"]], table)
  print(table, digits = digits, ...)
  print_notes(x$glmnet.fit$notes)
  invisible(table)
}
