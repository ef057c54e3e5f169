# Writes glmnet_public.json: objectives of tightly converged lasso paths on public data.
source("common.R")

read_libsvm <- function(path) {
  rows <- lapply(strsplit(readLines(path), "[ :]"), as.numeric)
  cells <- matrix(unlist(lapply(rows, `[`, -1)), 2)
  list(x = sparseMatrix(rep(seq_along(rows), lengths(rows) %/% 2), cells[1, ], x = cells[2, ]), y = sapply(rows, `[`, 1))
}

# Text columns get a dummy for every level.
read_table <- function(path, target, drop) {
  table <- read.csv(path, check.names = FALSE)
  encode <- function(column) if (is.character(column)) outer(column, unique(column), "==") + 0 else column
  list(x = do.call(cbind, lapply(table[!names(table) %in% c(target, drop)], encode)), y = drop(as.matrix(table[target])))
}

public_case <- function(file, family, target = character(), drop = character(), ratio = 0.01, grouped = FALSE) {
  path <- file.path(Sys.getenv("RIATA_DATA"), file)
  data <- if (length(target)) read_table(path, target, drop) else read_libsvm(path)
  x <- data$x
  fit <- glmnet(
    x, data$y, family, nlambda = 15, lambda.min.ratio = ratio, thresh = 1e-16, maxit = 1e8,
    type.multinomial = if (grouped) "grouped" else "ungrouped"
  )
  stopifnot(length(fit$lambda) == 15)
  deviations <- sqrt(colMeans(x^2) - colMeans(x)^2)
  penalties <- sapply(1:15, function(k) {
    b <- deviations * coefficients_at(fit, k)
    if (grouped || family == "mgaussian") sum(sqrt(rowSums(b^2))) else sum(abs(b))
  })
  losses <- deviance(fit) / (2 * nrow(x))
  list(
    name = paste0(sub("\\..*", "", file), if (grouped) " grouped"), file = file, target = I(target), drop = I(drop),
    options = c(family_options(family), list(lambdas = fit$lambda, group_classes = grouped)),
    objectives = losses + fit$lambda * penalties, losses = losses, lambda_max = fit$lambda[1]
  )
}

write_cases("glmnet_public.json", list(
  public_case("golub.csv.gz", "binomial", "aml"),
  public_case("spam.csv", "binomial", "spam", ratio = 0.001),
  public_case("imdb_sentiment.svm.gz", "binomial", ratio = 0.05),
  public_case("bikeshare.csv", "poisson", "bikers", c("casual", "registered"), ratio = 0.001),
  public_case("khan.csv.gz", "multinomial", "class"),
  public_case("khan.csv.gz", "multinomial", "class", grouped = TRUE),
  public_case("wheat.csv.gz", "mgaussian", paste0("yield_env", c(1, 2, 4, 5)), ratio = 0.1),
  public_case("veteran.csv", "cox", c("time", "status"))
))
