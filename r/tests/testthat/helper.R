library(testthat)

rows <- 150
set.seed(1)
x <- matrix(rnorm(rows * 12), rows)
x <- (x + 0.5 * x[, 12:1]) %*% diag(seq(0.5, 3, length.out = 12)) + 0.5
link <- drop(x[, 1:4] %*% c(1, -0.6, 0.4, 0.3)) - 0.5
weights <- runif(rows, 0.5, 3)
offset <- rnorm(rows, sd = 0.3)
folds <- sample(rep_len(1:5, rows))
sparse <- as(x * (abs(x) > 1), "CsparseMatrix")
wide <- cbind(x, matrix(rnorm(rows * 60), rows))[1:40, ]

times <- ceiling(20 * rexp(rows, exp(link)))
events <- rbinom(rows, 1, 0.7)
classes <- factor(c("a", "b", "c")[max.col(cbind(link, -link, x[, 5] / 2) + rlogis(3 * rows))])
y <- list(
  gaussian = 4 * link + rnorm(rows, sd = 3) + 10,
  binomial = factor(ifelse(link + rlogis(rows) > 0, "yes", "no")),
  poisson = rpois(rows, exp(link / 2)),
  multinomial = classes,
  cox = cbind(time = times, status = events),
  mgaussian = cbind(u = link + rnorm(rows), v = 5 * (x[, 5] - link + rnorm(rows)))
)

# glmnet, tightly converged, with any warnings of its own left out.
theirs <- function(name, ...) {
  skip_if_not_installed("glmnet")
  glmnet::glmnet.control(epsnr = 1e-14, mxitnr = 1000)
  on.exit(glmnet::glmnet.control(factory = TRUE))
  call <- c(call("::", quote(glmnet), as.name(name)), list(...), thresh = 1e-16, maxit = 1e8)
  suppressWarnings(eval(as.call(call), asNamespace("glmnet"))) # relax = TRUE evaluates it again
}

# With several outputs, glmnet may leave the intercept's row unnamed.
dense <- function(value) {
  if (isS4(value)) {
    value <- as.matrix(value)
    rownames(value) <- sub("^$", "(Intercept)", rownames(value))
  }
  if (is.list(value)) lapply(value, dense) else value
}

printed_table <- function(fit) {
  lines <- capture.output(print(fit))
  lines <- lines[seq(grep("^ +(Df|Lambda|Gamma) ", lines), length(lines))]
  as.matrix(read.table(text = lines, check.names = FALSE))
}

# Every number agrees to a share of the largest, and so do the shape and the names.
expect_near <- function(ours, want, within = 1e-5, label = deparse1(substitute(ours))) {
  force(label)
  ours <- dense(ours)
  want <- dense(want)
  expect_identical(rapply(list(ours), is.na, how = "list"), rapply(list(want), is.na, how = "list"),
                   label = paste("the shape of", label))
  if (length(unlist(ours)) == length(unlist(want)) && !is.null(want)) {
    miss <- max(abs(unlist(ours) - unlist(want)), na.rm = TRUE)
    expect_lte(miss, within * max(abs(unlist(want)), na.rm = TRUE), label = label)
  }
}

expect_same_path <- function(..., but = NULL) {
  ours <- glmnet(...)
  want <- theirs("glmnet", ...)
  for (field in setdiff(c("lambda", "a0", "beta", "dev.ratio", "nulldev", "dim", "nobs"), but)) {
    expect_near(ours[[field]], want[[field]], label = field)
  }
  expect_identical(class(ours)[-1L], class(want))
  expect_identical(setdiff(names(want), names(ours)), character())
  expect_lte(max(ours$gap), 1e-7)
  invisible(list(ours = ours, want = want))
}

expect_same_validation <- function(..., foldid = folds) {
  ours <- cv.glmnet(..., foldid = foldid, keep = TRUE)
  want <- theirs("cv.glmnet", ..., foldid = foldid, keep = TRUE)
  for (field in c("lambda", "cvm", "cvsd", "cvup", "cvlo")) {
    expect_near(unname(ours[[field]]), unname(want[[field]]), 1e-4, field)
  }
  for (field in c("lambda.min", "lambda.1se", "index", "fit.preval")) {
    expect_near(ours[[field]], want[[field]], 1e-4, field)
  }
  expect_identical(ours$name, want$name)
  expect_identical(class(ours)[-1L], class(want))
  expect_identical(setdiff(names(want), names(ours)), character())
  invisible(list(ours = ours, want = want))
}

# Runs code in a new R process, and returns what it prints.
in_new_r <- function(code, ...) {
  script <- tempfile(fileext = ".R")
  writeLines(c(sprintf(".libPaths(%s)", deparse1(.libPaths())), deparse(code)), script)
  system2(file.path(R.home("bin"), "Rscript"), c("--vanilla", script), stdout = TRUE,
          timeout = 300, ...)
}
