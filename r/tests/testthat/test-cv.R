measures <- list(
  gaussian = c("default", "mae"), binomial = c("default", "class", "auc", "mse", "mae"),
  poisson = c("default", "mse"), multinomial = c("default", "class", "mae"),
  cox = c("default", "C"), mgaussian = c("default", "mae")
)

for (family in names(y)) {
  test_that(paste("cross-validation is glmnet's for", family), {
    for (measure in measures[[family]]) {
      expect_same_validation(x, y[[family]], family = family, type.measure = measure, nlambda = 30)
    }
    if (family != "cox") {
      expect_same_validation(x, y[[family]], family = family, weights = weights, alpha = 0.5)
    }
    expect_same_validation(x, y[[family]], family = family, grouped = FALSE, nlambda = 20)
  })
}

test_that("the other arguments of cv.glmnet follow glmnet", {
  expect_same_validation(x, y$poisson, family = "poisson", offset = offset)
  expect_same_validation(sparse, y$gaussian, lambda = c(1, 0.3, 0.1), alpha = 0.2)
  expect_same_validation(x, y$gaussian, alignment = "fraction")
  expect_same_validation(x, y$gaussian, alpha = 0)
  weak <- function(x, y, ...) order(abs(cor(x, y)))[1:4]
  expect_same_validation(x, y$gaussian, exclude = weak)
  expect_warning(expect_same_validation(x[1:20, ], y$gaussian[1:20], foldid = 1:20), "grouped")
})

# glmnet's own Cox deviance halves when every weight doubles.
test_that("Cox weights count as repeated rows, and offsets are scored", {
  repeats <- ceiling(weights)
  each <- rep(seq_len(rows), repeats)
  ours <- cv.glmnet(x, y$cox, repeats, offset, family = "cox", foldid = folds, nlambda = 10)
  want <- theirs("cv.glmnet", x[each, ], y$cox[each, ], offset = offset[each], family = "cox",
                 foldid = folds[each], nlambda = 10)
  expect_near(ours$cvm, unname(want$cvm))
})

test_that("the deviance of stratified spells is that of coxph", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  spells <- survival::Surv(times * weights / 4, times, events)
  group <- seq_len(rows) %% 3
  stratified <- stratifySurv(spells, group)
  deviance <- function(eta, kept) {
    fit <- survival::coxph(spells ~ offset(eta) + strata(group), subset = kept, ties = "breslow")
    ties <- table(paste(group, times)[kept & events == 1])
    -2 * (fit$loglik + sum(ties * log(ties)))
  }
  by_fold <- sapply(1:5, function(fold) {
    kept <- folds != fold
    eta <- drop(predict(glmnet(x[kept, ], stratified[kept], "cox", lambda = 0.02), x))
    deviance(eta, folds > 0) - deviance(eta, kept)
  })
  ours <- cv.glmnet(x, stratified, family = "cox", foldid = folds, lambda = c(0.1, 0.02))
  expect_near(ours$cvm[2], sum(by_fold) / sum(events))
})

test_that("set.seed fixes the folds, as it does glmnet's", {
  set.seed(5)
  ours <- cv.glmnet(x, y$gaussian, keep = TRUE)
  set.seed(5)
  expect_identical(ours$foldid, theirs("cv.glmnet", x, y$gaussian, keep = TRUE)$foldid)
})

test_that("relaxed fits follow glmnet", {
  for (family in c("gaussian", "binomial", "cox", "mgaussian")) {
    fits <- expect_same_validation(x, y[[family]], family = family, relax = TRUE, nlambda = 15)
    for (field in c("gamma", "lambda.min", "lambda.1se", "gamma.min", "gamma.1se", "index")) {
      expect_near(fits$ours$relaxed[[field]], fits$want$relaxed[[field]], label = field)
    }
    expect_near(lapply(fits$ours$relaxed$statlist, function(curve) unname(curve$cvm)),
                lapply(fits$want$relaxed$statlist, function(curve) unname(curve$cvm)), 1e-4)
    paths <- lapply(fits, function(fit) fit$glmnet.fit$relaxed)
    expect_near(paths$ours$dev.ratio, paths$want$dev.ratio)
    expect_near(coef(fits$ours, s = 0.1, gamma = 0.3), coef(fits$want, s = 0.1, gamma = 0.3))
    expect_near(predict(fits$ours, x), predict(fits$want, x), 1e-4)
  }
  ours <- glmnet(x, y$gaussian, relax = TRUE, maxp = 5)
  want <- theirs("glmnet", x, y$gaussian, relax = TRUE, maxp = 5)
  expect_near(ours$relaxed$beta, want$relaxed$beta)
  expect_near(coef(ours, gamma = 0.5), coef(want, gamma = 0.5))
})
