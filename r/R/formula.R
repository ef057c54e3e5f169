# Turns a formula and its data into columns for the core's encoder, which the program uses too.

# Evaluates the arguments that go by row within the data, as lm() does.
formula_frame <- function(formula, data, by_row, missing) {
  terms <- stats::terms(formula, data = data)
  if (attr(terms, "response") == 0L) refuse("the formula has no response", kind = "data")
  if (length(calls_to("cluster", terms)) > 0L) {
    refuse("there is no cluster() term; fold.by keeps the rows of a cluster in one fold")
  }
  call <- c(quote(stats::model.frame), formula = terms, data = quote(data), by_row)
  frame <- eval(as.call(c(call, na.action = stats::na.pass, drop.unused.levels = TRUE)))
  known <- stats::complete.cases(if (missing == "drop") frame else frame[1L])
  if (all(known)) {
    return(frame)
  }
  if (missing == "error") {
    refuse("the response is missing in row %d", which(!known)[1L], kind = "data")
  }
  note <- sprintf("left out %d of the %d rows for missing values", sum(!known), length(known))
  frame <- frame[known, , drop = FALSE]
  if (is.factor(frame[[1L]])) frame[[1L]] <- droplevels(frame[[1L]])
  structure(frame, note = note)
}

# Returns the places of the variables that are calls to a function of package survival.
calls_to <- function(name, terms) {
  called <- function(variable) if (is.call(variable)) deparse1(variable[[1L]]) else ""
  which(vapply(attr(terms, "variables")[-1L], called, "") %in% paste0(c("", "survival::"), name))
}

# A plain variable goes to the core as it is. Any other term is `expanded` by model.matrix(), with
# levels and contrasts that prediction must reuse.
formula_recipe <- function(frame) {
  terms <- attr(frame, "terms")
  labels <- attr(terms, "term.labels")
  if (length(labels) == 0L) refuse("the formula has no predictors", kind = "data")
  uses <- attr(terms, "factors") > 0L
  variables <- names(frame)[seq_len(nrow(uses))]
  strata <- calls_to("strata", terms)
  sole <- apply(uses, 2L, function(used) if (sum(used) == 1L) which(used) else NA)
  plain <- sole %in% which(!vapply(frame, is.matrix, NA))
  recipe <- list(
    terms = stats::delete.response(terms), strata = variables[strata],
    plain = variables[setdiff(sole[plain], strata)], expanded = which(!plain)
  )
  if (length(recipe$expanded) > 0L) {
    levels <- stats::.getXlevels(terms, frame)
    needed <- variables[rowSums(uses[, recipe$expanded, drop = FALSE]) > 0L]
    recipe$levels <- levels[names(levels) %in% needed]
    recipe$unexpanded <- setdiff(names(levels), needed)
    example <- utils::head(frame, 0L)
    for (name in names(Filter(is.character, example[needed]))) {
      example[[name]] <- factor(example[[name]], levels[[name]])
    }
    recipe$contrasts <- attr(expand_terms(recipe, example), "contrasts")
  }
  recipe
}

# The core encodes the factors that no expanded term uses, whatever their levels. Here they only
# need to be factors, since that decides how the other terms are coded.
expand_terms <- function(recipe, frame) {
  for (name in recipe$unexpanded) frame[[name]] <- factor(integer(nrow(frame)), 0:1)
  stats::model.matrix(recipe$terms, frame, contrasts.arg = recipe$contrasts)
}

# Returns the `columns` of a request, and the term that each expanded one is from.
recipe_columns <- function(recipe, frame) {
  columns <- frame[recipe$plain]
  groups <- NULL
  if (length(recipe$expanded) > 0L) {
    x <- expand_terms(recipe, frame)
    kept <- attr(x, "assign") %in% recipe$expanded
    groups <- stats::setNames(attr(x, "assign"), colnames(x))[kept]
    columns <- c(columns, as.data.frame(x[, kept, drop = FALSE]))
  }
  strata <- NULL
  if (length(recipe$strata) > 0L) {
    strata <- interaction(frame[recipe$strata], sep = ", ", drop = TRUE)
    # strata() pads its labels to the longest that it sees, which other rows would change.
    levels(strata) <- gsub(" +(, |$)", "\\1", levels(strata))
  }
  list(columns = column_inputs(columns), groups = groups, strata = strata)
}

column_inputs <- function(columns) {
  unname(Map(function(name, values) {
    if (is.numeric(values)) {
      return(list(name = name, values = listed(as.double(values))))
    }
    text <- factor(if (is.factor(values)) values else as.character(values))
    list(
      name = name, values = listed(as.double(text) - 1), labels = I(levels(text)),
      categorical = is.factor(values)
    )
  }, names(columns), columns))
}
