\name{riata_graph}
\alias{riata_graph}
\alias{print.riata_graph}
\title{The graphical lasso}
\description{
Estimates a sparse precision matrix along a path, and chooses one. Its non-zeros join the variables that are related given all others.
}
\usage{
riata_graph(x, lambda = NULL, nlambda = NULL, lambda.min.ratio = NULL, weights = NULL,
  covariance = FALSE, sample.size = NULL, standardize = TRUE,
  penalty.factor = NULL, select = NULL, gamma = NULL, nfolds = NULL,
  foldid = NULL, seed = NULL, thresh = NULL, maxit = NULL,
  time.limit = NULL, threads = getOption("riata.threads"), report = NULL)
}
\arguments{
  \item{x, weights}{A matrix with a row for each observation, and their weights.}
  \item{lambda, nlambda, lambda.min.ratio}{The grid, by default of 30 values.}
  \item{covariance, sample.size}{Whether \code{x} is a covariance matrix instead, and of how many rows.}
  \item{standardize}{Whether to work on correlations.}
  \item{penalty.factor}{A symmetric matrix of multiples of lambda. \code{Inf} forbids an edge.}
  \item{select, gamma}{\code{"ebic"}, with its parameter of 0.5, \code{"bic"}, \code{"min"} or \code{"1se"}.}
  \item{nfolds, foldid, seed}{The folds for the last two. Random ones by default follow \code{set.seed}.}
  \item{thresh, maxit, time.limit, threads}{The duality gap to reach for each variable, and the most sweeps, seconds and cores.}
  \item{report}{The path of an HTML report to write.}
}
\value{A list with the chosen \code{precision} matrix, its \code{edges} with their partial correlations, the \code{lambda}, \code{gap} and \code{score} of each step, the \code{se} of a cross-validated score, and the place \code{selected}.}
\examples{
riata_graph(mtcars)
}
