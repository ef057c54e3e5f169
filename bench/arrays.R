# Reads x and y from the files that the command line names.

# Reads a version 1 .npy file of doubles or integers: a vector, or a column-major matrix.
read_npy <- function(file) {
  on.exit(close(file))
  readBin(file, "raw", 8)
  header <- rawToChar(readBin(file, "raw", readBin(file, "integer", size = 2)))
  shape <- as.numeric(strsplit(sub(".*\\((.*)\\).*", "\\1", header), ",")[[1]])
  type <- if (grepl("<f8", header)) "double" else "integer"
  values <- readBin(file, type, prod(shape), size = if (grepl("<i4", header)) 4 else 8)
  if (length(shape) == 2) dim(values) <- shape
  values
}

# Reads a CSC matrix that SciPy saved.
read_npz <- function(path) {
  part <- function(name) read_npy(unz(path, paste0(name, ".npy"), "rb"))
  sparseMatrix(i = part("indices"), p = part("indptr"), x = part("data"), dims = part("shape"), index1 = FALSE)
}

files <- commandArgs(TRUE)
x <- if (endsWith(files[1], ".npz")) read_npz(files[1]) else read_npy(file(files[1], "rb"))
y <- read_npy(file(files[2], "rb"))

clocks <- function() c(as.numeric(Sys.time()), sum(proc.time()[1:2]))
