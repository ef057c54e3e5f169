# Calls the Go core. src/request.c says how a list becomes a request.

session <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  session$library <- libname
  session$core <- file.path(libname, pkgname, "core", "libriata.so")
  session$control <- factory_control
}

# Keeps a vector of one element from being sent as a scalar.
listed <- function(values) if (length(values) == 1L) I(values) else values

# Returns an operation's `result`, and its `arrays` as flat vectors.
call_core <- function(operation, request, progress = FALSE) {
  reply <- if (.Call(C_load_core, session$core)) {
    exchange(operation, request, progress)
  } else {
    exchange_in_new_process(operation, request)
  }
  failure <- reply$error
  if (!is.null(failure)) {
    place <- lapply(failure[intersect(c("row", "column"), names(failure))], `+`, 1L)
    do.call(refuse, c(list("%s", failure$message, kind = failure$kind), place))
  }
  reply
}

exchange <- function(operation, request, progress) {
  handle <- .Call(C_open_call)
  on.exit(.Call(C_close_call, handle)) # it also stops a call that was interrupted
  .Call(C_start_call, handle, operation, request)
  if (progress) {
    bar <- utils::txtProgressBar(style = 3)
    on.exit(close(bar), add = TRUE)
  }
  while (is.numeric(reply <- .Call(C_await_call, handle))) {
    if (progress) utils::setTxtProgressBar(bar, reply)
  }
  if (progress) utils::setTxtProgressBar(bar, 1)
  reply <- jsonlite::parse_json(reply)
  arrays <- list()
  for (array in reply$arrays) {
    example <- switch(array$type, float64 = 0, int64 = 0L, bool = FALSE, uint8 = raw())
    cells <- prod(unlist(array$shape))
    arrays[[array$name]] <- .Call(C_take_array, handle, array$name, example, cells)
  }
  list(result = reply$result, arrays = arrays, error = reply$error)
}

# Go does not survive a fork, so a child of mclapply hands its call to a new R.
exchange_in_new_process <- function(operation, request) {
  files <- tempfile(c("request", "reply"))
  on.exit(unlink(files))
  job <- list(
    libraries = c(session$library, .libPaths()),
    exchange = `environment<-`(exchange, baseenv()), call = list(operation, request, FALSE)
  )
  saveRDS(job, files[1L], compress = FALSE)
  script <- system.file("exchange.R", package = "riata")
  said <- suppressWarnings(system2(
    file.path(R.home("bin"), "Rscript"),
    c("--vanilla", "--default-packages=NULL", shQuote(c(script, files))),
    stdout = TRUE, stderr = TRUE
  ))
  if (!is.null(attr(said, "status"))) {
    refuse(
      "in a forked process riata starts a new R, which failed: %s", paste(said, collapse = " "),
      kind = "internal"
    )
  }
  readRDS(files[2L])
}

refuse <- function(format, ..., kind = "option", row = NULL, column = NULL) {
  classes <- c(sprintf("riata_%s_error", chartr(" ", "_", kind)), "riata_error")
  stop(errorCondition(sprintf(format, ...), row = row, column = column, class = classes))
}

caution <- function(format, ..., class = NULL) {
  warning(warningCondition(sprintf(format, ...), class = c(class, "riata_warning")))
}

warn_unconverged <- function(words) caution("%s", words, class = "riata_convergence_warning")

refuse_others <- function(...) {
  if (...length() > 0L) {
    given <- c(setdiff(names(substitute(list(...))), ""), "with no name")
    refuse("there is no argument %s", given[1L])
  }
}

# A list of numbers from a reply, in which null is NA.
numbers <- function(values) {
  if (!is.null(values)) vapply(values, function(v) if (is.null(v)) NA_real_ else v, 0)
}

compact <- function(items) items[!vapply(items, is.null, NA)]

`%||%` <- function(value, fallback) if (is.null(value)) fallback else value
