# Makes one call of the core for a forked process, given the files of its request and reply.
files <- commandArgs(trailingOnly = TRUE)
job <- readRDS(files[1L])
.libPaths(job$libraries)
home <- find.package("riata")

# Loading the namespace would load Matrix, which takes far longer than most fits.
routines <- getDLLRegisteredRoutines(library.dynam("riata", "riata", dirname(home)))$.Call
names(routines) <- paste0("C_", names(routines))
environment(job$exchange) <- list2env(unclass(routines))
invisible(.Call(routines$C_load_core, file.path(home, "core", "libriata.so")))
saveRDS(do.call(job$exchange, job$call), files[2L], compress = FALSE)
