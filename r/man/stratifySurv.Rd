\name{stratifySurv}
\alias{stratifySurv}
\alias{[.riata_strata}
\alias{survfit.riata_glmnet}
\alias{survfit.riata_cv_glmnet}
\title{Strata and survival curves for glmnet}
\description{
\code{stratifySurv} gives each stratum its own baseline hazard in a Cox fit by \code{\link{glmnet}}. The methods of \code{survival::survfit} give that fit's curves.
}
\usage{
stratifySurv(y, strata = rep(1, NROW(y)))
\method{survfit}{riata_glmnet}(formula, s = NULL, x, y, weights = NULL, offset = NULL,
  newx = NULL, newoffset = NULL, newstrata = NULL, ...)
\method{survfit}{riata_cv_glmnet}(formula, s = c("lambda.1se", "lambda.min"), ...)
}
\arguments{
  \item{y}{A \code{Surv} object.}
  \item{strata}{A label for each row.}
  \item{formula}{The fit.}
  \item{s}{Values of lambda, or the name of a choice.}
  \item{x, weights, offset}{With \code{y}, the data that was fitted.}
  \item{newx, newoffset, newstrata}{Rows to give curves for. By default there is one for the mean row.}
  \item{...}{For \code{survival::survfit.coxph}.}
}
\value{\code{y} with its strata; or a \code{survfit} object, or a list of them for several lambdas.}
\examples{
if (requireNamespace("survival")) {
  trial <- survival::veteran
  x <- as.matrix(trial[c("karno", "age", "diagtime")])
  y <- stratifySurv(survival::Surv(trial$time, trial$status), trial$trt)
  fit <- glmnet(x, y, family = "cox")
  plot(survival::survfit(fit, s = 0.05, x = x, y = y))
}
}
