\name{glmnet}
\alias{glmnet}
\title{An elastic net path, by glmnet's conventions}
\description{
Takes the arguments of the function of this name in package glmnet, and solves the same problems on the same lambdas.
Every solution has a duality gap that proves its accuracy. \code{\link{riata}} has more penalties and families.
}
\usage{
glmnet(x, y,
  family = c("gaussian", "binomial", "poisson", "multinomial", "cox", "mgaussian"),
  weights = NULL, offset = NULL, alpha = 1, nlambda = 100,
  lambda.min.ratio = ifelse(nrow(x) < ncol(x), 0.01, 1e-4), lambda = NULL,
  standardize = TRUE, intercept = TRUE, thresh = 1e-7, dfmax = ncol(x) + 1,
  pmax = min(dfmax * 2 + 20, ncol(x)), exclude = NULL,
  penalty.factor = rep(1, ncol(x)), lower.limits = -Inf, upper.limits = Inf,
  maxit = 1e5, type.gaussian = c("covariance", "naive"),
  type.logistic = c("Newton", "modified.Newton"), standardize.response = FALSE,
  type.multinomial = c("ungrouped", "grouped"), relax = FALSE, trace.it = 0,
  maxp = nrow(x) - 3, path = FALSE)
}
\arguments{
  \item{x}{A matrix with a row for each observation. One of doubles, or a \code{dgCMatrix}, is not copied.}
  \item{y}{Numbers; classes, or a matrix with a column of counts for each; a \code{Surv} object, perhaps from \code{\link{stratifySurv}};
    or for \code{"mgaussian"} a matrix. Of two classes, the second is modelled.}
  \item{family}{A name, or one of \code{gaussian()}, \code{binomial()}, \code{poisson()}, their quasi forms, \code{Gamma("log")},
    \code{MASS::negative.binomial(theta)} and \code{statmod::tweedie(power, 0)}.}
  \item{weights, offset}{One for each row. The multinomial family takes no offset, and \code{"mgaussian"} takes a matrix.}
  \item{alpha}{The lasso's share of the penalty. The rest is ridge, which for the \code{"gaussian"} family is divided by the deviation of \code{y}.}
  \item{nlambda, lambda.min.ratio}{The length of the grid, and its last lambda over its first. The path may end sooner: see \code{\link{glmnet.control}}.}
  \item{lambda}{Values that replace the grid.}
  \item{standardize}{Whether the penalty is on the coefficients of columns with deviation 1.}
  \item{intercept}{Whether there is one. A Cox model never has.}
  \item{thresh}{The relative duality gap to reach, which is far stricter than glmnet's rule. Anything below 1e-10 is taken as that.}
  \item{dfmax}{The grid ends with the first solution that uses more columns than this.}
  \item{pmax, maxit}{The path is cut, with a warning, once more columns than \code{pmax} have entered or more steps than \code{maxit} have been taken.}
  \item{exclude}{Columns to leave out, by number, or a function of \code{x}, \code{y} and \code{weights} that returns them. It is called again for each fold.}
  \item{penalty.factor}{A multiple of the penalty for each column. They are rescaled to sum to the number of columns, and \code{Inf} excludes one.}
  \item{lower.limits, upper.limits}{One limit for all coefficients, or one for each. They must allow 0. Outputs that share their columns take none.}
  \item{type.gaussian, type.logistic, path}{They pick among glmnet's algorithms, and so have no bearing on the solution.}
  \item{standardize.response}{Whether the responses of \code{"mgaussian"} count as if each had deviation 1.}
  \item{type.multinomial}{With \code{"grouped"}, a column is used for all classes or for none.}
  \item{relax, maxp}{Whether to refit with no penalty each solution of at most \code{maxp} columns.}
  \item{trace.it}{If above 0, a bar shows progress.}
}
\value{
A list that inherits from \code{"glmnet"}, and has its own \link[=predict.riata_glmnet]{methods}.
  \item{lambda, a0, beta}{The grid, the intercepts, and a sparse matrix with a column of coefficients for each lambda. With several outputs \code{beta} is a list.}
  \item{df, dfmat}{How many columns each solution uses: in all, and for each output.}
  \item{dev.ratio, nulldev}{The share of deviance explained, and the deviance with no predictors.}
  \item{gap}{The most by which each objective can exceed its minimum, as a share of it.}
  \item{notes}{Anything unusual. They are printed with the fit.}
  \item{relaxed}{The refits, in the same form.}
It also has \code{call}, \code{classnames}, \code{dim}, \code{family}, \code{jerr}, \code{nobs}, \code{npasses} and \code{offset}.
}
\section{Threads}{All cores are used, unless \code{options(riata.threads = n)} says otherwise. Results do not depend on it.}
\examples{
x <- as.matrix(mtcars[-1])
y <- mtcars$mpg
fit <- glmnet(x, y, alpha = 0.5)
coef(fit, s = 1)
max(fit$gap)
}
