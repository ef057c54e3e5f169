\name{assess.glmnet}
\alias{assess.glmnet}
\alias{Cindex}
\title{Score predictions}
\description{
Gives every measure of a family on other rows, or Harrell's concordance alone. That compares rows within a stratum.
}
\usage{
assess.glmnet(object, newx = NULL, newy, weights = NULL,
  family = c("gaussian", "binomial", "poisson", "multinomial", "cox", "mgaussian"), ...)
Cindex(pred, y, weights = NULL)
}
\arguments{
  \item{object}{A result of \code{\link{glmnet}} or \code{\link{cv.glmnet}}, or linear predictors such as its \code{fit.preval}.}
  \item{newx, newy, weights}{The rows to score.}
  \item{family}{That of the linear predictors.}
  \item{...}{For \code{\link{predict.riata_glmnet}}, such as \code{s} and \code{newoffset}.}
  \item{pred}{Scores that rise with the hazard.}
  \item{y}{A \code{Surv} object.}
}
\value{A list with a vector over the lambdas for each measure; or the concordance.}
\examples{
x <- as.matrix(mtcars[-1])
y <- mtcars$mpg
assess.glmnet(glmnet(x[1:24, ], y[1:24]), x[25:32, ], y[25:32], s = c(1, 0.1))
Cindex(c(3, 1, 2), cbind(time = c(1, 5, 9), status = c(1, 1, 0)))
}
