# riata() and its result.

riata <- function(x, ...) UseMethod("riata")

riata.default <- function(x, y, ...) fit_model(pose_matrix(x, y, ...), match.call())

riata.formula <- function(formula, data = NULL, ...) {
  fit_model(pose_formula(formula, data, ...), match.call())
}

fit_model <- function(problem, call, name = quote(riata)) {
  request <- problem$request
  if (identical(request$selection$rule, "none")) {
    if (length(request$selection) > 1L) refuse_choice()
    request$selection <- NULL
  }
  fit <- model_of(call_core("fit", request, problem$trace), request$features)
  fit$call <- replace(call, 1L, list(name))
  fit$recipe <- problem$recipe
  fit$notes <- c(problem$notes, fit$notes)
  fit
}

refuse_choice <- function() {
  refuse('select = "none" fits one path, so it takes no folds, measure or lists of values')
}

model_of <- function(reply, features = NULL) {
  result <- reply$result
  path <- result$model$path
  arrays <- reply$arrays
  if (is.null(path)) refuse("the model is not a regression", kind = "input")
  features <- as.character(result$features %||% features)
  classes <- unlist(result$classes)
  steps <- numbered("", length(arrays$lambdas))
  values <- matrix(arrays$values, path$outputs)
  beta <- lapply(seq_len(path$outputs), function(k) {
    Matrix::drop0(sparse_columns(arrays$start, arrays$index, values[k, ], features, steps))
  })
  names(beta) <- if (path$outputs > 1L) classes %||% unlist(result$targets)
  if (nzchar(result$shortfall)) warn_unconverged(result$shortfall)
  structure(class = "riata", compact(list(
    family = path$family, penalty = path$penalty,
    parameters = compact(path[c("alpha", "gamma", "relax", "ties", "power", "theta", "delta",
                                "quantile")]),
    lambda = arrays$lambdas, df = diff(arrays$start), objective = arrays$objectives,
    a0 = if (is.null(path$ties)) matrix(arrays$intercepts, path$outputs),
    beta = if (path$outputs > 1L) beta else beta[[1L]], classnames = classes,
    certificate = path$certificate, gap = arrays$gaps, converged = !nzchar(result$shortfall),
    selected = if (result$chosen) result$model$selected + 1L, rule = result$model$rule,
    cv = validation_of(result$model$cv, arrays$lambdas),
    criterion = numbers(result$model$criterion),
    nested = result$model$nested[c("measure", "mean", "se")], nobs = path$observations,
    notes = as.character(c(result$notes, path$notes)), file = arrays$file
  )))
}

validation_of <- function(cv, lambda) {
  if (!is.null(cv)) {
    index <- c(min = cv$min, "1se" = cv$one_se) + 1L
    list(
      measure = cv$measure, folds = cv$folds, mean = numbers(cv$mean), se = numbers(cv$se),
      lambda.min = lambda[index[["min"]]], lambda.1se = lambda[index[["1se"]]], index = index
    )
  }
}

saved_model <- function(fit) list(file = fit$file, features = I(features_of(fit)))

step_of <- function(fit, s) {
  step <- if (is.null(s)) {
    fit$selected
  } else if (is.character(s)) {
    fit$cv$index[[sub("lambda.", "", match.arg(s, c("lambda.min", "lambda.1se")), fixed = TRUE)]]
  } else if (is.numeric(s) && length(s) == 1L) {
    which(abs(fit$lambda - s) <= 1e-9 * s)
  }
  if (length(step) == 0L) {
    refuse("s must be one of the model's lambdas, or a rule if it was cross-validated")
  }
  step[1L]
}

coef.riata <- function(object, s = NULL, ...) {
  refuse_others(...)
  step <- step_of(object, s)
  beta <- do.call(cbind, lapply(beta_list(object), function(m) as.matrix(m[, step, drop = FALSE])))
  if (!is.null(object$a0)) beta <- rbind("(Intercept)" = object$a0[, step], beta)
  if (is.list(object$beta)) {
    `colnames<-`(beta, names(object$beta))
  } else {
    stats::setNames(beta[, 1L], rownames(beta))
  }
}

predict.riata <- function(object, newdata, s = NULL,
                          type = c("response", "link", "class", "risk", "survival"), times = NULL,
                          offset = NULL, exposure = NULL, strata = NULL, pheno = NULL, ...) {
  refuse_others(...)
  type <- match.arg(type)
  rows <- new_rows(object, newdata, offset, exposure)
  request <- c(saved_model(object), rows$input, list(
    step = step_of(object, s) - 1L, kind = type, times = number_input(times, "times"),
    offset = number_input(rows$offset, "offset"),
    exposure = number_input(rows$exposure, "exposure"),
    strata = strata_input(strata %||% rows$strata),
    options = list(pheno = if (!is.null(pheno)) file_name(pheno))
  ))
  operations <- c(x = "predict_matrix", columns = "predict_columns", genotypes = "predict_file")
  reply <- call_core(operations[[names(rows$input)]], request)
  for (note in reply$result) caution("%s", note)
  values <- reply$arrays$prediction
  if (type == "class") {
    classes <- object$classnames %||% c("0", "1")
    return(stats::setNames(factor(classes[values + 1], classes), rownames(newdata)))
  }
  columns <- if (type == "survival") times else if (is.list(object$beta)) names(object$beta)
  if (is.null(columns)) {
    return(stats::setNames(values, rownames(newdata)))
  }
  matrix(values, ncol = length(columns), byrow = TRUE, dimnames = list(rownames(newdata), columns))
}

# A matrix goes by position, unless it has the model's very columns in another order.
in_order <- function(x, features) {
  places <- match(features, colnames(x))
  is_shuffled <- length(places) == ncol(x) && !anyNA(places) && !anyDuplicated(places)
  if (is_shuffled && is.unsorted(places)) x[, places, drop = FALSE] else x
}

new_rows <- function(fit, newdata, offset, exposure) {
  recipe <- fit$recipe
  if (is.null(recipe)) {
    input <- if (is.data.frame(newdata)) {
      list(columns = column_inputs(newdata))
    } else if (is.character(newdata) && is.null(dim(newdata))) {
      list(genotypes = I(path.expand(newdata)))
    } else {
      list(x = matrix_input(in_order(as_design(newdata, "newdata"), features_of(fit))))
    }
    return(list(input = input, offset = offset, exposure = exposure))
  }
  frame <- stats::model.frame(
    recipe$terms, as.data.frame(newdata), na.action = stats::na.pass, xlev = recipe$levels
  )
  within <- function(expression) eval(expression, as.data.frame(newdata), environment(recipe$terms))
  offsets <- compact(list(stats::model.offset(frame), offset %||% within(recipe$offset)))
  columns <- recipe_columns(recipe, frame)
  list(
    input = columns["columns"], strata = columns$strata, offset = Reduce(`+`, offsets),
    exposure = exposure %||% within(recipe$exposure)
  )
}

print.riata <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  if (!is.null(x$call)) print_call(x$call)
  shown <- function(value) format(value, digits = digits)
  cat(sprintf("Family %s, penalty %s, %d lambdas.\n", x$family, x$penalty, length(x$lambda)))
  verdict <- if (x$converged) "Converged" else "NOT converged"
  cat(sprintf("%s: the largest %s is %.1e.\n", verdict, x$certificate, max(x$gap)))
  if (!is.null(x$selected)) {
    step <- x$selected
    cat(sprintf("At lambda %s, %d of the %d predictors are used.\n", shown(x$lambda[step]),
                x$df[step], length(features_of(x))))
    scores <- compact(list(
      "Cross-validated" = if (!is.null(x$cv)) list(x$cv$measure, x$cv$mean[step], x$cv$se[step]),
      Nested = x$nested
    ))
    for (name in names(scores)) {
      score <- vapply(scores[[name]], shown, "")
      cat(sprintf("%s %s: %s (se %s).\n", name, score[1L], score[2L], score[3L]))
    }
    beta <- as.matrix(coef.riata(x))
    cat("\n")
    print(drop(beta[rowSums(beta != 0) > 0L, , drop = FALSE]), digits = digits, ...)
  }
  print_notes(x$notes)
  invisible(x)
}
