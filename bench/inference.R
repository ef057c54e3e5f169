# Times a loop over glmnet, on every core, for inference.py. Prints the seconds.
# The arguments are the task, the data's CSV file, and the task's own.
suppressPackageStartupMessages(library(glmnet))
arguments <- commandArgs(TRUE)
data <- as.matrix(read.csv(arguments[2]))
x <- data[, -1]
y <- data[, 1]
own <- as.numeric(arguments[-(1:2)])
each <- function(items, work) parallel::mclapply(items, work, mc.cores = parallel::detectCores())

# pmax ends a path once more than that many predictors have entered.
stability <- function(splits, picks) {
  orders <- replicate(splits, sample(nrow(x)), simplify = FALSE)
  halves <- unlist(lapply(orders, split, seq_len(nrow(x)) %% 2), recursive = FALSE)
  picked <- each(halves, function(rows) unique(suppressWarnings(glmnet(x[rows, ], y[rows], pmax = picks))$beta@i))
  tabulate(unlist(picked) + 1, ncol(x))
}

# One lasso of each column on the others, at a lambda that is known beforehand.
debiased <- function(lambda) {
  z <- scale(x)
  each(seq_len(ncol(z)), function(j) {
    b <- glmnet(z, z[, j], lambda = lambda, exclude = j, standardize = FALSE, intercept = FALSE)$beta
    z[, j] - z[, b@i + 1, drop = FALSE] %*% b@x
  })
}

invisible(glmnet(x[, 1:9], y))
writeLines("ready")
writeLines(format(system.time(do.call(arguments[1], as.list(own)))[["elapsed"]]))
