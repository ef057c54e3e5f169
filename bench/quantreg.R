# Runs quantreg on the jobs it is sent; see jobs.py for the protocol.
suppressPackageStartupMessages(library(quantreg))
source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "arrays.R"))

# It has no path, so each lambda is a fit. Both methods take the penalty as further rows.
solve_at <- function(lambda, design, job) {
  tau <- job$parameters$tau
  weights <- c(0, rep(length(y) * lambda, ncol(x)))
  if (job$variant == "br") { # a pair of opposite rows adds up to an absolute value
    rows <- diag(weights)[-1, ]
    return(rq.fit.br(rbind(design, rows, -rows), c(y, rep(0, 2 * ncol(x))), tau)$coefficients)
  }
  # Its own rows count as at the median, where the loss is half the absolute value.
  rq.fit.lasso(design, y, tau, 2 * weights, eps = if (is.null(job$tolerance)) 1e-6 else job$tolerance)$coefficients
}

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  job <- jsonlite::fromJSON(line)
  gc()
  writeLines(packageDescription("quantreg")$Version)
  start <- clocks()
  path <- suppressWarnings(sapply(job$lambdas, solve_at, cbind(1, x), job))
  writeLines(paste(clocks() - start, collapse = " "))
  writeBin(as.vector(rbind(c(col(path)) - 1, c(row(path)) - 2, c(path))), job$output)
  writeLines("")
}
