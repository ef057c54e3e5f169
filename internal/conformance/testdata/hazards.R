# Writes hazards.json: simulated rows with late entry, strata and many ties, and what coxph,
# survfit, concordance and glmnet make of them.
source("common.R")
library(survival)

set.seed(1)
n <- 90
x <- matrix(round(rnorm(4 * n), 2), n)
site <- sample(c("east", "north", "west"), n, replace = TRUE)
start <- pmax(0, sample(-4:8, n, replace = TRUE))
stop <- start + ceiling(rexp(n, exp(x[, 1] - x[, 2] / 2) / ifelse(site == "east", 4, 9)))
event <- runif(n) < 0.75
weights <- round(runif(n, 0.3, 2), 2)
shifts <- round(rnorm(n, 1, 0.3), 2)
times <- c(0.5, 1, 4, 7.5, 12, 1000)

hazard_case <- function(ties, late, stratified, weighted) {
  d <- data.frame(x, start = if (late) start else 0, stop, event, site, w = weights^weighted, shift = shifts * weighted)
  terms <- c("X1", "X2", "X3", "X4", if (stratified) "strata(site)", "offset(shift)")
  fit <- coxph(reformulate(terms, quote(Surv(start, stop, event))), d, weights = w, ties = ties, robust = FALSE, eps = 1e-13, toler.chol = 1e-14, model = TRUE)
  link <- drop(x %*% coef(fit)) + d$shift
  curve <- function(i) summary(survfit(fit, d[i, ], se.fit = FALSE), times, extend = TRUE)$surv
  list(
    ties = ties, late = late, stratified = stratified, weighted = weighted, lambdas = I(0), coefficients = rbind(unname(coef(fit))),
    risks = exp(link - weighted.mean(link, d$w))[1:6], survival = c(sapply(1:6, curve)), concordance = unname(concordance(fit)$concordance)
  )
}

lasso_case <- function(weighted) {
  y <- stratifySurv(Surv(start, stop, event), site)
  lambdas <- c(0.2, 0.05, 0.01)
  w <- weights^weighted
  fit <- glmnet(x, y, "cox", weights = w, offset = shifts * weighted, lambda = lambdas, thresh = 1e-20, maxit = 1e7)
  list(ties = "breslow", late = TRUE, stratified = TRUE, weighted = weighted, lambdas = lambdas, coefficients = unname(t(as.matrix(fit$beta))))
}

glmnet.control(epsnr = 1e-14, mxitnr = 1000)
grid <- expand.grid(ties = c("efron", "breslow"), late = c(FALSE, TRUE), stratified = c(FALSE, TRUE), weighted = c(FALSE, TRUE), stringsAsFactors = FALSE)
cases <- c(unname(do.call(Map, c(hazard_case, grid))), lapply(c(FALSE, TRUE), lasso_case))
rows <- list(x = x, start = start, stop = stop, events = event, strata = site, weights = weights, offset = shifts, times = times)
write_cases("hazards.json", c(list(rows), cases))
