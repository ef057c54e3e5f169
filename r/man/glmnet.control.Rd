\name{glmnet.control}
\alias{glmnet.control}
\title{Say when paths end early}
\description{
Sets the rules by which \code{\link{glmnet}} ends its grid, for the rest of this R process. Its other settings tune an algorithm that is not used here, and are refused.
}
\usage{
glmnet.control(fdev, devmax, eps, mnlam, itrace, factory = FALSE, ...)
}
\arguments{
  \item{fdev}{The least gain in deviance explained that is worth another lambda: 1e-5 at first. 0 keeps the whole grid.}
  \item{devmax}{The most deviance to explain: 0.999.}
  \item{eps}{The floor of \code{lambda.min.ratio}: 1e-6.}
  \item{mnlam}{The fewest lambdas on a path: 5.}
  \item{itrace}{If 1, every fit shows its progress.}
  \item{factory}{Whether to restore the first values.}
  \item{...}{Nothing.}
}
\value{The settings, as a list.}
\examples{
x <- as.matrix(mtcars[-1])
y <- mtcars$mpg
glmnet.control(fdev = 0)
length(glmnet(x, y)$lambda)
glmnet.control(factory = TRUE)
}
