\name{cv.glmnet}
\alias{cv.glmnet}
\title{Cross-validation, by glmnet's conventions}
\description{
Fits \code{\link{glmnet}} to all rows, and again without each fold. The folds run side by side, and \code{set.seed} gives the same ones as in package glmnet.
}
\usage{
cv.glmnet(x, y, weights = NULL, offset = NULL, lambda = NULL,
  type.measure = c("default", "mse", "deviance", "class", "auc", "mae", "C"),
  nfolds = 10, foldid = NULL, alignment = c("lambda", "fraction"),
  grouped = TRUE, keep = FALSE, parallel = FALSE,
  gamma = c(0, 0.25, 0.5, 0.75, 1), relax = FALSE, trace.it = 0, ...)
}
\arguments{
  \item{x, y, weights, offset, lambda, trace.it, ...}{As for \code{\link{glmnet}}.}
  \item{type.measure}{The score: by default the deviance, which for Gaussian responses is the squared error.}
  \item{nfolds, foldid}{The number of random folds, at least 3; or a label for each row.}
  \item{alignment}{Each fold follows its own grid. Its solutions are interpolated at the whole fit's lambdas, or with \code{"fraction"} taken in order.}
  \item{grouped}{If \code{FALSE}, the standard error is over rows and not folds, or a Cox fold is scored on its own risk sets.}
  \item{keep}{Whether to return the folds, and each row's linear predictor from the fit that left it out.}
  \item{parallel}{Either way the folds share the cores, with no cluster to register.}
  \item{gamma, relax}{With \code{relax = TRUE}, each \code{gamma} is tried as the share of the penalized fit in a blend with its refit.}
}
\value{
A list that inherits from \code{"cv.glmnet"}, and has its own \link[=predict.riata_glmnet]{methods}.
  \item{lambda, nzero}{The grid, and the columns used.}
  \item{cvm, cvsd, cvlo, cvup, name}{The mean score, its standard error, the mean less and plus that, and the measure.}
  \item{lambda.min, lambda.1se, index}{The best lambda, the largest within one standard error of it, and their places.}
  \item{glmnet.fit}{The fit to all rows.}
  \item{fit.preval, foldid}{With \code{keep = TRUE}.}
  \item{relaxed}{With \code{relax = TRUE}: a curve for each gamma in \code{statlist}, and the choices over all.}
}
\examples{
x <- as.matrix(mtcars[-1])
y <- mtcars$mpg
set.seed(1)
fit <- cv.glmnet(x, y, nfolds = 5)
fit
predict(fit, x[1:3, ], s = "lambda.min")
}
