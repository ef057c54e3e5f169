\name{plot.riata}
\alias{plot.riata}
\alias{plot.riata_glmnet}
\alias{plot.riata_cv_glmnet}
\title{Draw paths and validation curves}
\description{
The upper axis counts the columns in use, and dotted lines mark the choices.
}
\usage{
\method{plot}{riata}(x, which = if (is.null(x$cv)) "path" else "cv", label = FALSE, ...)
\method{plot}{riata_glmnet}(x, xvar = c("norm", "lambda", "dev"), label = FALSE,
  type.coef = c("coef", "2norm"), gamma = 1, ...)
\method{plot}{riata_cv_glmnet}(x, sign.lambda = 1, se.bands = TRUE, ...)
}
\arguments{
  \item{x}{A result of \code{\link{riata}}, \code{\link{glmnet}} or \code{\link{cv.glmnet}}.}
  \item{which}{\code{"path"} or \code{"cv"}.}
  \item{label}{Whether each path ends with its column's number.}
  \item{xvar}{The horizontal axis: the coefficients' L1 norm, the log of lambda, or the deviance explained.}
  \item{type.coef}{With several outputs, a plot for each or one of their norm.}
  \item{gamma}{For a relaxed fit, the penalized solution's share.}
  \item{sign.lambda}{-1 reverses the axis.}
  \item{se.bands}{Whether to draw the standard errors.}
  \item{...}{Graphical parameters.}
}
\value{Nothing.}
\examples{
x <- as.matrix(mtcars[-1])
y <- mtcars$mpg
plot(glmnet(x, y), xvar = "lambda", label = TRUE)
plot(cv.glmnet(x, y, nfolds = 5))
plot(riata(mpg ~ ., mtcars), "path")
}
