# Runs glmnet on the jobs it is sent; see jobs.py for the protocol.
suppressPackageStartupMessages(library(glmnet))
source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "arrays.R"))
glmnet.control(fdev = 0, devmax = 1)

# Passing settings through the dots keeps the data out of the call that glmnet records.
solve <- function(job, ...) {
  if (job$folds == 0) return(glmnet(x, y, lambda = job$lambdas, ...))
  cv.glmnet(x, y, lambda = job$lambdas, nfolds = job$folds, parallel = job$threads > 1, ...)$glmnet.fit
}

# The families that glmnet takes as objects, or else the name.
family_of <- function(job) {
  switch(job$family, gamma = Gamma(link = "log"), negbin = MASS::negative.binomial(job$parameters$theta),
         tweedie = statmod::tweedie(job$parameters$power, link.power = 0), job$family)
}

settings <- function(job) {
  family <- if (job$family == "gaussian" && job$outputs > 1) "mgaussian" else family_of(job)
  model <- list(family = family, alpha = job$alpha, standardize = job$standardize)
  if (job$shared) model$type.multinomial <- "grouped"
  # A family object has an outer loop, with a tolerance of its own.
  tuned <- !is.null(job$tolerance) && !is.character(family)
  glmnet.control(epsnr = if (tuned) job$tolerance else 1e-6, mxitnr = if (tuned) 1000 else 25)
  if (is.null(job$tolerance)) return(model)
  if (tuned) return(c(model, thresh = job$tolerance, maxit = 1e9))
  if (!job$shared) model[[if (family == "gaussian") "type.gaussian" else "type.logistic"]] <- job$variant
  c(model, thresh = job$tolerance, maxit = 1e9)
}

# The path in the referee's layout, with a cell in each column.
cells <- function(fit) {
  betas <- if (is.list(fit$beta)) fit$beta else list(fit$beta)
  outputs <- length(betas)
  intercepts <- matrix(if (is.null(fit$a0)) 0 else fit$a0, outputs, ncol(betas[[1]]))
  do.call(cbind, lapply(seq_len(outputs), function(k) {
    used <- summary(betas[[k]])
    cbind(
      rbind(seq_len(ncol(intercepts)) - 1, k - 1 - outputs, intercepts[k, ]),
      rbind(used$j - 1, (used$i - 1) * outputs + k - 1, used$x)
    )
  }))
}

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  job <- jsonlite::fromJSON(line)
  set.seed(1)
  if (job$family == "cox" && ncol(y) == 4) y <- stratifySurv(survival::Surv(y[, 1], y[, 2], y[, 3]), y[, 4])
  if (job$family == "cox" && ncol(y) == 2) colnames(y) <- c("time", "status")
  small <- if (job$family == "cox") cbind(time = 1:50, status = 1) else rep(0:1, 25) + (job$family == "gamma")
  glmnet(matrix(rnorm(200), 50), small, family = family_of(job))
  if (job$folds > 0) doParallel::registerDoParallel(cores = job$threads)
  gc()
  writeLines(packageDescription("glmnet")$Version)
  start <- clocks()
  fit <- suppressWarnings(do.call(solve, c(list(job), settings(job))))
  writeLines(paste(clocks() - start, collapse = " "))
  writeBin(as.vector(cells(fit)), job$output)
  writeLines("")
}
