/* The steps of a call, for bridge.R. A call's handle is a small whole number. */
#include "core.h"

#include <R_ext/Rdynload.h>

static riata_call call_of(SEXP handle) { return (riata_call)Rf_asReal(handle); }

static SEXP open_call(void) {
    hold_interrupts();
    riata_call call = core.open("r");
    allow_interrupts();
    return Rf_ScalarReal((double)call);
}

static SEXP start_call(SEXP handle, SEXP operation, SEXP request) {
    riata_call call = call_of(handle);
    const char *text = encode_request(call, request), *name = CHAR(STRING_ELT(operation, 0));
    hold_interrupts();
    core.start(call, name, text);
    allow_interrupts();
    return R_NilValue;
}

/* Returns the reply, or after a moment the share of the work that is done. */
static SEXP await_call(SEXP handle) {
    const int milliseconds = 50;
    riata_call call = call_of(handle);
    hold_interrupts();
    const char *reply = core.wait(call, milliseconds) ? core.reply(call) : NULL;
    double share = reply ? 1 : core.progress(call);
    allow_interrupts();
    R_CheckUserInterrupt();
    return reply ? Rf_ScalarString(Rf_mkCharCE(reply, CE_UTF8)) : Rf_ScalarReal(share);
}

/* Returns one of the reply's arrays, as a vector of the same type as the example. */
static SEXP take_array(SEXP handle, SEXP name, SEXP example, SEXP length) {
    riata_call call = call_of(handle);
    SEXP array = PROTECT(Rf_allocVector(TYPEOF(example), (R_xlen_t)Rf_asReal(length)));
    const char *key = CHAR(STRING_ELT(name, 0)), *type = "int32";
    void *to;
    if (TYPEOF(array) == REALSXP) {
        type = "float64", to = REAL(array);
    } else if (TYPEOF(array) == RAWSXP) {
        type = "uint8", to = RAW(array);
    } else {
        to = INTEGER(array);
    }
    hold_interrupts();
    int failed = core.take(call, key, type, to, XLENGTH(array));
    allow_interrupts();
    if (failed) Rf_error("the result's %s is too large for R", key);
    UNPROTECT(1);
    return array;
}

static SEXP close_call(SEXP handle) {
    riata_call call = call_of(handle);
    hold_interrupts();
    core.close(call);
    allow_interrupts();
    return R_NilValue;
}

void R_init_riata(DllInfo *library) {
    static const R_CallMethodDef routines[] = {
        {"load_core", (DL_FUNC)load_core, 1},
        {"open_call", (DL_FUNC)open_call, 0},
        {"start_call", (DL_FUNC)start_call, 3},
        {"await_call", (DL_FUNC)await_call, 1},
        {"take_array", (DL_FUNC)take_array, 4},
        {"close_call", (DL_FUNC)close_call, 1},
        {NULL, NULL, 0},
    };
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
