# Runs the manual's R code from the root of a clone, and has the program read the model it saves.
page <- paste(unlist(lapply(Sys.glob("docs/*.md"), readLines)), collapse = "\n")
blocks <- regmatches(page, gregexpr("(?s)(?<=```r\n).*?(?=```)", page, perl = TRUE))[[1L]]
stopifnot(length(blocks) > 0L)

folder <- tempfile()
dir.create(folder)
stopifnot(
  file.copy("examples", folder, recursive = TRUE),
  system2("go", c("build", "-o", folder, "./cmd/riata")) == 0L
)
setwd(folder)
pdf(NULL)
invisible(capture.output(source(exprs = parse(text = blocks), print.eval = TRUE)))

scores <- system2("./riata", c("predict", "model.json", "examples/diabetes.csv"), stdout = TRUE)
stopifnot(all.equal(read.csv(text = scores)$prediction, unname(predict(fit, diabetes))))
