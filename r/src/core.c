#include "core.h"

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

struct core core;

static pid_t loader;
static sigset_t usual_mask;

/* A handler must not run on one of Go's small stacks, and R's for Ctrl-C would. Go's
 * threads keep the mask that they were started under, so it only ever runs in R's own code. */
void hold_interrupts(void) {
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGINT);
    pthread_sigmask(SIG_BLOCK, &held, &usual_mask);
}

void allow_interrupts(void) { pthread_sigmask(SIG_SETMASK, &usual_mask, NULL); }

/* Go never blocks the signals that mclapply and Rprof handle, so those get the signal stack. */
static void use_signal_stack(int number) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0 && !(action.sa_flags & SA_ONSTACK) &&
        action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN) {
        action.sa_flags |= SA_ONSTACK;
        sigaction(number, &action, NULL);
    }
}

static void open_library(const char *path) {
    hold_interrupts();
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    allow_interrupts();
    if (!library) Rf_error("the core of riata cannot be loaded: %s", dlerror());
#define CORE_FIND(name) \
    if (!(*(void **)&core.name = dlsym(library, "riata_" #name))) Rf_error("%s lacks riata_" #name, path);
    CORE_FUNCTIONS(CORE_FIND)
    hold_interrupts();
    int version = core.version();
    allow_interrupts();
    if (version != RIATA_VERSION) Rf_error("%s is from another version of riata; restart R", path);
    loader = getpid();
}

SEXP load_core(SEXP path) {
    if (!loader) open_library(R_ExpandFileName(Rf_translateChar(Rf_asChar(path))));
    use_signal_stack(SIGCHLD);
    use_signal_stack(SIGPROF);
    return Rf_ScalarLogical(loader == getpid());
}
