// The model of offer.blp through the C interface.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bilevel.h"

static void check(int32_t code)
{
    if (code != BILEVEL_OK) {
        fprintf(stderr, "error: %s\n", bilevel_last_error(NULL, NULL));
        exit(EXIT_FAILURE);
    }
}

int main(void)
{
    enum { OFFER, SOLD, COAL, GAS, VARIABLES };
    enum { DEMAND, OFFERED, ROWS };
    bilevel_model *model;
    int32_t market;
    check(bilevel_model_new(&model));
    check(bilevel_add_follower(model, "market", &market));
    check(bilevel_add_variables(model, BILEVEL_LEADER, 1, (const char *[]){"offer"}, (double[]){0}, (double[]){80}, NULL, NULL));
    check(bilevel_add_variables(model, market, 3, (const char *[]){"sold", "coal", "gas"},
                                (double[]){0, 0, 0}, (double[]){INFINITY, 60, 60}, NULL, NULL));

    // sold + coal + gas = 100, and sold - offer <= 0.
    check(bilevel_add_rows(model, market, ROWS, (const char *[]){"demand", "offered"},
                           (double[]){100, -INFINITY}, (double[]){100, 0}, (int32_t[]){0, 3, 5},
                           (double[]){1, 1, 1, 1, -1}, (int32_t[]){SOLD, COAL, GAS, SOLD, OFFER}, NULL, NULL));
    check(bilevel_set_objective(model, market, BILEVEL_MINIMIZE, 2, (double[]){30, 90}, (int32_t[]){COAL, GAS}, NULL));
    check(bilevel_set_objective(model, BILEVEL_LEADER, BILEVEL_MAXIMIZE, 1,
                                (double[]){1}, (int32_t[]){BILEVEL_DUAL(DEMAND)}, (int32_t[]){SOLD}));

    bilevel_result *result;
    bilevel_outcome outcome;
    double values[VARIABLES], duals[ROWS];
    check(bilevel_solve(model, "{\"time_limit\": 10}", NULL, &result));
    check(bilevel_result_outcome(result, &outcome));
    if (outcome.has_point) {
        check(bilevel_result_point(result, values, duals));
        printf("%s: offer %g at a price of %g earns %g\n", outcome.status == BILEVEL_OPTIMAL ? "optimal" : "not proved",
               values[OFFER], duals[DEMAND], outcome.figures.objective);
    }

    check(bilevel_free(result));
    check(bilevel_free(model));
    return EXIT_SUCCESS;
}
