# Writes classical.json: a small data set, and R's tables of coefficients for it.
# Run it in this folder with `Rscript classical.R`.
library(survival)
set.seed(1)
n <- 80
x <- round(cbind(rnorm(n), 50 + 10 * rnorm(n), rbinom(n, 1, 0.4), rnorm(n)), 2)
x[, 4] <- round(x[, 4] + x[, 1], 2)
eta <- 0.6 * x[, 1] + 0.03 * (x[, 2] - 50) - 0.5 * x[, 3]
offset <- round(runif(n, -0.3, 0.3), 2)
weights <- round(runif(n, 0.5, 2), 2)
repeats <- sample(0:3, n, TRUE)
number <- round(eta + rnorm(n), 2)
class <- rbinom(n, 1, plogis(eta))
count <- rpois(n, exp(1 + eta))
spread <- rnbinom(n, 2, mu = exp(1 + eta))
amount <- round(rgamma(n, 3, 3 / exp(eta)), 3)
time <- ceiling(10 * rexp(n, exp(eta)))
events <- runif(n) < 0.75
start <- floor(time * runif(n, 0, 0.6))
strata <- sample(c("a", "b"), n, TRUE)
trials <- sample(1:6, n, TRUE)
successes <- rbinom(n, trials, plogis(eta))

tight <- glm.control(1e-15, 200)
case <- function(name, fit, data, ...) {
  table <- coef(summary(fit))
  list(name = name, data = data, options = list(...), estimate = unname(coef(fit)),
       se = unname(sqrt(diag(vcov(fit)))), p = unname(table[, ncol(table)]))
}
exact <- coxph.control(1e-12, 1e-14)
p <- c(0.01, 0.04, 0.03, 0.005, 0.5, 0.04, 1, 0.2)
cases <- list(
  case("gaussian", glm(number ~ x), list(y = number), family = "gaussian"),
  case("precisions", glm(number ~ x, weights = weights, offset = offset), list(y = number, weights = weights, offset = offset), family = "gaussian"),
  case("no intercept", glm(number ~ x - 1), list(y = number), noIntercept = TRUE),
  case("binomial", glm(class ~ x, binomial, control = tight), list(y = class), family = "binomial"),
  case("repeats", glm(class ~ x, binomial, weights = repeats, control = tight), list(y = class, weights = repeats), family = "binomial"),
  case("poisson", glm(count ~ x, poisson, offset = offset, control = tight), list(y = count, offset = offset), family = "poisson"),
  case("gamma", glm(amount ~ x, Gamma("log"), offset = offset, control = tight), list(y = amount, offset = offset), family = "gamma"),
  case("tweedie", glm(count ~ x, statmod::tweedie(1.3, 0), control = tight), list(y = count), family = "tweedie", power = 1.3),
  case("negbin", MASS::glm.nb(spread ~ x, control = glm.control(1e-13, 200)), list(y = spread), family = "negbin"),
  case("trials", glm(cbind(successes, trials - successes) ~ x, binomial, control = tight), list(y = successes, trials = trials), family = "binomial"),
  case("efron", coxph(Surv(time, events) ~ x, control = exact), list(y = time, events = events), family = "cox"),
  case("breslow", coxph(Surv(time, events) ~ x, ties = "breslow", control = exact), list(y = time, events = events), family = "cox", ties = "breslow"),
  case("strata", coxph(Surv(start, time, events) ~ x + strata(strata), control = exact),
       list(y = time, events = events, start = start, strata = strata), family = "cox")
)
adjusted <- list(p = p, holm = p.adjust(p, "holm"), bh = p.adjust(p, "BH"))
jsonlite::write_json(list(x = c(x), cases = cases, adjusted = adjusted), "classical.json", auto_unbox = TRUE, digits = 13)
