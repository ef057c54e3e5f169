# Runs glasso or huge on the jobs it is sent; see jobs.py for the protocol.

solvers <- list(
  glasso = function(s, job) {
    glasso::glasso(s, job$strength, thr = job$tolerance, penalize.diagonal = FALSE)$wi
  },
  # huge penalizes the diagonal, which adds lambda to that of S. Its tolerance is fixed.
  huge = function(s, job) {
    huge::huge.glasso(s - diag(job$strength, nrow(s)), job$strength, verbose = FALSE)$icov[[1]]
  }
)

clocks <- function() c(as.numeric(Sys.time()), sum(proc.time()[1:2]))

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  job <- jsonlite::fromJSON(line)
  s <- matrix(readBin(job$matrix, "double", job$size^2), job$size)
  solvers[[job$peer]](s[1:5, 1:5], job)
  writeLines(packageDescription(job$peer)$Version)
  start <- clocks()
  precision <- solvers[[job$peer]](s, job)
  writeLines(paste(clocks() - start, collapse = " "))
  used <- which(precision != 0, arr.ind = TRUE)
  writeBin(as.vector(rbind(t(used) - 1, precision[used])), job$output)
  writeLines("")
}
