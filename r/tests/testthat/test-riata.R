table <- data.frame(
  x[, 1:4], kind = classes, wet = x[, 5] > 0, town = c("Ayr", "Bâle", 'say "hi"')[folds %% 3 + 1],
  amount = y$gaussian, yes = y$binomial, count = y$poisson, time = times, event = events,
  w = weights, years = exp(offset)
)

test_that("with no penalty a formula gives glm's fit", {
  cases <- list(
    list(amount ~ X1 + log(abs(X2)) + kind + wet + town, gaussian()),
    list(yes ~ poly(X1, 2) + kind * X2, binomial()),
    list(amount ~ town * X1 + wet:X2, gaussian()),
    list(amount ~ 0 + town + X1 + X1:kind + poly(X2, 2), gaussian()),
    list(cbind(count, 3) ~ X1 + X2, binomial()),
    list(count ~ X1 + X3:X4 + offset(log(years)), poisson()),
    list(amount ~ 0 + X1 + X2, gaussian()),
    list(count + 1 ~ X1, Gamma("log"))
  )
  for (case in cases) {
    model <- `environment<-`(case[[1]], environment())
    ours <- riata(model, table, family = case[[2]], lambda = 0, weights = ceiling(w),
                  subset = X4 < 3)
    want <- glm(model, case[[2]], table, weights = ceiling(w), subset = X4 < 3, epsilon = 1e-14)
    new <- table[c(9, 4), ]
    expect_near(predict(ours, new), predict(want, new, type = "response"))
    expect_near(predict(ours, new, type = "link"), predict(want, new))
  }
  rates <- riata(count ~ X1, table, family = "poisson", exposure = years, lambda = 0)
  want <- glm(count ~ X1, poisson, table, offset = log(years))
  expect_near(coef(rates), coef(want))
  expect_near(predict(rates, table), fitted(want))
})

test_that("a Cox formula gives coxph's fit and curves", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  model <- survival::Surv(time, event) ~ X1 + X2 + strata(wet)
  ours <- riata(model, table, family = "cox", lambda = 0)
  want <- survival::coxph(model, table)
  expect_near(coef(ours), coef(want))
  curves <- summary(survival::survfit(want, table[1:3, ]), times = c(5, 20))$surv
  expect_near(c(t(predict(ours, table[1:3, ], type = "survival", times = c(5, 20)))), curves)
})

test_that("strata are known however they are written, and whichever rows are predicted", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  ours <- riata(survival::Surv(time, event) ~ X1 + survival::strata(wet, town), table,
                family = "cox", lambda = 0)
  want <- survival::coxph(survival::Surv(time, event) ~ X1 + strata(wet, town), table)
  expect_near(coef(ours), coef(want))
  curves <- function(rows) predict(ours, rows, type = "survival", times = 5)[, 1]
  expect_identical(curves(table[table$town == "Ayr", ]), curves(table)[table$town == "Ayr"])
  expect_error(riata(survival::Surv(time, event) ~ X1 + cluster(count), table, family = "cox"),
               "fold.by")
})

test_that("new rows may have a new level, or their columns in another order", {
  fit <- riata(amount ~ poly(X1, 2) + kind, table, lambda = 0.01)
  expect_warning(predict(fit, transform(table, kind = "d")), "has not seen")
  named <- `colnames<-`(x, letters[1:12])
  fit <- riata(named, y$gaussian, lambda = 0.1)
  expect_identical(predict(fit, named[, c(2:12, 1)]), predict(fit, named))
})

test_that("classes are weighed by name, or balanced", {
  fit <- function(...) coef(riata(x, y$binomial, family = "binomial", lambda = 0.02, ...))
  expect_near(fit(class.weights = c(yes = 3)), fit(weights = ifelse(y$binomial == "yes", 3, 1)))
  expect_near(fit(class.weights = "balanced"), fit(weights = 1 / tabulate(y$binomial)[y$binomial]))
  expect_error(fit(class.weights = c(maybe = 2)), "some of no, yes")
  expect_error(riata(x, y$poisson, class.weights = "balanced"), "a response of classes")
})

test_that("folds take labels of any size, and times that have an order", {
  scores <- function(...) riata(x, y$gaussian, lambda = c(1, 0.1), seed = 1, ...)$cv$mean
  expect_identical(scores(fold.by = times + 1e15), scores(fold.by = times))
  expect_identical(scores(fold.time = as.Date("2020-01-01") + times), scores(fold.time = times))
  expect_error(scores(fold.time = as.character(times)), "text has no order")
})

test_that("a setting of 0 is not taken for the default, nor a factor for its codes", {
  expect_error(riata(x, y$gaussian, family = "quantile", quantile = 0), "quantile cannot be 0")
  expect_error(riata(x, y$gaussian, dfmax = 0), "dfmax cannot be 0")
  expect_error(riata_infer(x, y$gaussian, false.picks = 0), "false.picks cannot be 0")
  expect_error(riata_graph(x, gamma = 0), "gamma cannot be 0")
  expect_error(riata(x, y$gaussian, penalty.factor = factor(12:1)), "must be numbers")
})

test_that("the matrix form is glmnet's lasso, and chooses as cv.glmnet does", {
  lambda <- c(0.3, 0.1, 0.03, 0.01)
  for (family in c("gaussian", "binomial", "multinomial", "mgaussian")) {
    ours <- riata(sparse, y[[family]], family = sub("^mg", "g", family), lambda = lambda,
                  foldid = folds, select = "1se")
    want <- theirs("cv.glmnet", sparse, y[[family]], family = family, lambda = lambda,
                   foldid = folds)
    expect_near(ours$cv$mean, want$cvm)
    expect_identical(ours$lambda[ours$selected], want$lambda.1se)
    expect_identical(ours$cv[c("lambda.min", "lambda.1se")], want[c("lambda.min", "lambda.1se")])
    expect_identical(ours$cv$index, want$index[, "Lambda"])
    expect_near(predict(ours, x, "lambda.min"),
                drop(predict(want, x, "lambda.min", type = "response")))
  }
  ours <- riata(x, y$binomial, family = "binomial", lambda = 0.05)
  expect_identical(predict(ours, x, type = "class") == "yes", predict(ours, x) > 0.5)
})

test_that("every penalty and family is reached, with its certificate", {
  for (penalty in c("ridge", "enet", "adaptive", "garrote", "group", "sparse-group",
                    "mcp", "scad")) {
    fit <- riata(amount ~ poly(X1, 3) + X2 + kind, table, penalty = penalty, nfolds = 3)
    expect_identical(fit$penalty, penalty)
    expect_lte(max(fit$gap), 1e-7)
  }
  for (family in c("gamma", "tweedie", "negbin", "huber", "quantile")) {
    fit <- riata(x, y$poisson + 1, family = family, select = "none", nlambda = 5)
    expect_identical(fit[c("family", "certificate")],
                     list(family = family, certificate = "duality gap"))
    expect_error(coef(fit), "s must be")
  }
  grouped <- riata(amount ~ poly(X1, 3) + X2 + kind, table, penalty = "group", select = "none")
  powers <- as.matrix(grouped$beta[grep("poly", rownames(grouped$beta)), ])
  expect_setequal(colSums(powers != 0), c(0, 3))
  tried <- riata(x, y$gaussian, penalty = "enet", alpha = c(0.3, 0.9), nested = TRUE, nfolds = 3)
  expect_true(tried$parameters$alpha %in% c(0.3, 0.9))
  expect_output(print(tried), "Nested mse.*x1")
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(tried))
  expect_silent(plot(tried, "path"))
})

test_that("settings go by name, and set.seed fixes the folds", {
  fit <- riata(amount ~ X1 + X2 + kind, table, lambda = 100, penalty.factor = c(X2 = 0))
  expect_near(coef(fit)[c("(Intercept)", "X2")], coef(lm(amount ~ X2, table)))
  scores <- lapply(c(1, 1, 2), function(seed) {
    set.seed(seed)
    riata(x, y$gaussian)$cv$mean
  })
  expect_identical(scores[[1]], scores[[2]])
  expect_false(identical(scores[[1]], scores[[3]]))
})

test_that("missing values are accounted for", {
  gaps <- table
  gaps$X1[2] <- NA
  gaps$amount[5] <- NA
  fit <- riata(amount ~ X1 + X2, gaps, lambda = 0)
  expect_match(toString(fit$notes), "left out 1 of the 150 rows.*median")
  dropped <- riata(amount ~ X1 + X2, gaps, lambda = 0, missing = "drop")
  expect_near(coef(dropped), coef(lm(amount ~ X1 + X2, gaps)))
  expect_error(riata(amount ~ X1, gaps[-5, ], missing = "error"), "row 2")
  expect_warning(expect_length(predict(fit, gaps), rows), "median")
})

test_that("faults are conditions in R's words, and a fit that falls short says so", {
  expect_error(riata(x, y$gaussian, nfold = 3), "no argument nfold", class = "riata_error")
  expect_error(riata(x, y$gaussian, penalty = "mcp", gamma = 0.5), "^gamma")
  expect_error(riata(x, y$gaussian, family = "normal"), "one of gaussian")
  expect_error(riata(x, -y$poisson - 1, family = "poisson"), "y, row 1:",
               class = "riata_data_error")
  expect_error(riata(x, y$gaussian, lambda = 1, nlambda = 3), "^nlambda.*lambda and bound")
  expect_error(riata_load(tempfile()), class = "riata_no_file_error")
  expect_warning(
    fit <- riata(x, y$binomial, family = "binomial", lambda = 1e-3, maxit = 1),
    class = "riata_convergence_warning"
  )
  expect_output(print(fit), "NOT converged")
})

test_that("models are saved, loaded and reported", {
  file <- tempfile()
  fit <- riata(kind ~ X1 + X2 + town + wet, table, family = "multinomial", nfolds = 3)
  riata_save(fit, file)
  expect_identical(predict(riata_load(file), rev(table)), predict(fit, table))
  riata_report(fit, file)
  expect_match(paste(readLines(file), collapse = ""), "<svg.*X1")
  expect_error(riata_report(fit, file.path(file, "under")), class = "riata_file_error")
  several <- riata(x, y$mgaussian, lambda = 0.1)
  riata_save(several, file)
  expect_identical(coef(riata_load(file)), coef(several))
})

test_that("inference gives glm's standard errors, and finds the real predictors", {
  ours <- riata_infer(yes ~ X1 + X2 + kind, table, family = "binomial", method = "classical")
  want <- coef(summary(glm(yes ~ X1 + X2 + kind, binomial, table, epsilon = 1e-14)))
  expect_near(ours$table$se[!is.na(ours$table$se)], unname(want[-1, 2]))
  stable <- riata_infer(x, 5 * x[, 3] + y$gaussian)
  expect_true(stable$table$selected[3])
  expect_output(print(stable), "x3")
  for (found in list(ours, stable, riata_infer(x, weights, method = "debiased"))) {
    file <- tempfile()
    riata_report(found, file)
    expect_match(paste(readLines(file), collapse = ""), "<svg")
  }
})

test_that("a network is glasso's", {
  skip_if_not_installed("glasso")
  factors <- replace(matrix(1, 12, 12), cbind(1:2, 2:1), 0)
  file <- tempfile()
  ours <- riata_graph(x, 0.1, penalty.factor = factors, report = file)
  want <- glasso::glasso(cor(x), 0.1 * factors, thr = 1e-12, penalize.diagonal = FALSE)$wi
  expect_near(unname(as.matrix(ours$precision)), want)
  cells <- sapply(ours$edges[c("from", "to")], match, paste0("x", 1:12))
  expect_near(ours$edges$partial.correlation, -cov2cor(want)[cells])
  expect_output(print(ours), paste(sum(want[upper.tri(want)] != 0), "edges among 12"))
  expect_gt(file.size(file), 1000)
  validated <- lapply(c(1, 1, 2), function(seed) {
    riata_graph(x, c(0.3, 0.1), select = "1se", seed = seed, time.limit = 600)$se
  })
  expect_identical(validated[[1]], validated[[2]])
  expect_false(identical(validated[[1]], validated[[3]]))
})

test_that("genotypes are fitted as the matrix of their counts", {
  set.seed(3)
  copies <- matrix(rbinom(80 * 30, 2, 0.3), 80, dimnames = list(NULL, paste0("v", 1:30)))
  people <- data.frame(FID = "f", IID = 1:80, age = runif(80), height = copies[, 7] + rnorm(80))
  files <- paste0(tempfile(), c(".bed", ".bim", ".fam", ".pheno"))
  writeBin(as.raw(c(0x6c, 0x1b, 1, colSums(matrix(c(3, 2, 0)[copies + 1], 4) * 4^(0:3)))), files[1])
  writeLines(paste(1, colnames(copies), 0, 1:30, "A", "G"), files[2])
  writeLines(paste("f", 1:80, 0, 0, 1, -9), files[3])
  write.table(people[80:1, ], files[4], row.names = FALSE, quote = FALSE)

  ours <- riata_genotypes(files[1], "height", files[4], "age", lambda = 0.05)
  design <- cbind(age = people$age, copies)
  want <- riata(design, people$height, lambda = 0.05, penalty.factor = c(age = 0))
  expect_near(coef(ours), coef(want))
  expect_near(predict(ours, files[1], pheno = files[4]), predict(want, design))
  by_time <- riata_genotypes(files[1], "height", files[4], lambda = 0.05, fold.time = "age")
  expect_near(by_time$cv$mean,
              riata(copies, people$height, lambda = 0.05, fold.time = people$age)$cv$mean)
  expect_error(riata_genotypes(files[1], "height", files[4], select = "none", fold.by = "age"),
               "takes no folds")
  scores <- read.delim(riata_save_scores(ours, tempfile()))
  expect_near(scores$WEIGHT, unname(coef(want)[scores$ID]))
})
