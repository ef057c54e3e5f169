for (family in names(y)) {
  test_that(paste("coef and predict are glmnet's for", family), {
    ours <- glmnet(x, y[[family]], family)
    want <- theirs("glmnet", x, y[[family]], family)
    newx <- `rownames<-`(x[1:7, ], letters[1:7])
    for (s in list(NULL, 0.0731, c(100, 0.02, 0.11, 0))) {
      expect_near(coef(ours, s = s), coef(want, s = s))
      for (type in c("link", "response")) {
        expect_near(predict(ours, newx, s, type), predict(want, newx, s, type))
      }
      expect_near(predict(ours, sparse, s), predict(want, sparse, s))
      if (!is.null(ours$classnames) && !is.null(s)) {
        expect_identical(c(predict(ours, newx, s, "class")), c(predict(want, newx, s, "class")))
      }
    }
    nonzero <- lapply(list(ours, want), predict, s = c(0.2, 0.0731), type = "nonzero")
    if (family == "mgaussian") { # glmnet counts the intercept, against its own help
      nonzero[[2]] <- lapply(nonzero[[2]], function(used) used[-1] - 1)
    }
    expect_equal(nonzero[[1]], nonzero[[2]])
    expect_near(deviance(ours), deviance(want))
    expect_near(predict(ours, x[1, ], 0.1), predict(want, x[1, , drop = FALSE], 0.1))
  })

  test_that(paste("a cross-validation of", family, "predicts, prints, plots and is assessed"), {
    ours <- cv.glmnet(x, y[[family]], family = family, foldid = folds, nlambda = 20)
    want <- theirs("cv.glmnet", x, y[[family]], family = family, foldid = folds, nlambda = 20)
    expect_near(coef(ours), coef(want))
    expect_near(predict(ours, x, s = "lambda.min"), predict(want, x, s = "lambda.min"))
    if (family == "mgaussian") want$nzero <- want$glmnet.fit$df # it counts the intercept
    expect_near(printed_table(ours), printed_table(want), 1e-4)
    expect_near(printed_table(ours$glmnet.fit), printed_table(want$glmnet.fit))
    scores <- lapply(glmnet::assess.glmnet(want, x, y[[family]]), as.vector)
    expect_near(lapply(assess.glmnet(ours, x, y[[family]]), as.vector)[names(scores)], scores)
    pdf(NULL)
    on.exit(dev.off())
    expect_silent(plot(ours))
    expect_equal(par("usr")[1:2], extendrange(log(ours$lambda), f = 0.04))
    expect_silent(plot(ours$glmnet.fit, "dev", label = TRUE, type.coef = "2norm", main = "A"))
    expect_equal(par("usr")[1:2], extendrange(ours$glmnet.fit$dev.ratio, f = 0.04))
  })
}

test_that("exact = TRUE fits again, and offsets are required", {
  fit <- glmnet(x, y$poisson, "poisson", offset = offset, alpha = 0.5, exclude = 2)
  want <- theirs("glmnet", x, y$poisson, "poisson", offset = offset, alpha = 0.5, exclude = 2,
                 lambda = 0.0123)
  exact <- coef(fit, 0.0123, exact = TRUE, x = x, y = y$poisson, offset = offset)
  expect_near(as.vector(exact), as.vector(coef(want)))
  expect_error(coef(fit, 0.0123, exact = TRUE, x = x), "needs y, offset")
  expect_near(predict(fit, x, 0.1, newoffset = offset),
              predict(fit, x, 0.1, newoffset = 0 * offset) + offset)
  expect_error(predict(fit, x), "newoffset")
  expect_error(predict(fit, x[, -1], newoffset = offset), "11 columns")
  expect_error(coef(fit, lambda = 0.1), "no argument lambda")
})

test_that("a missing cell spoils only the predictions that use it", {
  fit <- glmnet(x, y$binomial, "binomial")
  found <- predict(fit, replace(x[1:2, ], cbind(1, 1), NA), c(10, 0.01), "class")
  expect_identical(unname(is.na(found)), cbind(c(FALSE, FALSE), c(TRUE, FALSE)))
})

test_that("survival curves are glmnet's", {
  skip_if_not_installed("survival")
  plain <- survival::Surv(times, events)
  for (response in list(plain, stratifySurv(plain, folds %% 2))) {
    new <- list(newx = x[1:3, ], newoffset = offset[1:3], newstrata = attr(response, "strata")[1:3])
    fits <- list(glmnet, function(...) theirs("glmnet", ...))
    curves <- lapply(fits, function(fit) {
      model <- fit(x, response, "cox", offset = offset, nlambda = 10)
      known <- list(model, s = 0.05, x = x, y = response, offset = offset)
      lapply(list(known, c(known, new[lengths(new) > 0])), function(arguments) {
        unname(do.call(survival::survfit, arguments)$surv)
      })
    })
    expect_near(curves[[1]], curves[[2]])
  }
  expect_near(Cindex(link, plain, weights), glmnet::Cindex(link, plain, weights))
})

test_that("broom reads the results, and each package keeps its own methods", {
  skip_if_not_installed("broom")
  for (family in c("gaussian", "multinomial")) {
    ours <- cv.glmnet(x, y[[family]], family = family, foldid = folds, lambda = c(0.2, 0.1))
    want <- theirs("cv.glmnet", x, y[[family]], family = family, foldid = folds,
                   lambda = c(0.2, 0.1))
    expect_equal(broom::tidy(ours), broom::tidy(want), tolerance = 1e-5, ignore_attr = TRUE)
    expect_equal(broom::glance(ours), broom::glance(want))
    terms <- broom::tidy(want$glmnet.fit)
    terms$term <- sub("^$", "(Intercept)", terms$term)
    expect_equal(broom::tidy(ours$glmnet.fit), terms, tolerance = 1e-5)
    expect_named(broom::glance(ours$glmnet.fit), names(broom::glance(want$glmnet.fit)))
  }
  for (class in c("glmnet", "cv.glmnet", "elnet")) {
    expect_identical(environment(getS3method("predict", class)), asNamespace("glmnet"))
  }
})
