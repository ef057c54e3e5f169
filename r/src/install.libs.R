# The core stays out of libs, since it is loaded on first use and never unloaded.
libraries <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
core <- file.path(R_PACKAGE_DIR, "core")
for (folder in c(libraries, core)) dir.create(folder, recursive = TRUE, showWarnings = FALSE)
stopifnot(
  file.copy(c(paste0("riata", SHLIB_EXT), Sys.glob("symbols.rds")), libraries, overwrite = TRUE),
  file.copy("core/libriata.so", core, overwrite = TRUE)
)
