# Which predictors to trust.

riata_infer <- function(x, ...) UseMethod("riata_infer")

riata_infer.default <- function(x, y, ..., method = NULL, false.picks = NULL, splits = NULL,
                                level = NULL, adjust = NULL) {
  infer_from(pose_matrix(x, y, ...), method, false.picks, splits, level, adjust)
}

riata_infer.formula <- function(formula, data = NULL, ..., method = NULL, false.picks = NULL,
                                splits = NULL, level = NULL, adjust = NULL) {
  infer_from(pose_formula(formula, data, ...), method, false.picks, splits, level, adjust)
}

infer_from <- function(problem, method, false.picks, splits, level, adjust) {
  refuse_zeros(c("false.picks", "splits", "level"))
  how <- list(
    method = method, false_picks = false.picks, splits = splits, level = level, adjustment = adjust
  )
  reply <- call_core("infer", c(problem$request, list(how = how)), problem$trace)$result
  found <- reply$result
  if (!found$converged) warn_unconverged("some fits missed thresh, so the promise may not hold")
  evidence <- found[c("frequency", "estimate", "se", "lower", "upper", "p", "p_adjusted")]
  names(evidence) <- chartr("_", ".", names(evidence))
  table <- data.frame(feature = as.character(reply$features), lapply(compact(evidence), numbers))
  table$selected <- seq_len(nrow(table)) %in% (unlist(found$selected) + 1L)
  structure(class = "riata_inference", compact(list(
    method = found$method, table = table, promise = found$promise, assumption = found$assumption,
    threshold = found$threshold, intercept = unlist(found$intercept), converged = found$converged,
    notes = c(problem$notes, as.character(found$notes)),
    reply = list(result = without_empty_lists(found), features = reply$features)
  )))
}

# An empty list would go back to the core as an object.
without_empty_lists <- function(result) result[lengths(result) > 0L]

print.riata_inference <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  table <- x$table
  if (any(table$selected)) {
    print(table[table$selected, -ncol(table)], digits = digits, row.names = FALSE, ...)
  } else {
    cat("No predictor can be trusted.\n")
  }
  writeLines(c("", strwrap(c(x$promise, x$assumption))))
  print_notes(x$notes)
  invisible(x)
}
