# What glmnet calls each family, its measures, and the rule by which its paths end.

read_counts <- function(y, otherwise) {
  if (NCOL(y) == 1L) {
    return(otherwise(y))
  }
  list(data = list(counts = number_input(y, "y")), labels = colnames(y) %||% seq_len(ncol(y)))
}

read_binomial <- function(y) read_counts(y, read_two_classes)

# A row with several classes is fitted as one row for each, which `rows` lists.
read_multinomial <- function(y) {
  response <- read_counts(y, read_classes)
  if (!is.null(response$data$counts)) {
    counts <- matrix(response$data$counts, NROW(y))
    present <- is.na(counts) | counts != 0
    present[rowSums(present) == 0, 1L] <- TRUE
    cells <- which(t(present), arr.ind = TRUE)
    response$data <- list(y = cells[, 1L] - 1, counts = counts[cells[, 2L], ])
    if (nrow(cells) > nrow(counts)) response$rows <- cells[, 2L]
  }
  response
}

# As for glm(): a share, a factor whose first level is failure, or successes and failures.
read_successes <- function(y) {
  if (is.factor(y)) y <- y != levels(y)[1L]
  counts <- if (NCOL(y) == 2L) y[, 2:1] else c(1 - number_input(y, "y"), y)
  list(data = list(counts = number_input(counts, "y")))
}

errors <- c(mse = "Mean-Squared Error", mae = "Mean Absolute Error")
squares <- c(errors, deviance = "Mean-squared Error")

glmnet_families <- function() {
  row <- function(class, family, gain, read, measures) {
    list(class = class, model = list(family = family), gain = gain, read = read,
         measures = measures)
  }
  class_errors <- c(class = "Misclassification Error", errors)
  list(
    gaussian = row("elnet", "gaussian", "relative", read_number, squares),
    binomial = row(
      "lognet", "binomial", "absolute", read_binomial,
      c(deviance = "Binomial Deviance", auc = "AUC", class_errors)
    ),
    poisson = row(
      "fishnet", "poisson", "recent", read_number, c(deviance = "Poisson Deviance", errors)
    ),
    multinomial = row(
      "multnet", "multinomial", "absolute", read_multinomial,
      c(deviance = "Multinomial Deviance", class_errors)
    ),
    cox = row(
      "coxnet", "cox", "partial", read_survival,
      c(deviance = "Partial Likelihood Deviance", C = "C-index")
    ),
    mgaussian = row("mrelnet", "gaussian", "unexplained", read_numbers, squares)
  )
}

glmnet_family <- function(family) {
  families <- glmnet_families()
  if (is.character(family)) {
    name <- match.arg(family, names(families))
    return(c(families[[name]], name = name))
  }
  if (is.function(family)) family <- family()
  model <- c(read_family(family), general = TRUE)
  list(
    class = "glmnetfit", model = model, object = family,
    gain = switch(family$family, gaussian = "relative", poisson = "recent", "absolute"),
    read = if (model$family == "binomial") read_successes else read_number,
    measures = c(deviance = "GLM Deviance", errors)
  )
}

core_measure <- function(measure) {
  switch(measure, class = "misclassification", C = "concordance", measure)
}

factory_control <- list(fdev = 1e-5, devmax = 0.999, eps = 1e-6, mnlam = 5L, itrace = 0L)

glmnet.control <- function(fdev, devmax, eps, mnlam, itrace, factory = FALSE, ...) {
  refuse_others(...)
  given <- mget(names(factory_control)[names(factory_control) %in% names(match.call())])
  for (name in names(given)) {
    if (!is.numeric(given[[name]]) || length(given[[name]]) != 1L || !isTRUE(given[[name]] >= 0)) {
      refuse("%s must be one number of at least 0", name)
    }
  }
  session$control <- if (factory) factory_control else utils::modifyList(session$control, given)
  if (nargs() == 0L) session$control else invisible(session$control)
}
