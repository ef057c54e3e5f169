# Runs glmnet on the jobs it is sent; see jobs.py for the protocol.
suppressPackageStartupMessages(library(glmnet))

# Reads a version 1 .npy file of doubles or integers: a vector, or a column-major matrix.
read_npy <- function(file) {
  on.exit(close(file))
  readBin(file, "raw", 8)
  header <- rawToChar(readBin(file, "raw", readBin(file, "integer", size = 2)))
  shape <- as.numeric(strsplit(sub(".*\\((.*)\\).*", "\\1", header), ",")[[1]])
  type <- if (grepl("<f8", header)) "double" else "integer"
  values <- readBin(file, type, prod(shape), size = if (grepl("<i4", header)) 4 else 8)
  if (length(shape) == 2) dim(values) <- shape
  values
}

# Reads a CSC matrix that SciPy saved.
read_npz <- function(path) {
  part <- function(name) read_npy(unz(path, paste0(name, ".npy"), "rb"))
  sparseMatrix(i = part("indices"), p = part("indptr"), x = part("data"), dims = part("shape"), index1 = FALSE)
}

files <- commandArgs(TRUE)
x <- if (endsWith(files[1], ".npz")) read_npz(files[1]) else read_npy(file(files[1], "rb"))
y <- read_npy(file(files[2], "rb"))
glmnet.control(fdev = 0, devmax = 1)

# Passing settings through the dots keeps the data out of the call that glmnet records.
solve <- function(job, ...) {
  if (job$folds == 0) return(glmnet(x, y, lambda = job$lambdas, ...))
  cv.glmnet(x, y, lambda = job$lambdas, nfolds = job$folds, parallel = job$threads > 1, ...)$glmnet.fit
}

settings <- function(job) {
  family <- if (job$family == "gaussian" && job$outputs > 1) "mgaussian" else job$family
  model <- list(family = family, alpha = job$alpha, standardize = job$standardize)
  if (job$shared) model$type.multinomial <- "grouped"
  if (is.null(job$tolerance)) return(model)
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

clocks <- function() c(as.numeric(Sys.time()), sum(proc.time()[1:2]))

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  job <- jsonlite::fromJSON(line)
  set.seed(1)
  if (job$family == "cox" && ncol(y) == 4) y <- stratifySurv(survival::Surv(y[, 1], y[, 2], y[, 3]), y[, 4])
  if (job$family == "cox" && ncol(y) == 2) colnames(y) <- c("time", "status")
  small <- if (job$family == "cox") cbind(time = 1:50, status = 1) else rep(0:1, 25)
  glmnet(matrix(rnorm(200), 50), small, family = job$family)
  if (job$folds > 0) doParallel::registerDoParallel(cores = job$threads)
  gc()
  writeLines(packageDescription("glmnet")$Version)
  start <- clocks()
  fit <- suppressWarnings(do.call(solve, c(list(job), settings(job))))
  writeLines(paste(clocks() - start, collapse = " "))
  writeBin(as.vector(cells(fit)), job$output)
  writeLines("")
}
