\name{riata}
\alias{riata}
\alias{riata.default}
\alias{riata.formula}
\alias{riata-package}
\title{Fit a sparse model, and choose its penalty}
\description{
Follows a path of lambdas, and chooses one by 10-fold cross-validation unless told otherwise. The defaults and results are those of the program \code{riata fit}, and not glmnet's.
}
\usage{
riata(x, ...)
\method{riata}{formula}(formula, data = NULL, ...)
\method{riata}{default}(x, y, ...)
}
\arguments{
  \item{formula, data}{A model as for \code{glm}, and where its variables are. It may have \code{offset()} and \code{strata()}. Every level of a factor gets a penalized dummy.}
  \item{x}{A matrix, dense or sparse, or a data frame.}
  \item{y}{Numbers, a matrix of several, classes, two columns of successes and failures, or a \code{Surv} object.}
  \item{...}{Any of the settings below, by their full names.}
}
\section{The rows}{
With a formula these may name variables of \code{data}.
\describe{
  \item{\code{weights}, \code{offset}, \code{exposure}}{One for each row. The log of an exposure is the offset.}
  \item{\code{class.weights}}{\code{"balanced"}, or numbers named by classes. They multiply the weights, in the cross-validation too.}
  \item{\code{subset}}{With a formula, the rows to use.}
  \item{\code{strata}}{With a matrix, a label for each row of a Cox model.}
  \item{\code{missing}}{\code{"impute"} fills a predictor's gaps and leaves out rows with no response, with a note. The others are \code{"error"} and, with a formula, \code{"drop"}.}
}}
\section{The model}{\describe{
  \item{\code{family}}{\code{"gaussian"}, \code{"binomial"}, \code{"multinomial"}, \code{"poisson"}, \code{"negbin"}, \code{"gamma"}, \code{"tweedie"}, \code{"huber"}, \code{"quantile"} or \code{"cox"};
    or a family object, as for \code{\link{glmnet}}.}
  \item{\code{theta}, \code{power}, \code{delta}, \code{quantile}, \code{ties}}{The family's parameter. By default theta is estimated, the power is 1.5, delta is 1.345 robust deviations,
    the quantile is the median, and ties follow \code{"efron"} rather than \code{"breslow"}.}
  \item{\code{penalty}}{\code{"lasso"}, \code{"ridge"}, \code{"enet"}, \code{"bridge"}, \code{"adaptive"}, \code{"garrote"}, \code{"group"}, \code{"sparse-group"}, \code{"mcp"} or \code{"scad"}.}
  \item{\code{alpha}, \code{gamma}, \code{relax}}{The share that is not ridge; the concavity or exponent; the share of the unpenalized refit. Several values are cross-validated.}
  \item{\code{groups}, \code{penalty.factor}, \code{lower.limits}, \code{upper.limits}}{A value for each column, or a named vector for some. Factors are used as given.
    With a formula each term is a group by default.}
  \item{\code{orthonormalize}, \code{group.classes}}{Whether a group's penalty is on its fitted values; whether the classes share their columns.}
  \item{\code{intercept}, \code{standardize}}{Both are \code{TRUE} by default.}
  \item{\code{lambda}, \code{nlambda}, \code{lambda.min.ratio}, \code{scaling}, \code{bound}}{The grid; the loss that it refers to (\code{"mean"}, \code{"half-rss"} or \code{"rss"}); or a bound on the coefficients' norm in its place.}
  \item{\code{dfmax}, \code{screen}}{The most columns that a solution may use; how many to keep by their marginal scores, within each fold.}
}}
\section{The choice}{\describe{
  \item{\code{select}}{\code{"min"}, \code{"1se"}, \code{"aic"}, \code{"bic"}, \code{"ebic"}, or \code{"none"} for the path alone.}
  \item{\code{type.measure}}{\code{"mse"}, \code{"mae"}, \code{"deviance"}, \code{"class"}, \code{"auc"}, \code{"C"}, \code{"huber"} or \code{"pinball"}.}
  \item{\code{nfolds}, \code{repeats}, \code{seed}}{Random folds, which by default follow \code{set.seed}.}
  \item{\code{foldid}, \code{fold.by}, \code{fold.time}}{For each row: its fold; a label, such as its patient, to keep together; or its time, so that only the past predicts it.}
  \item{\code{nested}, \code{leave.one.out}}{Whether to score the whole procedure in an outer loop; whether to use ridge's exact formula.}
}}
\section{The solver}{\describe{
  \item{\code{thresh}, \code{maxit}, \code{time.limit}}{The gap to reach, by default 1e-7; the most steps for a lambda; the most seconds.}
  \item{\code{solver}, \code{threads}, \code{trace.it}}{A classic algorithm such as \code{"fista"}; the most cores; whether to show progress.}
}}
\section{Conditions}{
An error has the class \code{riata_error}, and one for its kind, such as \code{riata_option_error} or \code{riata_data_error}. The latter may have a \code{row} and a \code{column}.
A fit that misses its tolerance gives a \code{riata_convergence_warning}.
}
\value{
A list of class \code{"riata"}, for \code{\link{predict.riata}}, \code{\link{plot.riata}} and \code{\link{riata_save}}.
  \item{lambda, a0, beta, df, objective}{The path.}
  \item{certificate, gap, converged}{What \code{gap} measures, its value at each lambda, and whether every fit met the tolerance.}
  \item{selected, rule}{The place of the chosen lambda, and the rule that chose it.}
  \item{cv, criterion, nested}{The scores behind the choice. \code{cv} has the \code{mean} and \code{se}, the values \code{lambda.min} and \code{lambda.1se}, and their places in \code{index}.}
  \item{parameters, notes}{The values used for the family and the penalty, and anything unusual.}
}
\examples{
set.seed(1)
riata(mpg ~ ., mtcars, penalty = "mcp")
riata(Species ~ ., iris, family = "multinomial", select = "1se")
}
