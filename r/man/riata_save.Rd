\name{riata_save}
\alias{riata_save}
\alias{riata_load}
\alias{riata_report}
\title{Model files and reports}
\description{
A model file opens in the program and in Python too. It finds columns by name, so a term such as \code{log(x)} must there be a column of that name.
Within R, \code{saveRDS} keeps the formula as well. A report is one page of HTML. An existing file is replaced only once the new one is whole.
}
\usage{
riata_save(object, file)
riata_load(file)
riata_report(object, file)
}
\arguments{
  \item{object}{A result of \code{\link{riata}}, or for a report of \code{\link{riata_infer}}.}
  \item{file}{A path.}
}
\value{The path, or the model that was read.}
\examples{
fit <- riata(mpg ~ ., mtcars)
file <- tempfile(fileext = ".json")
riata_save(fit, file)
predict(riata_load(file), mtcars[1:3, ])
riata_report(fit, tempfile(fileext = ".html"))
}
