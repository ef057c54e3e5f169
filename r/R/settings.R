# The settings that riata() and riata_infer() share, and the requests that they make.

# The dots come first so that no name is matched in part.
model_settings <- function(..., family = "gaussian", penalty = NULL, alpha = NULL, gamma = NULL,
                           relax = NULL, groups = NULL, orthonormalize = NULL, group.classes = NULL,
                           penalty.factor = NULL, lower.limits = NULL, upper.limits = NULL,
                           ties = NULL, power = NULL, theta = NULL, delta = NULL, quantile = NULL,
                           intercept = TRUE, standardize = TRUE, lambda = NULL, nlambda = NULL,
                           lambda.min.ratio = NULL, bound = NULL, scaling = NULL, dfmax = NULL,
                           screen = NULL, select = NULL, type.measure = NULL, nfolds = NULL,
                           repeats = NULL, nested = NULL, leave.one.out = NULL, solver = NULL,
                           thresh = NULL, maxit = NULL, time.limit = NULL,
                           threads = getOption("riata.threads"), seed = draw_seed(),
                           class.weights = NULL, trace.it = FALSE) {
  refuse_others(...)
  refuse_zeros(c(
    "gamma", "power", "theta", "delta", "quantile", "nlambda", "lambda.min.ratio", "dfmax",
    "screen", "nfolds", "repeats", "thresh", "maxit", "time.limit"
  ))
  one <- function(values) if (length(values) == 1L) values
  several <- function(values) if (length(values) > 1L) values
  options <- list(
    penalty = penalty, alpha = one(alpha), gamma = one(gamma), relax = one(relax),
    orthonormalize = orthonormalize, group_classes = group.classes, ties = ties, power = power,
    theta = theta, delta = delta, quantile = quantile, no_intercept = !intercept,
    no_standardize = !standardize, lambdas = number_input(lambda, "lambda"), lambda_count = nlambda,
    lambda_min_ratio = lambda.min.ratio, bound = bound, scaling = scaling, max_features = dfmax,
    screen = screen, solver = solver, tolerance = thresh, max_iterations = maxit,
    time_limit = time.limit, threads = threads, seed = seed
  )
  family <- if (is.character(family)) list(family = family) else read_family(family)
  if (!is.null(groups)) groups <- stats::setNames(as.integer(as.factor(groups)), names(groups))
  list(
    options = utils::modifyList(family, compact(options)), trace = trace.it > 0,
    class_weights = class.weights,
    selection = compact(list(
      rule = select, measure = if (!is.null(type.measure)) core_measure(type.measure),
      folds = nfolds, repeats = repeats, nested = nested, leave_one_out = leave.one.out,
      alphas = several(alpha), gammas = several(gamma), relaxes = several(relax)
    )),
    by_column = compact(list(
      groups = groups, penalty_factors = named_numbers(penalty.factor, "penalty.factor"),
      lower = named_numbers(lower.limits, "lower.limits"),
      upper = named_numbers(upper.limits, "upper.limits")
    ))
  )
}

named_numbers <- function(values, name) {
  stats::setNames(as.vector(number_input(values, name)), names(values))
}

draw_seed <- function() sample.int(.Machine$integer.max, 1L)

# Reads the response as its family's kind requires.
read_response <- function(y, family) {
  if (is.null(session$targets)) {
    families <- call_core("families", list())$result
    session$targets <- unlist(lapply(families, function(f) stats::setNames(f$target, f$name)))
  }
  if (length(family) != 1L || !family %in% names(session$targets)) {
    refuse("family must be one of %s", toString(names(session$targets)))
  }
  switch(session$targets[[family]],
    numbers = if (NCOL(y) > 1L) c(read_numbers(y)["data"], targets = list(read_numbers(y)$labels)),
    "two-classes" = if (NCOL(y) == 2L) read_trials(y) else read_two_classes(y),
    classes = read_classes(y),
    survival = read_survival(y)
  ) %||% read_number(y)
}

# As for glm(), the columns are the successes and the failures.
read_trials <- function(y) {
  list(data = list(y = number_input(y[, 1L], "y"), trials = number_input(y[, 1L] + y[, 2L], "y")))
}

# `predictors` has the `x` or the `columns` of a request. `by_row` has what else goes by row.
pose_model <- function(predictors, y, name, by_row, settings) {
  response <- read_response(y, settings$options$family)
  weighing <- class_weight_input(settings$class_weights, response$labels)
  data <- c(predictors["x"], response$data, weighing)
  for (key in c("weights", "offset", "exposure")) data[[key]] <- number_input(by_row[[key]], key)
  if (!is.null(by_row$strata)) data$strata <- strata_input(by_row$strata)
  selection <- c(settings$selection, compact(list(
    fold_of = label_input(by_row$foldid, "foldid"),
    fold_by = label_input(by_row$fold.by, "fold.by"),
    fold_time = time_input(by_row$fold.time)
  )))
  named <- !vapply(settings$by_column, function(values) is.null(names(values)), NA)
  frame <- compact(list(
    columns = predictors$columns, options = predictors$options,
    named = if (any(named)) lapply(settings$by_column[named], function(values) {
      list(names = I(names(values)), values = listed(as.double(values)))
    })
  ))
  request <- list(
    data = compact(data), frame = if (length(frame) > 0L) frame, selection = selection,
    options = c(settings$options, lapply(settings$by_column[!named], listed)),
    features = if (!is.null(predictors$features)) I(predictors$features),
    targets = I(response$targets %||% name), classes = listed(response$labels)
  )
  list(request = request, trace = settings$trace)
}

pose_matrix <- function(x, y, ..., weights = NULL, offset = NULL, exposure = NULL, strata = NULL,
                        foldid = NULL, fold.by = NULL, fold.time = NULL, missing = "impute") {
  by_row <- list(
    weights = weights, offset = offset, exposure = exposure, strata = strata, foldid = foldid,
    fold.by = fold.by, fold.time = fold.time
  )
  options <- list(missing = match.arg(missing, c("impute", "error")))
  predictors <- if (is.data.frame(x)) {
    list(x = NULL, columns = column_inputs(x), options = options)
  } else {
    x <- as_design(x)
    list(x = matrix_input(x), features = colnames(x) %||% numbered("x", ncol(x)))
  }
  pose_model(predictors, y, "y", by_row, model_settings(...))
}

pose_formula <- function(formula, data = NULL, ..., subset = NULL, weights = NULL, offset = NULL,
                         exposure = NULL, foldid = NULL, fold.by = NULL, fold.time = NULL,
                         missing = "impute") {
  expressions <- compact(as.list(substitute(list(
    subset = subset, weights = weights, offset = offset, exposure = exposure, foldid = foldid,
    fold.by = fold.by, fold.time = fold.time
  )))[-1L])
  missing <- match.arg(missing, c("impute", "drop", "error"))
  frame <- formula_frame(formula, data, expressions, missing)
  recipe <- formula_recipe(frame)
  predictors <- recipe_columns(recipe, frame)
  by_row <- lapply(stats::setNames(nm = names(expressions)), function(name) {
    frame[[sprintf("(%s)", name)]]
  })
  by_row$offset <- stats::model.offset(frame)
  by_row$strata <- predictors$strata
  settings <- model_settings(...)
  if (attr(recipe$terms, "intercept") == 0L) settings$options$no_intercept <- TRUE
  if (isTRUE(grepl("group", settings$options$penalty)) && is.null(settings$by_column$groups)) {
    settings$by_column$groups <- predictors$groups
  }
  options <- list(missing = if (missing == "impute") missing else "error")
  predictors <- list(x = NULL, columns = predictors$columns, options = options)
  problem <- pose_model(predictors, frame[[1L]], names(frame)[1L], by_row, settings)
  recipe$offset <- expressions$offset
  recipe$exposure <- expressions$exposure
  c(problem, list(recipe = recipe, notes = attr(frame, "note")))
}
