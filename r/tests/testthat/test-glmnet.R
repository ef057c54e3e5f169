for (family in names(y)) {
  test_that(paste("the", family, "path is glmnet's"), {
    expect_same_path(x, y[[family]], family)
    expect_same_path(x, y[[family]], family, weights = weights, alpha = 0.4)
    expect_same_path(sparse, y[[family]], family, standardize = FALSE, nlambda = 30)
    expect_same_path(x, y[[family]], family, alpha = 0, nlambda = 20)
    expect_same_path(x, y[[family]], family, lambda = c(0.01, 0.3, 0.1), alpha = 0.5)
    expect_same_path(x, y[[family]], family, dfmax = 6)
  })

  test_that(paste("factors and exclusions follow glmnet for", family), {
    factors <- c(0, 3, 0.5, Inf, rep(1, 8))
    expect_same_path(x, y[[family]], family, penalty.factor = replace(factors, 1, 0.2), alpha = 0.7)
    expect_same_path(x, y[[family]], family, exclude = c(2, 7), penalty.factor = 1:12)
    if (family != "multinomial") { # an unpenalized column's coefficients are not unique
      expect_same_path(x, y[[family]], family, penalty.factor = factors)
    }
  })
}

test_that("limits, offsets and fits with no intercept follow glmnet", {
  for (family in c("gaussian", "binomial", "poisson", "cox")) {
    expect_same_path(x, y[[family]], family, lower.limits = 0, alpha = 0.8)
    expect_same_path(x, y[[family]], family, upper.limits = c(0, rep(0.2, 11)), lower.limits = -0.3)
    expect_same_path(x, y[[family]], family, offset = offset, weights = weights, alpha = 0.5)
  }
  for (family in setdiff(names(y), c("cox", "mgaussian"))) {
    expect_same_path(cbind(x, 1), y[[family]], family, intercept = FALSE, alpha = 0.5)
  }
  # Here glmnet's nulldev is about the means, though its dev.ratio is not.
  fits <- expect_same_path(x, y$mgaussian, "mgaussian", intercept = FALSE, but = "nulldev")
  expect_equal(fits$ours$nulldev, sum(y$mgaussian^2))
})

test_that("wide paths end where glmnet's do", {
  for (family in c("gaussian", "binomial", "poisson")) {
    expect_same_path(wide, y[[family]][1:40], family)
  }
  expect_same_path(wide, y$mgaussian[1:40, ], "mgaussian")
})

test_that("several outputs follow glmnet", {
  expect_same_path(x, y$multinomial, "multinomial", type.multinomial = "grouped", alpha = 0.6)
  expect_same_path(x, y$mgaussian, "mgaussian", standardize.response = TRUE, alpha = 0.6)
  expect_same_path(x, y$mgaussian, "mgaussian", offset = cbind(offset, -offset))
})

test_that("classes may be counts or shares", {
  set.seed(2)
  counts <- cbind(no = rpois(rows, exp(-link / 2)) + 0.5, yes = rpois(rows, exp(link / 2)))
  expect_same_path(x, counts, "binomial", weights = weights)
  expect_same_path(x, cbind(counts, maybe = rpois(rows, 1)), "multinomial", weights = weights)
  for (measure in c("deviance", "class", "mse", "mae")) {
    expect_same_validation(x, counts, family = "binomial", type.measure = measure)
  }
  expect_same_validation(x, cbind(counts, maybe = 1), family = "multinomial")
})

test_that("family objects follow glmnet", {
  skip_if_not_installed("MASS")
  skip_if_not_installed("statmod")
  for (family in list(poisson(), quasipoisson(), MASS::negative.binomial(2),
                      statmod::tweedie(1.3, 0))) {
    expect_same_path(x, y$poisson, family, alpha = 0.5, nlambda = 20, weights = weights)
  }
  expect_same_path(x, y$gaussian, gaussian(), alpha = 0.5, nlambda = 20)
  expect_same_path(x, y$binomial, binomial, nlambda = 20, offset = offset)
  expect_same_path(x, y$poisson + 0.5, Gamma("log"), nlambda = 20)
  yes <- as.numeric(y$binomial == "yes")
  expect_same_validation(x, yes, family = binomial(), nlambda = 10, type.measure = "mse")
  expect_same_validation(x, y$poisson + 0.5, family = Gamma("log"), nlambda = 10)
  expect_error(glmnet(x, y$binomial, binomial("probit")), "no binomial with the probit link")
})

test_that("strata and start times follow glmnet", {
  skip_if_not_installed("survival")
  spells <- stratifySurv(survival::Surv(times * weights / 4, times, events), folds %% 2)
  expect_same_path(x, spells, "cox", nlambda = 20, alpha = 0.5)
  expect_identical(attr(spells[3:5], "strata"), folds[3:5] %% 2)
})

test_that("a path that passes pmax or maxit is cut, with a warning", {
  expect_warning(ours <- glmnet(x, y$gaussian, pmax = 5), "passes pmax")
  want <- theirs("glmnet", x, y$gaussian, pmax = 5)
  expect_near(ours$lambda, want$lambda)
  expect_identical(ours$jerr, want$jerr)
  expect_warning(glmnet(x, y$binomial, "binomial", maxit = 20), "passes maxit")
})

test_that("glmnet.control lengthens a path", {
  on.exit(glmnet.control(factory = TRUE))
  glmnet.control(fdev = 0)
  expect_length(glmnet(x, y$gaussian)$lambda, 100)
  expect_identical(glmnet.control()$fdev, 0)
  expect_error(glmnet.control(big = 1), "no argument big")
})

test_that("what cannot be honoured is an error that names the cause", {
  expect_error(glmnet(x, y$gaussian, nfolds = 3), "unused argument")
  expect_error(glmnet(x, y$gaussian, alpha = 2), "^alpha", class = "riata_option_error")
  expect_error(glmnet(x, y$gaussian, alpha = NA), "^alpha")
  expect_error(glmnet(x, y$gaussian, lambda = numeric()), "^lambda")
  expect_error(glmnet(x, y$gaussian, exclude = 13), "^exclude")
  expect_error(glmnet(x, y$gaussian, penalty.factor = c(1, -1, 1:10)), "factor of column 2")
  expect_error(glmnet(x, y$gaussian, lower.limits = 1), "^lower.limits")
  expect_error(glmnet(x, y$gaussian[-1]), "149 rows")
  expect_error(glmnet(x, y$binomial), "must be numbers")
  expect_error(glmnet(x, y$multinomial, "binomial"), "two classes")
  expect_error(glmnet(x, y$multinomial, "multinomial", offset = x[, 1:3]), "^offset")
  expect_error(glmnet(x, y$mgaussian, "mgaussian", lower.limits = 0), "^lower.limits")
  expect_error(glmnet(data.frame(x, classes), y$gaussian), "model.matrix")
  expect_error(cv.glmnet(x, y$gaussian, type.measure = "auc"), "^type.measure")
  expect_error(cv.glmnet(x, y$gaussian, nfolds = 2), "^nfolds")
  failure <- tryCatch(glmnet(replace(x, cbind(7, 3), NA), y$gaussian), error = identity)
  expect_match(conditionMessage(failure), "x, row 7, column 3")
  expect_identical(c(failure$row, failure$column), c(7L, 3L))
})
