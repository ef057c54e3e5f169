# Strata and survival curves for glmnet()'s Cox models. The curves are those of package survival.

stratifySurv <- function(y, strata = rep(1, NROW(y))) {
  if (!inherits(y, "Surv")) refuse("y must be a Surv object", kind = "data")
  if (length(strata) != NROW(y)) {
    refuse("there are %d strata for %d rows", length(strata), NROW(y), kind = "data")
  }
  structure(y, strata = strata, class = union(c("riata_strata", "stratifySurv"), class(y)))
}

unstratified <- function(y) structure(y, strata = NULL, class = "Surv")

`[.riata_strata` <- function(x, i, j, drop = FALSE) {
  if (!missing(j)) {
    return(unclass(x)[i, j, drop = missing(drop) || drop])
  }
  if (missing(i)) i <- TRUE
  stratifySurv(unstratified(x)[i, ], attr(x, "strata")[i])
}

survfit.riata_glmnet <- function(formula, s = NULL, x, y, weights = NULL, offset = NULL,
                                 newx = NULL, newoffset = NULL, newstrata = NULL, ...) {
  if (!inherits(formula, "coxnet")) refuse("only the cox family has survival curves")
  lacking <- c(
    x = missing(x), y = missing(y), weights = formula$settings$weighted && is.null(weights),
    offset = formula$offset && is.null(offset),
    newstrata = !missing(y) && !is.null(attr(y, "strata")) && !is.null(newx) && is.null(newstrata)
  )
  if (any(lacking)) refuse("the baseline hazard needs %s", toString(names(lacking)[lacking]))
  links <- predict.riata_glmnet(formula, x, s, newoffset = offset)
  new_links <- if (!is.null(newx)) predict.riata_glmnet(formula, newx, s, newoffset = newoffset)
  call <- match.call()
  curves <- lapply(seq_len(ncol(links)), function(k) {
    model <- fixed_cox_model(y, links[, k], weights)
    curve <- if (is.null(newx)) {
      survival::survfit(model, se.fit = FALSE, ...)
    } else {
      rows <- data.frame(link = new_links[, k], row.names = rownames(new_links))
      rows$stratum <- newstrata
      survival::survfit(model, newdata = rows, se.fit = FALSE, ...)
    }
    replace(curve, "call", list(call))
  })
  if (length(curves) == 1L) curves[[1L]] else curves
}

# Returns the model of package survival in which the linear predictor has coefficient 1.
fixed_cox_model <- function(y, link, weights) {
  times <- if (inherits(y, "Surv")) unstratified(y) else survival::Surv(y[, "time"], y[, "status"])
  rows <- list2env(
    list(times = times, link = link, stratum = attr(y, "strata")),
    parent = asNamespace("survival")
  )
  model <- if (is.null(rows$stratum)) "times ~ link" else "times ~ link + strata(stratum)"
  call <- list(stats::as.formula(model, rows), weights = weights, init = 1, iter.max = 0L)
  do.call(survival::coxph, c(compact(call), model = TRUE), envir = rows)
}

survfit.riata_cv_glmnet <- function(formula, s = c("lambda.1se", "lambda.min"), ...) {
  survfit.riata_glmnet(formula$glmnet.fit, s = unname(chosen_value(formula, s, "lambda")), ...)
}
