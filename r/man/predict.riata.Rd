\name{predict.riata}
\alias{predict.riata}
\alias{coef.riata}
\alias{print.riata}
\title{Use a riata model}
\description{
Coefficients and predictions at the chosen lambda, or at another on the path.
}
\usage{
\method{predict}{riata}(object, newdata, s = NULL,
  type = c("response", "link", "class", "risk", "survival"), times = NULL,
  offset = NULL, exposure = NULL, strata = NULL, pheno = NULL, ...)
\method{coef}{riata}(object, s = NULL, ...)
\method{print}{riata}(x, digits = max(3, getOption("digits") - 3), ...)
}
\arguments{
  \item{object, x}{A result of \code{\link{riata}} or \code{\link{riata_load}}.}
  \item{newdata}{A data frame, whose columns are found by name, a matrix with them in order or under their names, or the paths of .bed files.}
  \item{pheno}{For .bed files, the file with any covariates.}
  \item{s}{One of the lambdas, \code{"lambda.min"} or \code{"lambda.1se"}.}
  \item{type}{The mean, the linear predictor or the likeliest class. For Cox, also the hazard relative to the mean row, and the chance of surviving to each of the \code{times}.}
  \item{times}{For \code{"survival"}.}
  \item{offset, exposure, strata}{Those of the new rows, unless the formula finds them.}
  \item{digits}{How many to print.}
  \item{...}{For \code{print}.}
}
\value{A vector, or a matrix with a column for each output or time.}
\examples{
fit <- riata(am ~ wt + hp + factor(cyl), mtcars, family = "binomial", lambda = 0.05)
coef(fit)
predict(fit, mtcars[1:3, ])
}
