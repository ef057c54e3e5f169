# Writes glmnet_amounts.json, glmnet_trials.json, mass.json and quantreg.json.
source("common.R")
lambdas <- c(0.2, 0.05, 0.02)
tall <- samples$tall
amounts <- tall$poisson * tall$cox / 8 # often 0
spread <- tall$cox - 1                 # counts that vary more than Poisson's

solutions <- function(intercepts, coefficients) list(intercepts = matrix(intercepts), coefficients = unname(t(as.matrix(coefficients))))

glmnet.control(epsnr = 1e-15, mxitnr = 1000)
amount_case <- function(y, family, options) {
  fit <- glmnet(tall$x, y, family, weights = tall$weights, offset = tall$offset, lambda = lambdas, thresh = 1e-22, maxit = 1e8)
  c(list(name = options$family, sample = "tall", weighted = TRUE, offset = TRUE, options = c(options, list(lambdas = lambdas))),
    solutions(fit$a0, fit$beta))
}
write_cases("glmnet_amounts.json", list(
  amount_case(tall$cox, Gamma(link = "log"), list(family = "gamma")),
  amount_case(amounts, statmod::tweedie(1.4, link.power = 0), list(family = "tweedie", power = 1.4)),
  amount_case(spread, MASS::negative.binomial(1.5), list(family = "negbin", theta = 1.5))
))

# The counts are the successes, and the classes plus 1 the failures.
fit <- glmnet(tall$x, cbind(tall$multinomial + 1, tall$poisson), "binomial", weights = tall$weights, lambda = lambdas / 4, thresh = 1e-22, maxit = 1e8)
write_cases("glmnet_trials.json", list(c(
  list(name = "trials", sample = "tall", weighted = TRUE, options = list(family = "binomial", lambdas = lambdas / 4)), solutions(fit$a0, fit$beta)
)))

theta_case <- function(weighted) {
  w <- if (weighted) tall$weights else rep(1, length(spread))
  fit <- MASS::glm.nb(spread ~ tall$x + offset(weighted * tall$offset), weights = w, control = glm.control(1e-14, 1000))
  c(list(name = paste("weighted", weighted), sample = "tall", weighted = weighted, offset = weighted,
         options = list(family = "negbin", lambdas = I(0)), theta = fit$theta), solutions(coef(fit)[1], coef(fit)[-1]))
}
write_cases("mass.json", lapply(c(FALSE, TRUE), theta_case))

# A pair of opposite rows with a response of 0 adds up to an absolute value.
quantile_case <- function(sample, tau) {
  data <- samples[[sample]]
  rows <- cbind(0, diag(nrow(data$x) * sqrt(diag(cov.wt(data$x, method = "ML")$cov))))
  path <- sapply(lambdas, function(lambda) {
    quantreg::rq.fit.br(rbind(cbind(1, data$x), lambda * rows, -lambda * rows), c(data$gaussian, rep(0, 2 * ncol(data$x))), tau)$coefficients
  })
  c(list(name = paste(sample, tau), sample = sample, options = list(family = "quantile", quantile = tau, lambdas = lambdas)), solutions(path[1, ], path[-1, ]))
}
write_cases("quantreg.json", suppressWarnings(list(quantile_case("tall", 0.5), quantile_case("tall", 0.9), quantile_case("wide", 0.25), quantile_case("deficient", 0.5))))
