# Scores of a fit, or of its linear predictors, on other data.

links_of <- function(object, newx, ...) {
  if (inherits(object, c("glmnet", "cv.glmnet"))) stats::predict(object, newx, ...) else object
}

family_of <- function(object, family) {
  if (inherits(object, "cv.glmnet")) object <- object$glmnet.fit
  glmnet_family(if (inherits(object, "riata_glmnet")) object$settings$family else family[1L])
}

score_links <- function(links, family, y, weights, measure) {
  response <- read_observations(family, y, weights, NULL)
  if (NROW(links) != NROW(y)) refuse("there are %d predictions for %d rows", NROW(links), NROW(y))
  steps <- dimnames(links)[[max(1L, length(dim(links)))]]
  if (!is.null(response$rows)) links <- links[response$rows, , , drop = FALSE]
  scores <- call_core("glmnet_score", list(
    model = family$model, data = response$data, rows = NROW(links),
    measure = core_measure(measure), links = number_input(links, "the predictions")
  ))$arrays$scores
  stats::setNames(scores, if (length(steps) == length(scores)) steps)
}

assess.glmnet <- function(object, newx = NULL, newy, weights = NULL,
                          family = c("gaussian", "binomial", "poisson", "multinomial", "cox",
                                     "mgaussian"), ...) {
  family <- family_of(object, family)
  links <- links_of(object, newx, ...)
  if (inherits(object, "cv.glmnet")) object <- object$glmnet.fit
  if (inherits(object, "glmnet") && !is.null(object$classnames) && NCOL(newy) == 1L) {
    newy <- factor(newy, object$classnames) # the new rows may lack a class
  }
  measures <- family$measures[family$measures != squares[["deviance"]]]
  lapply(stats::setNames(nm = names(measures)), function(measure) {
    scores <- score_links(links, family, newy, weights, measure)
    structure(scores, measure = measures[[measure]])
  })
}

Cindex <- function(pred, y, weights = NULL) {
  unname(score_links(pred, glmnet_family("cox"), y, weights, "C"))
}
