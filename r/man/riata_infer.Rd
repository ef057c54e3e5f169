\name{riata_infer}
\alias{riata_infer}
\alias{riata_infer.default}
\alias{riata_infer.formula}
\alias{print.riata_inference}
\title{Which predictors to trust}
\description{
A lasso picks some predictors even from noise. These methods limit such false picks, and say what they promise.
}
\usage{
riata_infer(x, ...)
\method{riata_infer}{formula}(formula, data = NULL, ..., method = NULL, false.picks = NULL,
  splits = NULL, level = NULL, adjust = NULL)
\method{riata_infer}{default}(x, y, ..., method = NULL, false.picks = NULL,
  splits = NULL, level = NULL, adjust = NULL)
}
\arguments{
  \item{formula, data, x, y, ...}{As for \code{\link{riata}}.}
  \item{method}{\code{"stability"} selection, the default; the \code{"debiased"} lasso; multiple \code{"split"}ting; or the \code{"classical"} tests of a fit with no penalty.}
  \item{false.picks}{How many stability selection may expect: 1.}
  \item{splits}{How many times to halve the rows: 50.}
  \item{level}{The confidence: 0.95.}
  \item{adjust}{\code{"holm"}, or \code{"bh"} to limit the share of false picks.}
}
\value{A list with the \code{promise}, its \code{assumption}, and a \code{table}. That has each feature's \code{frequency}, or its \code{estimate}, \code{se}, \code{lower}, \code{upper}, \code{p} and \code{p.adjusted}, and whether it is \code{selected}.}
\examples{
set.seed(1)
x <- matrix(rnorm(100 * 200), 100)
y <- x[, 1] - x[, 2] + rnorm(100)
riata_infer(x, y)
riata_infer(x, y, method = "debiased")
}
