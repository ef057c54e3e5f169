test_that("matrices are used in place", {
  skip_if_not(capabilities("profmem"))
  big <- matrix(rnorm(4e5), 2000)
  for (design in list(big, as(big, "CsparseMatrix"))) {
    log <- tempfile()
    Rprofmem(log, threshold = 1e6)
    fit <- cv.glmnet(design, big[, 1], nlambda = 3, nfolds = 3)
    predict(riata(design, big[, 1], lambda = 0.1), design)
    predict(fit, design)
    Rprofmem(NULL)
    expect_identical(grep("^[0-9]", readLines(log), value = TRUE), character())
  }
})

test_that("objects survive saveRDS and a new process", {
  file <- tempfile()
  fits <- list(cv.glmnet(x, y$binomial, family = "binomial"), riata(mpg ~ ., mtcars))
  saveRDS(list(fits, x), file)
  in_new_r(bquote({
    library(riata)
    saved <- readRDS(.(file))
    saveRDS(Map(predict, saved[[1]], list(saved[[2]], mtcars)), .(file))
  }), stderr = FALSE)
  expect_identical(readRDS(file), Map(predict, fits, list(x, mtcars)))
})

test_that("forked children fit, and their errors come back", {
  want <- glmnet(x, y$gaussian)$beta
  found <- parallel::mclapply(c(1, 2), function(alpha) {
    tryCatch(glmnet(x, y$gaussian, alpha = alpha)$beta, riata_option_error = function(e) "refused")
  }, mc.cores = 2)
  expect_identical(found, list(want, "refused"))
  expect_identical(glmnet(x, y$gaussian)$beta, want)
})

test_that("Ctrl-C stops a fit, again and again, and the next fit works", {
  said <- in_new_r(quote({
    library(riata)
    x <- matrix(rnorm(2e6), 1000)
    for (attempt in 1:3) {
      system(sprintf("(sleep 0.5; kill -INT %d) &", Sys.getpid()))
      cat(tryCatch(
        riata(x, sample(5, 1000, TRUE), family = "multinomial", repeats = 1000)$family,
        interrupt = function(signal) "stopped"
      ), "")
    }
    cat(length(glmnet(x, x[, 1], nlambda = 3)$lambda))
  }), stderr = FALSE)
  expect_identical(said, "stopped stopped stopped 3")
})

test_that("progress is shown on request", {
  expect_output(cv.glmnet(x, y$gaussian, trace.it = 1), "100%")
})
