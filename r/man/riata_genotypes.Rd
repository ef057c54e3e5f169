\name{riata_genotypes}
\alias{riata_genotypes}
\alias{riata_save_scores}
\title{Fit genotypes in PLINK files}
\description{
Does as \code{\link{riata}} for .bed files, which are mapped into memory and may be larger than it.
A coefficient is for each copy of allele 1, and a missing call is the variant's mean over the people used.
\code{riata_save_scores} writes the weights for \code{plink2 --score FILE header}.
}
\usage{
riata_genotypes(files, target = NULL, pheno = NULL, covariates = NULL, ...,
  min.frequency = NULL, max.missing = NULL, weights = NULL, offset = NULL,
  exposure = NULL, trials = NULL, strata = NULL, foldid = NULL,
  fold.by = NULL, fold.time = NULL, missing = "impute")
riata_save_scores(object, file, s = NULL)
}
\arguments{
  \item{files}{One or more .bed files of the same people, each with its .bim and .fam.}
  \item{pheno}{A file with the columns FID and IID, and those named below. By default they are \code{"phenotype"} and \code{"sex"} of the .fam.}
  \item{target, covariates}{The names of the response, and of predictors to leave unpenalized.}
  \item{weights, offset, exposure, trials, strata, foldid, fold.by, fold.time}{Names of columns. A binomial target may count successes out of \code{trials}.}
  \item{missing}{Whether to \code{"impute"} the gaps in the phenotypes, or make them an \code{"error"}.}
  \item{min.frequency, max.missing}{The least frequency of a variant's rarer allele, and the largest share of its calls that may be missing.}
  \item{...}{The settings of \code{\link{riata}}, but for \code{class.weights}.}
  \item{object, file, s}{A model, the path to write, and any other lambda than the chosen one.}
}
\value{A model of class \code{"riata"}; or the path.}
\examples{
stem <- tempfile()
set.seed(1)
copies <- matrix(rbinom(200 * 30, 2, 0.3), 200)
codes <- matrix(c(3, 2, 0)[copies + 1], 4)
writeBin(as.raw(c(0x6c, 0x1b, 1, colSums(codes * 4^(0:3)))), paste0(stem, ".bed"))
writeLines(paste(1, paste0("v", 1:30), 0, 1:30, "A", "G"), paste0(stem, ".bim"))
writeLines(paste("f", 1:200, 0, 0, 1, copies[, 7] + rnorm(200)), paste0(stem, ".fam"))

fit <- riata_genotypes(paste0(stem, ".bed"), select = "1se")
fit
riata_save_scores(fit, tempfile())
}
