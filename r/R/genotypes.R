# Models of genotypes in PLINK's .bed files.

riata_genotypes <- function(files, target = NULL, pheno = NULL, covariates = NULL, ...,
                            min.frequency = NULL, max.missing = NULL, weights = NULL, offset = NULL,
                            exposure = NULL, trials = NULL, strata = NULL, foldid = NULL,
                            fold.by = NULL, fold.time = NULL, missing = "impute") {
  settings <- model_settings(...)
  if (!is.null(settings$class_weights)) refuse("with genotypes there are no class.weights")
  if (identical(settings$selection$rule, "none") && length(c(foldid, fold.by, fold.time)) > 0L) {
    refuse_choice()
  }
  if (length(settings$by_column) > 0L && !is.null(names(unlist(unname(settings$by_column))))) {
    refuse("with genotypes, settings for each column go by their order, and have no names")
  }
  reading <- list(
    target = listed(target), pheno = if (!is.null(pheno)) file_name(pheno),
    covariates = listed(covariates), min_frequency = min.frequency, max_missing = max.missing,
    weights = weights, offset = offset, exposure = exposure, trials = trials, strata = strata,
    fold_column = foldid, fold_by = fold.by, fold_time = fold.time,
    missing = match.arg(missing, c("impute", "error")), threads = settings$options$threads
  )
  request <- list(
    genotypes = list(paths = I(path.expand(files)), options = reading),
    options = c(settings$options, lapply(settings$by_column, listed)),
    selection = settings$selection
  )
  fit_model(list(request = request, trace = settings$trace), match.call(), quote(riata_genotypes))
}

riata_save_scores <- function(object, file, s = NULL) {
  if (!inherits(object, "riata")) refuse("object must be a result of riata_genotypes()")
  step <- step_of(object, s) - 1L
  call_core("save_scores", c(saved_model(object), path = file_name(file), step = step))
  invisible(file)
}
