# Puts R's matrices and responses in the form of a request.

# A matrix of doubles and a dgCMatrix are returned as they are.
as_design <- function(x, name = "x") {
  if (is.data.frame(x) && all(vapply(x, function(v) is.numeric(v) || is.logical(v), NA))) {
    x <- as.matrix(x)
  }
  if (is.matrix(x) && (is.numeric(x) || is.logical(x))) {
    if (!is.double(x)) storage.mode(x) <- "double"
    return(x)
  }
  if (inherits(x, "dgCMatrix")) {
    return(x)
  }
  if (inherits(x, "sparseMatrix")) {
    return(methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix"))
  }
  if (inherits(x, "Matrix")) {
    return(as_design(as.matrix(x)))
  }
  refuse("%s must be a matrix of numbers; model.matrix() makes one of factors", name, kind = "data")
}

matrix_input <- function(x) {
  shape <- dim(x)
  if (is.matrix(x)) {
    return(list(layout = "column-major", rows = shape[1L], columns = shape[2L], values = listed(x)))
  }
  list(
    layout = "csc", rows = shape[1L], columns = shape[2L],
    values = listed(x@x), start = listed(x@p), index = listed(x@i)
  )
}

number_input <- function(values, name) {
  if (is.data.frame(values) || inherits(values, "Matrix")) values <- as.matrix(values)
  if (!(is.null(values) || is.numeric(values) || is.logical(values))) {
    refuse("%s must be numbers, not of class %s", name, class(values)[1L], kind = "data")
  }
  if (!is.null(values)) listed(as.double(values))
}

# Numbers the distinct labels in their order. Whole numbers stand for themselves.
label_input <- function(labels, name) {
  if (anyNA(labels)) refuse("%s has a missing value", name, kind = "data")
  whole <- is.numeric(labels) && all(labels == round(labels) & abs(labels) <= .Machine$integer.max)
  if (!is.null(labels)) {
    listed(if (whole) as.integer(labels) else match(labels, sort(unique(labels))))
  }
}

time_input <- function(times) {
  if (is.character(times)) {
    refuse("fold.time takes numbers or dates, since text has no order in time", kind = "data")
  }
  if (!is.null(times)) listed(as.double(xtfrm(times)))
}

# The core would take a setting of 0 for its default.
refuse_zeros <- function(names, given = parent.frame()) {
  for (name in names) {
    if (is.numeric(given[[name]]) && isTRUE(all(given[[name]] == 0))) refuse("%s cannot be 0", name)
  }
}

# Returns the part of a request's data that weighs the classes. One with no name has the weight 1.
class_weight_input <- function(weights, classes) {
  if (is.null(weights)) {
    return(NULL)
  }
  if (is.null(classes)) refuse("class.weights needs a response of classes")
  if (identical(weights, "balanced")) {
    return(list(balance_classes = TRUE))
  }
  places <- match(names(weights), classes)
  if (!is.numeric(weights) || length(places) == 0L || anyNA(places)) {
    refuse('class.weights must be "balanced", or numbers named by some of %s', toString(classes))
  }
  list(class_weights = listed(replace(rep(1, length(classes)), places, weights)))
}

strata_input <- function(strata) {
  if (!is.null(strata)) {
    strata <- factor(strata)
    codes <- as.integer(strata) - 1L
    list(values = listed(replace(codes, is.na(codes), -1L)), labels = I(levels(strata)))
  }
}

# Each reader of a response returns the `data` of a request, with any `labels` of its outputs.

read_number <- function(y) {
  if (NCOL(y) != 1L) refuse("y has %d columns, and this family takes one", NCOL(y), kind = "data")
  list(data = list(y = number_input(y, "y")))
}

read_numbers <- function(y) {
  labels <- colnames(y) %||% paste0("y", seq_len(NCOL(y)))
  list(data = list(responses = number_input(y, "y")), labels = labels)
}

read_classes <- function(y) {
  if (NCOL(y) != 1L) refuse("y has %d columns, and must be one of classes", NCOL(y), kind = "data")
  y <- as.factor(if (is.data.frame(y)) y[[1L]] else y)
  list(data = list(y = listed(as.double(y) - 1)), labels = levels(y))
}

read_two_classes <- function(y) {
  response <- read_classes(y)
  if (length(response$labels) != 2L) {
    refuse(
      "the binomial family needs two classes, and y has %d; the multinomial takes more",
      length(response$labels), kind = "classes"
    )
  }
  response
}

read_survival <- function(y) {
  kind <- attr(y, "type") %||% "right"
  columns <- if (kind == "counting") c("start", "stop", "status") else c("time", "status")
  if (!kind %in% c("right", "counting") || !all(columns %in% colnames(y))) {
    refuse(
      "y must be a Surv object, censored on the right, or have the columns time and status",
      kind = "data"
    )
  }
  column <- function(name) number_input(unclass(as.matrix(y))[, name], "y")
  data <- list(
    start = if (kind == "counting") column("start"), y = column(columns[length(columns) - 1L]),
    events = column("status"), strata = strata_input(attr(y, "strata"))
  )
  list(data = data, targets = columns)
}

# Returns the family and its parameter for one of R's family objects.
read_family <- function(family) {
  if (is.function(family)) family <- family()
  if (!inherits(family, "family")) refuse("family must be a name or a family object")
  name <- sub("^quasi(.)", "\\1", sub("[(].*", "", family$family))
  found <- switch(paste(name, family$link),
    "gaussian identity" = list(family = "gaussian"),
    "binomial logit" = list(family = "binomial"),
    "poisson log" = list(family = "poisson"),
    "Gamma log" = list(family = "gamma"),
    "Negative Binomial log" = list(family = "negbin", theta = environment(family$variance)$.Theta),
    "Tweedie mu^0" = list(family = "tweedie", power = environment(family$variance)$p)
  )
  if (is.null(found) || any(vapply(found, is.null, NA))) {
    refuse(
      paste(
        "family: riata has no %s with the %s link; it has gaussian(), binomial(), poisson(),",
        "and with the log link Gamma(), negative.binomial() and tweedie()"
      ),
      family$family, family$link
    )
  }
  found
}

# A sparse matrix from the core's arrays, which need none of new()'s checks.
sparse_columns <- function(start, index, values, row_names, column_names) {
  if (is.null(session$empty)) session$empty <- methods::new("dgCMatrix")
  m <- session$empty
  attributes(m)[c("p", "i", "x", "Dim", "Dimnames")] <- list(
    start, index, values, c(length(row_names), length(column_names)), list(row_names, column_names)
  )
  m
}

# Making tens of thousands of names takes as long as a fit, so the longest list is kept.
numbered <- function(prefix, count, first = 1L) {
  key <- paste(prefix, first)
  if (length(session[[key]]) < count) session[[key]] <- paste0(prefix, first - 1L + seq_len(count))
  if (length(session[[key]]) == count) session[[key]] else session[[key]][seq_len(count)]
}
