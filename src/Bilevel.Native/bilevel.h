/* The C interface of Bilevel, a solver for linear bilevel programs. The manual is docs/c.md.
 *
 * A function returns BILEVEL_OK or one of the other codes, and bilevel_last_error then says why. Texts are UTF-8 and end with a
 * zero. The library copies what it is given. A text that it returns is its own, and holds until the same thread's next call.
 * Any thread may call any function.
 *
 * Later releases may add functions, codes, options and fields of JSON. All that is here stays as it is. */

#ifndef BILEVEL_H
#define BILEVEL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A program that is written against this header works with a library whose bilevel_interface() is at least this. */
#define BILEVEL_INTERFACE 1

int32_t bilevel_interface(void);

/* The release, such as "0.1.0". */
const char *bilevel_version(void);

/* ---- Errors and handles ---- */

enum {
    BILEVEL_OK = 0,
    BILEVEL_BAD_MODEL = 1,    /* The model or a file cannot be used, or the options do not suit it. */
    BILEVEL_BAD_ARGUMENT = 2, /* Such as a null pointer, a freed handle, an index out of range or an unknown option. */
    BILEVEL_STOPPED = 3,      /* Reading was stopped. A solve that is stopped succeeds, with the status BILEVEL_LIMIT. */
    BILEVEL_NO_MEMORY = 4,
    BILEVEL_FAILED = 5
};

/* The message of this thread's last failed call. Unless they are null, file and line get its place, or else "" and 0. */
const char *bilevel_last_error(const char **file, int32_t *line);

typedef struct bilevel_model bilevel_model;
typedef struct bilevel_result bilevel_result;
typedef struct bilevel_stop bilevel_stop;

/* Frees any of the three, in any order. Null is allowed. */
int32_t bilevel_free(void *handle);

/* ---- Progress, warnings and stopping ---- */

/* In the leader's own sense. What is not known is NaN. */
typedef struct {
    double objective, bound, gap, seconds;
    int64_t iterations;
} bilevel_progress;

/* Any field may be null, and so may a pointer to this. The calls come from any thread, but one at a time. */
typedef struct {
    void *context;
    /* Called for each better point and several times a second. Any answer but 0 stops the solve. */
    int32_t (*on_progress)(void *context, const bilevel_progress *progress);
    void (*on_warning)(void *context, const char *message);
    bilevel_stop *stop;
} bilevel_observer;

int32_t bilevel_stop_new(bilevel_stop **stop);

/* Stops all that is or will be done with this handle. It is for another thread, not for a signal handler. */
int32_t bilevel_stop_request(bilevel_stop *stop);

/* ---- Models ---- */

/* A model with an empty leader. */
int32_t bilevel_model_new(bilevel_model **model);

/* Reads a .blp, MPS or LP file, or parses the text of a .blp file. The options are null or a JSON object:
 * {"aux": PATH, "params": {NAME: VALUE}, "tables": {NAME: PATH}, "table_texts": {NAME: CSV}}. */
int32_t bilevel_model_read(const char *path, const char *options, const bilevel_observer *observer, bilevel_model **model);
int32_t bilevel_model_parse(const char *text, const char *options, const bilevel_observer *observer, bilevel_model **model);

/* In the format that the path's extension names. */
int32_t bilevel_model_write(bilevel_model *model, const char *path, const bilevel_observer *observer);

/* The JSON object {"followers": [NAME], "variables": [NAME], "rows": [NAME]}, each in the order of their numbers. */
int32_t bilevel_model_names(bilevel_model *model, const char **json);

/* The leader is level 0, and the followers count from 1. Variables and rows count from 0 over all levels, as they are added. */
#define BILEVEL_LEADER 0

/* A term is a coefficient times two factors. A factor is a variable's number, or one of these. */
#define BILEVEL_ONE (-1)
#define BILEVEL_DUAL(row) (-2 - (row))

enum { BILEVEL_MINIMIZE = 0, BILEVEL_MAXIMIZE = 1 };

/* Unless they are null, level and first get the number of the first thing that is added. If one of several is refused, those
 * before it stay. A bound that is absent is -INFINITY or INFINITY. A model cannot be changed while it is being solved. */
int32_t bilevel_add_follower(bilevel_model *model, const char *name, int32_t *level);

/* is_integer may be null. */
int32_t bilevel_add_variables(bilevel_model *model, int32_t level, int32_t count, const char *const *names,
                              const double *lower, const double *upper, const int32_t *is_integer, int32_t *first);

/* Row i has the terms from starts[i] to before starts[i + 1]. names may be null, and so may second_factors for linear terms. */
int32_t bilevel_add_rows(bilevel_model *model, int32_t level, int32_t count, const char *const *names,
                         const double *lower, const double *upper, const int32_t *starts,
                         const double *coefficients, const int32_t *factors, const int32_t *second_factors, int32_t *first);

int32_t bilevel_set_objective(bilevel_model *model, int32_t level, int32_t sense, int32_t terms,
                              const double *coefficients, const int32_t *factors, const int32_t *second_factors);

/* ---- Solving ---- */

/* The options are null or a JSON object such as {"time_limit": 10, "pessimistic": true}. */
int32_t bilevel_solve(bilevel_model *model, const char *options, const bilevel_observer *observer, bilevel_result **result);

enum { BILEVEL_OPTIMAL = 0, BILEVEL_INFEASIBLE = 1, BILEVEL_UNBOUNDED = 2, BILEVEL_LIMIT = 3, BILEVEL_UNPROVEN = 4 };

typedef struct {
    int32_t status, has_point;
    /* How many the model had when it was solved. */
    int32_t variables, rows;
    /* The objective if all ties go against the leader. It may be infinite, and is NaN if it is not known. */
    double worst_case_objective;
    bilevel_progress figures;
} bilevel_outcome;

int32_t bilevel_result_outcome(bilevel_result *result, bilevel_outcome *outcome);

/* The value of each variable and the dual of each row; either may be null. A row that has no dual gets NaN. */
int32_t bilevel_result_point(bilevel_result *result, double *values, double *duals);

enum {
    BILEVEL_JSON = 0,    /* What the command prints with --json. */
    BILEVEL_SUMMARY = 1, /* What it prints without. */
    BILEVEL_REPORT = 2,  /* The page of --report. It solves a relaxation for comparison, and needs the model unchanged. */
    BILEVEL_TABLES = 3   /* The indexed names: [{"name", "isDual", "indices": [HEADING], "keys": [[KEY]], "values": [NUMBER]}]. */
};

int32_t bilevel_result_text(bilevel_result *result, int32_t kind, const bilevel_observer *observer, const char **text);

#ifdef __cplusplus
}
#endif

#endif
