# The record may only gain lines. To add to it, run RIATA_RECORD=1 make test-r.

interface <- function(x, y) {
  space <- asNamespace("riata")
  methods <- getNamespaceInfo(space, "S3methods")
  arguments <- function(name, ordered = TRUE) {
    given <- formals(get(name, space))
    place <- if (ordered) replace(seq_along(given), cumsum(names(given) == "...") > 0, "") else ""
    trimws(paste(name, names(given), place, vapply(given, deparse1, "")))
  }
  fields <- function(object) paste0(class(object)[1], "$", names(object))
  validated <- cv.glmnet(x, y$multinomial, family = "multinomial", relax = TRUE, keep = TRUE,
                         nlambda = 5)
  fit <- riata(yes ~ u, data.frame(yes = y$binomial, u = x[, 1]), family = "binomial")
  tests <- riata_infer(x, y$gaussian, method = "classical")
  network <- riata_graph(x, select = "min")
  sort(method = "radix", unique(unlist(c(
    lapply(c(getNamespaceExports(space), paste0(methods[, 1], ".", methods[, 2])), arguments),
    lapply(c("model_settings", "pose_matrix", "pose_formula"), arguments, FALSE),
    lapply(list(validated, validated$glmnet.fit, fit, tests, network), fields),
    paste0("riata$cv$", names(fit$cv)), paste0("riata_inference$table$", names(tests$table)),
    paste0("riata_graph$edges$", names(network$edges)), fields(riata_infer(x, y$gaussian))
  ))))
}

test_that("the interface is as recorded", {
  found <- interface(x, y)
  if (nzchar(Sys.getenv("RIATA_RECORD"))) {
    writeLines(sort(union(found, readLines("compat.txt")), method = "radix"), "compat.txt")
  }
  expect_identical(found, readLines("compat.txt"))
})
