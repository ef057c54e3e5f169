# Paths and validation curves, in base graphics.

# Draws with the arguments in `own`, unless the user's replace them.
draw <- function(what, own, ...) do.call(what, utils::modifyList(own, list(...)))

mark_counts <- function(position, counts) {
  ticks <- graphics::axTicks(1L)
  nearest <- vapply(ticks, function(tick) which.min(abs(position - tick)), 0L)
  graphics::axis(3L, ticks, counts[nearest])
}

draw_path <- function(beta, position, xlab, ylab, label, ...) {
  used <- sort(unique(beta@i)) + 1L
  if (length(used) == 0L) {
    return(caution("every coefficient is 0, so there is no path to draw"))
  }
  paths <- t(as.matrix(beta[used, , drop = FALSE]))
  draw(graphics::matplot, list(x = position, y = paths, type = "l", lty = 1L, xlab = xlab,
                               ylab = ylab), ...)
  mark_counts(position, diff(beta@p))
  last <- max(which(is.finite(position)))
  side <- if (position[last] < position[1L]) 2L else 4L
  if (label) graphics::text(position[last], paths[last, ], used, cex = 0.6, pos = side, xpd = NA)
}

draw_curves <- function(position, curves, counts, chosen, xlab, ylab, ...) {
  reach <- range(lapply(curves, `[`, c("cvlo", "cvup")), finite = TRUE)
  draw(graphics::plot, list(x = position, y = curves[[1L]]$cvm, type = "n", ylim = reach,
                            xlab = xlab, ylab = ylab), ...)
  colours <- grDevices::hcl.colors(length(curves), "Dark 3")
  for (curve in curves) graphics::segments(position, curve$cvlo, y1 = curve$cvup, col = "grey80")
  graphics::matpoints(position, do.call(cbind, lapply(curves, `[[`, "cvm")), pch = 20L,
                      col = colours)
  if (length(curves) > 1L) {
    graphics::legend("top", names(curves), pch = 20L, col = colours, bty = "n")
  }
  graphics::abline(v = position[chosen], lty = 3L)
  mark_counts(position, counts)
}

plot.riata_glmnet <- function(x, xvar = c("norm", "lambda", "dev"), label = FALSE,
                              type.coef = c("coef", "2norm"), gamma = 1, ...) {
  beta <- coef.riata_glmnet(x, gamma = gamma)
  beta <- lapply(if (is.list(beta)) beta else list(beta), function(m) {
    if (is.null(x$a0)) m else m[-1L, , drop = FALSE]
  })
  xvar <- match.arg(xvar)
  position <- switch(xvar,
    norm = Reduce(`+`, lapply(beta, function(m) Matrix::colSums(abs(m)))),
    lambda = log(x$lambda),
    dev = x$dev.ratio
  )
  xlab <- c(norm = "L1 norm", lambda = "Log lambda", dev = "Share of deviance explained")[[xvar]]
  if (match.arg(type.coef) == "2norm" && is.list(x$beta)) {
    beta <- list("2-norm over the outputs" = sqrt(Reduce(`+`, lapply(beta, `^`, 2))))
  }
  for (k in seq_along(beta)) {
    ylab <- paste(c("Coefficients", names(beta)[k]), collapse = ": ")
    draw_path(beta[[k]], position, xlab, ylab, label, ...)
  }
  invisible()
}

plot.riata_cv_glmnet <- function(x, sign.lambda = 1, se.bands = TRUE, ...) {
  curves <- x$relaxed$statlist %||% list(x)
  if (!se.bands) curves <- lapply(curves, function(v) replace(v, c("cvlo", "cvup"), list(v$cvm)))
  xlab <- if (sign.lambda < 0) "-Log lambda" else "Log lambda"
  chosen <- (x$relaxed %||% x)$index[, "Lambda"]
  draw_curves(sign.lambda * log(x$lambda), curves, x$nzero, chosen, xlab, unname(x$name), ...)
  invisible()
}

plot.riata <- function(x, which = if (is.null(x$cv)) "path" else "cv", label = FALSE, ...) {
  position <- log(x$lambda)
  if (match.arg(which, c("path", "cv")) == "path") {
    for (k in seq_along(beta_list(x))) {
      ylab <- paste(c("Coefficients", if (is.list(x$beta)) names(x$beta)[k]), collapse = ": ")
      draw_path(beta_list(x)[[k]], position, "Log lambda", ylab, label, ...)
      if (grDevices::dev.cur() > 1L) graphics::abline(v = position[x$selected], lty = 3L)
    }
  } else if (is.null(x$cv)) {
    refuse("this model was not cross-validated")
  } else {
    curve <- list(cvm = x$cv$mean, cvlo = x$cv$mean - x$cv$se, cvup = x$cv$mean + x$cv$se)
    draw_curves(position, list(curve), x$df, x$selected, "Log lambda", x$cv$measure, ...)
  }
  invisible()
}
