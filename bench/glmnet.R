# Runs glmnet on the job in a JSON file; see jobs.py for the protocol.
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

job <- jsonlite::fromJSON(commandArgs(TRUE)[1])
x <- if (endsWith(job$x, ".mtx")) as(readMM(job$x), "CsparseMatrix") else read_npy(job$x)
y <- read_npy(job$y)
glmnet.control(fdev = 0, devmax = 1)
if (job$folds > 0) doParallel::registerDoParallel(cores = job$threads)

# Passing settings through the dots keeps the data out of the call that glmnet records.
solve <- function(...) {
  if (job$folds == 0) return(glmnet(x, y, family = job$family, lambda = job$lambdas, ...))
  cv.glmnet(x, y, family = job$family, lambda = job$lambdas, nfolds = job$folds, parallel = job$threads > 1, ...)$glmnet.fit
}
settings <- list()
if (!is.null(job$tolerance)) {
  settings <- list(thresh = job$tolerance, maxit = 1e9)
  settings[[if (job$family == "gaussian") "type.gaussian" else "type.logistic"]] <- job$variant
}

invisible(glmnet(matrix(rnorm(200), 50), rep(0:1, 25), family = job$family))
writeLines(packageDescription("glmnet")$Version)
requests <- file("stdin", "r")
while (length(readLines(requests, 1)) > 0) {
  set.seed(1)
  invisible(gc())
  start <- Sys.time()
  fit <- suppressWarnings(do.call(solve, settings))
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  cells <- summary(fit$beta)
  path <- cbind(rbind(seq_along(fit$a0) - 1, -1, fit$a0), rbind(cells$j - 1, cells$i - 1, cells$x))
  writeBin(as.vector(path), job$output)
  writeLines(format(seconds))
}
