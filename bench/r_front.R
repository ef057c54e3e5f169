# Prints, for each problem, milliseconds for the core, for all else in the call, and for glmnet.
suppressMessages(library(riata))
core <- 0
invisible(suppressMessages(trace(
  "glmnet_fit", quote(core <<- reply$result$seconds), print = FALSE, where = asNamespace("riata")
)))

seconds <- function(call) {
  start <- Sys.time()
  force(call)
  as.double(Sys.time() - start, units = "secs")
}

compare <- function(label, name, x, family = "gaussian") {
  link <- as.vector(x[, 1:10] %*% rep(c(1, -1), 5))
  y <- link + stats::rlogis(nrow(x))
  if (family == "binomial") y <- y > 0
  ours <- getExportedValue("riata", name)
  theirs <- getExportedValue("glmnet", name)
  runs <- replicate(11, c(seconds(ours(x, y, family = family)), core))
  peer <- min(replicate(3, seconds(theirs(x, y, family = family))))
  found <- c(stats::median(runs[2, ]), stats::median(runs[1, ] - runs[2, ]), peer)
  cat(sprintf("`%s`, %s", name, label), paste(dim(x), collapse = " x "), 1000 * found, sep = "\t")
  cat("\n")
}

set.seed(1)
dense <- function(rows, columns) matrix(stats::rnorm(rows * columns), rows)
compare("small", "glmnet", dense(100, 20))
compare("wide", "glmnet", dense(500, 20000))
compare("tall", "glmnet", dense(20000, 200))
compare("logistic", "glmnet", dense(500, 5000), "binomial")
compare("sparse", "glmnet", Matrix::rsparsematrix(5000, 10000, 0.005))
compare("small", "cv.glmnet", dense(100, 20))
compare("wide", "cv.glmnet", dense(300, 5000))
