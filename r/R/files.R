# Model files and reports.

file_name <- function(file) {
  if (!is.character(file) || length(file) != 1L || is.na(file)) refuse("file must be one path")
  path.expand(file)
}

riata_save <- function(object, file) {
  if (!inherits(object, "riata")) refuse("object must be a result of riata()")
  call_core("save", c(saved_model(object), path = file_name(file)))
  invisible(file)
}

riata_load <- function(file) model_of(call_core("load", list(path = file_name(file))))

riata_report <- function(object, file) {
  request <- list(path = file_name(file))
  if (inherits(object, "riata")) {
    call_core("report", c(saved_model(object), request))
  } else if (inherits(object, "riata_inference")) {
    call_core("report_inference", c(object$reply, request))
  } else {
    refuse("object must be a result of riata() or riata_infer()")
  }
  invisible(file)
}
