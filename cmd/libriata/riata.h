/* The C interface of Riata, for fronts in other languages.
 * docs/c-interface.md describes the operations and their requests. */
#ifndef RIATA_H
#define RIATA_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The version that this header describes. It changes only when a client written
 * for the last one could break: new operations and keys leave it as it is. */
#define RIATA_VERSION 1

/* One run of an operation. Any thread may use it, and several may run at once.
 * The functions take a closed call for one that is done and has no reply. */
typedef uintptr_t riata_call;

/* Returns the RIATA_VERSION of the library. */
int riata_version(void);

/* Opens a call, which riata_close must end. Its errors and notes name settings
 * as the front does: "go", "program", "python" or "r". */
riata_call riata_open(const char *front);

/* Before riata_start, gives the array at a path of the request, such as
 * "data.y", in place of a JSON list. The type is "float64", "float32", "int64",
 * "int32", "bool" (one byte) or "uint8". The memory is borrowed until riata_close,
 * and never written. A fault in the arguments becomes the call's reply. */
void riata_lend(riata_call call, const char *path, const char *type, const void *data, size_t count);

/* Starts an operation on a JSON request, in the library's own threads. A call
 * starts once. */
void riata_start(riata_call call, const char *operation, const char *request);

/* Does as riata_start, but on the calling thread, which saves a brief operation
 * two changes of thread. One that outlasts the milliseconds is canceled. */
void riata_run(riata_call call, const char *operation, const char *request, int milliseconds);

/* Waits for at most that many milliseconds, or without limit if they are
 * negative. Returns 1 if the call is done, and otherwise 0. */
int riata_wait(riata_call call, int milliseconds);

/* Returns the share of the work that is done, from 0 to 1. */
double riata_progress(riata_call call);

/* Asks the operation to stop soon, with an error of the kind "canceled". */
void riata_cancel(riata_call call);

/* Returns the JSON reply, which lasts until riata_close, or NULL if the call is
 * not done. */
const char *riata_reply(riata_call call);

/* Copies one of the reply's arrays into count elements of the given type.
 * Returns 0, or -1 if there is no such array, its length is not count, or the
 * type cannot hold its values exactly. */
int riata_take(riata_call call, const char *name, const char *type, void *to, size_t count);

/* Cancels the operation, waits until it has stopped, and frees the call. */
void riata_close(riata_call call);

#ifdef __cplusplus
}
#endif

#endif
