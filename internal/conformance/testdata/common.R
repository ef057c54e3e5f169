# What the R scripts share. Vectors of length one are wrapped in I() to stay JSON arrays.
suppressPackageStartupMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1, pmin = 1e-15)

samples <- jsonlite::fromJSON("samples.json")

write_cases <- function(file, cases) {
  lines <- vapply(cases, jsonlite::toJSON, "", auto_unbox = TRUE, digits = I(13))
  writeLines(c("[", paste(lines, collapse = ",\n"), "]"), file)
}

response <- function(data, family) {
  switch(family, mgaussian = t(data$responses), cox = survival::Surv(data$cox, data$events), data[[family]])
}

# Riata's options for one of glmnet's families.
family_options <- function(family) {
  switch(family, mgaussian = list(family = "gaussian"), cox = list(family = "cox", ties = "breslow"), list(family = family))
}

# The coefficients at the k-th lambda, with a column for each output.
coefficients_at <- function(fit, k) {
  if (is.list(fit$beta)) sapply(fit$beta, function(b) b[, k]) else cbind(fit$beta[, k])
}
