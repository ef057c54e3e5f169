# The graphical lasso.

riata_graph <- function(x, lambda = NULL, nlambda = NULL, lambda.min.ratio = NULL, weights = NULL,
                        covariance = FALSE, sample.size = NULL, standardize = TRUE,
                        penalty.factor = NULL, select = NULL, gamma = NULL, nfolds = NULL,
                        foldid = NULL, seed = NULL, thresh = NULL, maxit = NULL,
                        time.limit = NULL, threads = getOption("riata.threads"), report = NULL) {
  refuse_zeros(c("nlambda", "lambda.min.ratio", "gamma", "nfolds", "thresh", "maxit", "time.limit"))
  x <- as_design(x)
  features <- colnames(x) %||% numbered("x", ncol(x))
  reply <- call_core("graph", list(
    x = matrix_input(x), weights = number_input(weights, "weights"), covariance = covariance,
    sample_size = sample.size, features = I(features), edges = TRUE,
    factors = edge_factors(penalty.factor, ncol(x)),
    report = if (!is.null(report)) file_name(report),
    options = list(
      lambdas = number_input(lambda, "lambda"), lambda_count = nlambda,
      lambda_min_ratio = lambda.min.ratio, no_standardize = !standardize, rule = select,
      gamma = gamma, folds = nfolds, fold_of = label_input(foldid, "foldid"),
      seed = seed %||% draw_seed(), tolerance = thresh, max_iterations = maxit,
      time_limit = time.limit, threads = threads
    )
  ))
  result <- reply$result
  arrays <- reply$arrays
  if (nzchar(result$shortfall)) warn_unconverged(result$shortfall)
  along <- function(key) numbers(lapply(result$path, `[[`, key))
  structure(class = "riata_graph", compact(list(
    precision = Matrix::sparseMatrix(
      arrays$row, arrays$column, x = arrays$value, index1 = FALSE, symmetric = TRUE,
      dimnames = list(features, features)
    ),
    edges = data.frame(
      from = features[arrays$from + 1L], to = features[arrays$to + 1L],
      partial.correlation = arrays$partial_correlation
    ),
    lambda = along("lambda"), gap = along("gap"), score = numbers(result$scores),
    se = numbers(result[["se"]]), selected = result$selected + 1L,
    converged = !nzchar(result$shortfall), notes = as.character(result$notes)
  )))
}

edge_factors <- function(factors, columns) {
  if (is.null(factors)) {
    return(NULL)
  }
  factors <- as.matrix(factors)
  if (!all(dim(factors) == columns) || !isSymmetric(unname(factors))) {
    refuse("penalty.factor must be a symmetric matrix with a row for each column of x")
  }
  cells <- which(upper.tri(factors) & (is.na(factors) | factors != 1), arr.ind = TRUE)
  list(
    rows = listed(cells[, 1L] - 1L), columns = listed(cells[, 2L] - 1L),
    values = number_input(factors[cells], "penalty.factor")
  )
}

print.riata_graph <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  cat(sprintf(
    "%d edges among %d variables at lambda %s. %s: the largest gap is %.1e.\n\n",
    nrow(x$edges), nrow(x$precision), format(x$lambda[x$selected], digits = digits),
    if (x$converged) "Converged" else "NOT converged", max(x$gap)
  ))
  strongest <- utils::head(x$edges[order(-abs(x$edges$partial.correlation)), ], 10L)
  if (nrow(strongest) > 0L) print(strongest, digits = digits, row.names = FALSE, ...)
  print_notes(x$notes)
  invisible(x)
}
