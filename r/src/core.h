/* The Go core, which is loaded on first use so that a process may fork until then. */
#ifndef CORE_H
#define CORE_H

#define R_NO_REMAP
#include <Rinternals.h>

#include "riata.h"

#define CORE_FUNCTIONS(X) X(version) X(open) X(lend) X(start) X(wait) X(progress) X(reply) X(take) X(close)

#define CORE_FIELD(name) __typeof__(riata_##name) *name;
extern struct core {
    CORE_FUNCTIONS(CORE_FIELD)
} core;

/* Loads the core if need be. Returns FALSE in a forked child, where Go's threads are gone. */
SEXP load_core(SEXP path);

/* Every use of the core lies between these, with nothing that could raise an R error. */
void hold_interrupts(void);
void allow_interrupts(void);

/* Returns a request as JSON that lasts until .Call returns, and lends the call its arrays. */
const char *encode_request(riata_call call, SEXP request);

#endif
