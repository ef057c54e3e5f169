\name{predict.riata_glmnet}
\alias{predict.riata_glmnet}
\alias{coef.riata_glmnet}
\alias{print.riata_glmnet}
\alias{predict.riata_cv_glmnet}
\alias{coef.riata_cv_glmnet}
\alias{print.riata_cv_glmnet}
\alias{deviance.riata_glmnet}
\title{Use a glmnet or cv.glmnet result}
\description{
Coefficients and predictions at any lambda. Between those of the grid they are interpolated linearly, and beyond it they stay level.
}
\usage{
\method{predict}{riata_glmnet}(object, newx, s = NULL,
  type = c("link", "response", "coefficients", "nonzero", "class"),
  exact = FALSE, newoffset = NULL, gamma = 1, ...)
\method{predict}{riata_cv_glmnet}(object, newx, s = c("lambda.1se", "lambda.min"), gamma = NULL, ...)
\method{coef}{riata_glmnet}(object, s = NULL, exact = FALSE, ...)
\method{coef}{riata_cv_glmnet}(object, s = c("lambda.1se", "lambda.min"), gamma = NULL, ...)
\method{deviance}{riata_glmnet}(object, ...)
\method{print}{riata_glmnet}(x, digits = max(3, getOption("digits") - 3), ...)
\method{print}{riata_cv_glmnet}(x, digits = max(3, getOption("digits") - 3), ...)
}
\arguments{
  \item{object, x}{A result of \code{\link{glmnet}} or \code{\link{cv.glmnet}}.}
  \item{newx, newoffset}{The rows to predict, with their offsets if the fit had any.}
  \item{s}{Values of lambda, by default the whole grid; or the name of a choice.}
  \item{type}{The linear predictor, the mean, the coefficients, the numbers of the columns used, or the likeliest class.}
  \item{exact}{Whether to solve at \code{s}. That needs \code{x}, \code{y}, and any \code{weights} and \code{offset} again.}
  \item{gamma}{For a relaxed fit, the penalized solution's share. After cross-validation it is by default the one chosen with \code{s}.}
  \item{digits}{How many to print.}
  \item{...}{The data for \code{exact = TRUE}, or further arguments of the method for a path.}
}
\value{A matrix with a column for each lambda. With several outputs, predictions are an array by row, output and lambda, and coefficients a list.}
\examples{
x <- as.matrix(mtcars[-1])
y <- mtcars$mpg
fit <- glmnet(x, y, nlambda = 10)
predict(fit, x[1:3, ], s = c(1, 0.1))
coef(fit, s = 0.3, exact = TRUE, x = x, y = y)
deviance(fit)
}
