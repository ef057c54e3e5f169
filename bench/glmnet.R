# Runs glmnet on the jobs it is sent; see jobs.py for the protocol.
suppressPackageStartupMessages(library(glmnet))

# Reads a version 1 .npy file of doubles: a vector, or a column-major matrix.
read_npy <- function(path) {
  file <- file(path, "rb")
  on.exit(close(file))
  readBin(file, "raw", 8)
  header <- rawToChar(readBin(file, "raw", readBin(file, "integer", size = 2)))
  shape <- as.numeric(strsplit(sub(".*\\((.*)\\).*", "\\1", header), ",")[[1]])
  values <- readBin(file, "double", prod(shape))
  if (length(shape) == 2) dim(values) <- shape
  values
}

files <- commandArgs(TRUE)
x <- if (endsWith(files[1], ".mtx")) as(readMM(files[1]), "CsparseMatrix") else read_npy(files[1])
y <- read_npy(files[2])
glmnet.control(fdev = 0, devmax = 1)

# Passing settings through the dots keeps the data out of the call that glmnet records.
solve <- function(job, ...) {
  if (job$folds == 0) return(glmnet(x, y, family = job$family, lambda = job$lambdas, ...))
  cv.glmnet(x, y, family = job$family, lambda = job$lambdas, nfolds = job$folds, parallel = job$threads > 1, ...)$glmnet.fit
}

settings <- function(job) {
  if (is.null(job$tolerance)) return(list())
  type <- if (job$family == "gaussian") "type.gaussian" else "type.logistic"
  setNames(list(job$tolerance, 1e9, job$variant), c("thresh", "maxit", type))
}

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  job <- jsonlite::fromJSON(line)
  set.seed(1)
  glmnet(matrix(rnorm(200), 50), rep(0:1, 25), family = job$family)
  if (job$folds > 0) doParallel::registerDoParallel(cores = job$threads)
  gc()
  writeLines(packageDescription("glmnet")$Version)
  start <- Sys.time()
  fit <- suppressWarnings(do.call(solve, c(list(job), settings(job))))
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  cells <- summary(fit$beta)
  path <- cbind(rbind(seq_along(fit$a0) - 1, -1, fit$a0), rbind(cells$j - 1, cells$i - 1, cells$x))
  writeBin(as.vector(path), job$output)
  writeLines(format(seconds))
}
