# Coefficients and predictions from the result of glmnet().

coef.riata_glmnet <- function(object, s = NULL, exact = FALSE, ...) {
  predict.riata_glmnet(object, s = s, type = "coefficients", exact = exact, ...)
}

predict.riata_glmnet <- function(object, newx, s = NULL,
                                 type = c("link", "response", "coefficients", "nonzero", "class"),
                                 exact = FALSE, newoffset = NULL, gamma = 1, ...) {
  type <- match.arg(type)
  if (!is.null(s) && !is.numeric(s)) refuse("s must be values of lambda")
  if (!identical(as.double(gamma), 1) && is.null(object$relaxed)) {
    refuse("gamma needs a fit with relax = TRUE")
  }
  if (exact && !all(s %in% object$lambda)) {
    object <- refit_at(object, s, ...)
  } else {
    accept_training_data(...)
  }
  request <- list(
    family = object$settings$options$family, path = path_input(object),
    refits = if (!is.null(object$relaxed)) path_input(object$relaxed),
    blend = gamma, lambdas = number_input(s, "s")
  )
  if (type %in% c("coefficients", "nonzero")) {
    arrays <- call_core("glmnet_predict", request)$arrays
    return(present_coefficients(object, arrays, step_names(object, s), type))
  }
  if (missing(newx)) refuse("newx is needed for the type %s", type)
  predict_rows(object, request, newx, newoffset, step_names(object, s), type)
}

accept_training_data <- function(..., x, y, weights, offset, penalty.factor, lower.limits,
                                 upper.limits) {
  refuse_others(...)
}

beta_list <- function(fit) if (is.list(fit$beta)) unname(fit$beta) else list(fit$beta)

features_of <- function(fit) rownames(beta_list(fit)[[1L]])

path_input <- function(fit) {
  list(
    lambdas = listed(fit$lambda), intercepts = number_input(fit$a0 %||% (0 * fit$lambda), "a0"),
    coef = lapply(beta_list(fit), function(m) matrix_input(as_design(m)))
  )
}

step_names <- function(fit, s) {
  if (is.null(s)) {
    return(colnames(beta_list(fit)[[1L]]))
  }
  if (is.list(fit$beta) || inherits(fit, "coxnet")) {
    return(numbered("", length(s)))
  }
  names(s) %||% numbered("s", length(s))
}

# The fit remembers its settings, but not its data.
refit_at <- function(fit, s, x, y, weights = NULL, offset = NULL, ...) {
  accept_training_data(...)
  lacking <- c(
    x = missing(x), y = missing(y), weights = fit$settings$weighted && is.null(weights),
    offset = fit$offset && is.null(offset)
  )
  if (any(lacking)) {
    refuse("exact = TRUE fits again, so it needs %s", toString(names(lacking)[lacking]))
  }
  problem <- pose_rows(glmnet_family(fit$settings$family), as_design(x), y, weights, offset)
  problem$request$options <- fit$settings$options
  problem$request$options$lambdas <- listed(unique(c(s, fit$lambda)))
  glmnet_fit(problem, call_core("glmnet", problem$request), fit$call)
}

present_coefficients <- function(fit, arrays, steps, type) {
  beta <- coefficient_matrices(arrays, "path", features_of(fit), steps)
  intercepts <- matrix(arrays$path.intercepts, length(beta))
  shown <- lapply(seq_along(beta), function(k) {
    if (type == "nonzero") {
      nonzero_rows(beta[[k]])
    } else if (is.null(fit$a0)) {
      beta[[k]]
    } else {
      rbind("(Intercept)" = intercepts[k, ], beta[[k]])
    }
  })
  shared <- type == "nonzero" && (isTRUE(fit$grouped) || inherits(fit, "mrelnet"))
  if (is.list(fit$beta) && !shared) stats::setNames(shown, names(fit$beta)) else shown[[1L]]
}

nonzero_rows <- function(beta) {
  counts <- diff(beta@p)
  rows <- split(beta@i + 1L, factor(rep(seq_along(counts), counts), seq_along(counts)))
  rows <- stats::setNames(lapply(rows, function(v) if (length(v) > 0L) v), colnames(beta))
  if (all(counts == max(1L, counts))) data.frame(rows) else rows
}

predict_rows <- function(fit, request, newx, newoffset, steps, type) {
  features <- fit$dim[1L]
  if (is.null(dim(newx)) && length(newx) == features) newx <- matrix(newx, 1L)
  newx <- as_design(newx, "newx")
  if (fit$offset == is.null(newoffset)) {
    refuse("give newoffset if, and only if, the model was fitted with an offset", kind = "data")
  }
  if (type == "class" && is.null(fit$classnames)) refuse("this family has no classes")
  own_offsets <- inherits(fit, "mrelnet")
  request$x <- matrix_input(newx)
  request$offset <- if (!own_offsets) number_input(newoffset, "newoffset")
  request$kind <- type
  values <- call_core("glmnet_predict", request)$arrays$prediction
  if (type == "class") values <- fit$classnames[values + 1]
  outputs <- if (type != "class" && is.list(fit$beta)) names(fit$beta)
  values <- by_row(values, nrow(newx), rownames(newx), outputs, steps)
  if (own_offsets && fit$offset) values + c(offset_matrix(newoffset, dim(values)[1:2])) else values
}

# The core's predictions go by step, row and output. `outputs` is NULL if there is one.
by_row <- function(values, count, rows, outputs, steps) {
  if (is.null(outputs)) {
    return(matrix(values, count, dimnames = list(rows, steps)))
  }
  values <- array(values, c(length(outputs), count, length(steps)), list(outputs, rows, steps))
  aperm(values, c(2L, 1L, 3L))
}
