/* Fits a lasso of two orthogonal columns, whose solution is X'y/n less lambda. */
#include <stdio.h>

#include "riata.h"

int main(void) {
    const double x[] = {1, 1, -1, -1, 1, -1, 1, -1}, y[] = {5, 1, -1, -5};
    const int32_t groups[] = {7, 9};
    double coefficients[2];
    int32_t columns[2];

    if (riata_version() != RIATA_VERSION) return 2;
    riata_call call = riata_open("go");
    riata_lend(call, "data.x.values", "float64", x, 8);
    riata_lend(call, "data.y", "float64", y, 4);
    riata_lend(call, "options.groups", "int32", groups, 2);
    riata_start(call, "fit",
                "{\"data\": {\"x\": {\"layout\": \"column-major\", \"rows\": 4, \"columns\": 2}},"
                " \"options\": {\"penalty\": \"group\", \"lambdas\": [0.5]}}");
    while (!riata_wait(call, 100)) fprintf(stderr, "%.0f%%\n", 100 * riata_progress(call));

    int failed = riata_take(call, "values", "float64", coefficients, 2) ||
                 riata_take(call, "index", "int32", columns, 2);
    if (failed) puts(riata_reply(call));
    for (int k = 0; k < 2 && !failed; k++) printf("column %d: %.4f\n", columns[k], coefficients[k]);
    riata_close(call);
    return failed;
}
