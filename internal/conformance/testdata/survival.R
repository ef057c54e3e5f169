# Writes survival.json: unpenalized Cox fits by coxph, on times with many ties.
source("common.R")

cox_case <- function(ties, weighted) {
  data <- samples$tall
  w <- if (weighted) data$weights else rep(1, nrow(data$x))
  shift <- weighted * data$offset
  fit <- survival::coxph(response(data, "cox") ~ data$x + offset(shift), weights = w, ties = ties, eps = 1e-13, toler.chol = 1e-14)
  list(
    name = paste0(ties, if (weighted) " with weights and offset"), sample = "tall", weighted = weighted, offset = weighted,
    options = list(family = "cox", ties = ties, lambdas = I(0)), intercepts = matrix(0), coefficients = rbind(unname(coef(fit)))
  )
}

write_cases("survival.json", list(cox_case("efron", FALSE), cox_case("efron", TRUE), cox_case("breslow", FALSE), cox_case("breslow", TRUE)))
