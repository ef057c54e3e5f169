# Writes glmnet.json and glmnet_cv.json: tightly converged paths and cross-validation on the samples.
source("common.R")
lambdas <- c(0.4, 0.15, 0.05, 0.02, 0.005)

# Solves Riata's problem with glmnet, which rescales penalty factors to a mean of 1, scales by the
# centred deviation even without an intercept, and divides a Gaussian ridge term by the deviation of y.
path_case <- function(name, family = "gaussian", sample = "tall", weighted = FALSE, offset = FALSE, options = list()) {
  data <- samples[[sample]]
  x <- data$x
  w <- if (weighted) data$weights else rep(1, nrow(x))
  given <- modifyList(list(alpha = 1, penalty_factors = rep(1, ncol(x)), lower = -Inf, upper = Inf), options)
  v <- given$penalty_factors
  intercept <- is.null(options$no_intercept)
  standardize <- is.null(options$no_standardize)
  if (standardize && !intercept) v <- v * sqrt(colSums(w * x^2) / sum(w))
  spread <- 1
  if (family == "gaussian") spread <- sqrt(drop(cov.wt(cbind(data$gaussian - offset * data$offset), w, method = "ML")$cov))
  stretch <- given$alpha + (1 - given$alpha) * spread
  arguments <- list(
    x, response(data, family), family, weights = w, offset = if (offset) data$offset,
    alpha = given$alpha / stretch, lambda = lambdas * stretch * mean(v), penalty.factor = v,
    standardize = standardize && intercept, lower.limits = c(given$lower), upper.limits = c(given$upper),
    type.multinomial = if (is.null(options$group_classes)) "ungrouped" else "grouped", thresh = 1e-22, maxit = 1e8
  )
  fit <- do.call(glmnet, c(arguments, if (!intercept) list(intercept = FALSE)))
  stopifnot(length(fit$lambda) == length(lambdas))
  if (given$alpha < 1) options$penalty <- "enet"
  if (given$alpha == 0) options <- modifyList(options, list(penalty = "ridge", alpha = NULL))
  list(
    name = paste(family, name), sample = sample, weighted = weighted, offset = offset, several = family == "mgaussian",
    options = c(family_options(family), options, list(lambdas = lambdas)),
    intercepts = if (family == "cox") matrix(0, length(lambdas)) else unname(t(rbind(fit$a0))),
    coefficients = t(sapply(seq_along(lambdas), function(k) as.vector(t(coefficients_at(fit, k)))))
  )
}

factors <- list(penalty_factors = rep(c(0, 2, 0.5, 1), 3))
limits <- list(lower = rep(c(-0.1, 0), each = 6), upper = rep(c(0.2, 0.05), 6))
single <- lapply(c("gaussian", "binomial", "poisson", "cox"), function(family) c(
  list(
    path_case("lasso", family),
    path_case("enet", family, weighted = TRUE, options = list(alpha = 0.3)),
    path_case("ridge", family, options = list(alpha = 0)),
    path_case("weights and offset", family, weighted = TRUE, offset = TRUE),
    path_case("penalty factors", family, options = factors),
    path_case("limits", family, options = limits),
    path_case("raw columns", family, options = list(no_standardize = TRUE))
  ),
  if (family != "cox") list(
    path_case("wide", family, "wide"),
    path_case("no intercept", family, weighted = TRUE, options = list(no_intercept = TRUE))
  )
))
write_cases("glmnet.json", c(unlist(single, recursive = FALSE), list(
  path_case("lasso", "multinomial", weighted = TRUE),
  path_case("enet", "multinomial", options = list(alpha = 0.5)),
  path_case("grouped", "multinomial", options = list(group_classes = TRUE)),
  path_case("lasso", "mgaussian", weighted = TRUE),
  path_case("penalty factors", "mgaussian", options = factors)
)))

cv_case <- function(family, measure, weighted = FALSE, offset = FALSE) {
  data <- samples$tall
  grid <- signif(0.7^(0:14) * if (family %in% c("gaussian", "poisson")) 1 else 0.3, 3)
  fit <- cv.glmnet(
    data$x, response(data, family), family = family, weights = if (weighted) data$weights, offset = if (offset) data$offset,
    lambda = grid, foldid = data$folds + 1, type.measure = measure, thresh = 1e-22, maxit = 1e8
  )
  stopifnot(names(fit$name) == measure)
  list(
    name = paste(c(family, measure, if (weighted) "weighted", if (offset) "offset"), collapse = " "),
    sample = "tall", weighted = weighted, offset = offset, options = c(family_options(family), list(lambdas = grid)),
    measure = switch(measure, class = "misclassification", C = "concordance", measure),
    mean = fit$cvm, se = fit$cvsd, min = fit$index[1] - 1, one_se = fit$index[2] - 1
  )
}

write_cases("glmnet_cv.json", list(
  cv_case("gaussian", "mse"), cv_case("gaussian", "mse", TRUE, TRUE), cv_case("gaussian", "mae"), cv_case("gaussian", "mae", TRUE),
  cv_case("binomial", "deviance"), cv_case("binomial", "deviance", TRUE, TRUE), cv_case("binomial", "class"),
  cv_case("binomial", "auc"), cv_case("binomial", "auc", TRUE),
  cv_case("poisson", "deviance"), cv_case("poisson", "deviance", TRUE, TRUE),
  # Without weights, two classes tie in one training fold, and rounding picks glmnet's prediction.
  cv_case("multinomial", "class", TRUE),
  cv_case("multinomial", "deviance"), cv_case("multinomial", "deviance", TRUE), cv_case("cox", "C"),
  cv_case("cox", "deviance")
))
