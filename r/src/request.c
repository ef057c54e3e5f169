/* Turns a list into a request. jsonlite would copy the arrays, and take longer than a small fit.
 *
 * A list with names, or an empty one, is an object, and NULL is null. A vector of one
 * element is a scalar, unless it is in I(). Any other vector of numbers is lent. */
#include "core.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    riata_call call;
    char *text;
    size_t length, capacity;
} encoder;

static void put_bytes(encoder *e, const char *bytes, size_t count) {
    if (e->length + count >= e->capacity) {
        e->capacity = 2 * (e->length + count) + 1024;
        char *larger = R_alloc(e->capacity, 1);
        e->text = memcpy(larger, e->text, e->length);
    }
    memcpy(e->text + e->length, bytes, count);
    e->text[e->length += count] = '\0';
}

static void put(encoder *e, const char *text) { put_bytes(e, text, strlen(text)); }

static void put_string(encoder *e, SEXP string) {
    put(e, "\"");
    for (const char *c = Rf_translateCharUTF8(string); *c; c++) {
        if ((unsigned char)*c < ' ' || *c == '"' || *c == '\\') {
            char escape[8];
            snprintf(escape, sizeof escape, "\\u%04x", (unsigned char)*c);
            put(e, escape);
        } else {
            put_bytes(e, c, 1);
        }
    }
    put(e, "\"");
}

/* JSON has no NA or infinity. As text they are refused, under the setting's name. */
static void put_scalar(encoder *e, SEXP value) {
    double number = Rf_asReal(value);
    char text[32] = "\"not finite\"";
    if (R_FINITE(number) && TYPEOF(value) == LGLSXP) {
        snprintf(text, sizeof text, "%s", number ? "true" : "false");
    } else if (R_FINITE(number)) {
        snprintf(text, sizeof text, "%.17g", number);
    }
    put(e, text);
}

static void lend(encoder *e, const char *path, SEXP array) {
    const void *data = DATAPTR_RO(array);
    const char *type = TYPEOF(array) == REALSXP ? "float64" : TYPEOF(array) == RAWSXP ? "uint8" : "int32";
    hold_interrupts();
    core.lend(e->call, path, type, data, XLENGTH(array));
    allow_interrupts();
    put(e, "null");
}

static void put_value(encoder *e, const char *path, SEXP value);

static void put_list(encoder *e, const char *path, SEXP list) {
    SEXP names = PROTECT(Rf_getAttrib(list, R_NamesSymbol));
    int named = names != R_NilValue || XLENGTH(list) == 0, written = 0;
    put(e, named ? "{" : "[");
    for (R_xlen_t k = 0; k < XLENGTH(list); k++) {
        if (named && VECTOR_ELT(list, k) == R_NilValue) continue;
        char inner[256];
        const char *dot = *path ? "." : "";
        put(e, written++ ? "," : "");
        if (named) {
            put_string(e, STRING_ELT(names, k));
            put(e, ":");
            snprintf(inner, sizeof inner, "%s%s%s", path, dot, CHAR(STRING_ELT(names, k)));
        } else {
            snprintf(inner, sizeof inner, "%s%s%ld", path, dot, (long)k);
        }
        put_value(e, inner, VECTOR_ELT(list, k));
    }
    put(e, named ? "}" : "]");
    UNPROTECT(1);
}

static void put_value(encoder *e, const char *path, SEXP value) {
    int scalar = Rf_xlength(value) == 1 && !Rf_inherits(value, "AsIs");
    switch (TYPEOF(value)) {
    case NILSXP:
        put(e, "null");
        break;
    case VECSXP:
        put_list(e, path, value);
        break;
    case STRSXP:
        put(e, scalar ? "" : "[");
        for (R_xlen_t k = 0; k < XLENGTH(value); k++) {
            put(e, k ? "," : "");
            put_string(e, STRING_ELT(value, k));
        }
        put(e, scalar ? "" : "]");
        break;
    case LGLSXP:
    case INTSXP:
    case REALSXP:
    case RAWSXP:
        if (scalar) {
            put_scalar(e, value);
        } else {
            lend(e, path, value);
        }
        break;
    default:
        Rf_error("%s cannot be of type %s", path, Rf_type2char(TYPEOF(value)));
    }
}

const char *encode_request(riata_call call, SEXP request) {
    encoder e = {call, "", 0, 0};
    put_value(&e, "", request);
    return e.text;
}
