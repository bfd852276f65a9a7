/* What a running computation tells its caller: a failure, warnings, notes and progress. */
#ifndef TA_BASE_CONTEXT_H
#define TA_BASE_CONTEXT_H

#include "base/text.h"

#include <trackaxis/trackaxis.h>

typedef LIST(const char *) Messages;

/* Start from {0}. Functions that take a context return false after recording why. */
typedef struct Context {
    Pool pool; /* holds whatever lasts as long as the computation */
    ta_status status;
    char error[1536];
    Messages warnings, notes;
    ta_progress progress;
    void *progress_data;
    double fraction, stage_from, stage_to;
    struct Context *parent; /* set in a task of a parallel loop */
    bool quiet;             /* not on the thread that the progress callback belongs to */
    int cancelled;
    struct JobSite *site;               /* see io/crs/site.h; NULL until it is needed */
    struct HostMessages *host_messages; /* see io/gdal_messages.h; or NULL */
} Context;

/* Records a failure, unless there is one already. */
void set_failure(Context *context, ta_status status, const char *format, ...) PRINTF_LIKE(3);
/* Puts text, such as a file's name, before the message of a failure due to the input. */
void prefix_failure(Context *context, const char *format, ...) PRINTF_LIKE(2);

void forget_failure(Context *context);

/* Macros, so that static analysis sees that they yield false. */
#define FAIL(context, ...) (set_failure(context, TA_ERROR_INPUT, __VA_ARGS__), false)
#define FAIL_USAGE(context, ...) (set_failure(context, TA_ERROR_USAGE, __VA_ARGS__), false)
#define FAIL_OUTPUT(context, ...) (set_failure(context, TA_ERROR_OUTPUT, __VA_ARGS__), false)
#define FAIL_MEMORY(context) (set_failure(context, TA_ERROR_MEMORY, "out of memory"), false)
#define FAIL_WITHIN(context, ...) (prefix_failure(context, __VA_ARGS__), false)

/* Hands on a failure that is already recorded: in the context or, by a function that has only a
 * pool, in that pool. It is not for a question (is_, has_, can_), nor for what may simply not work
 * out (try_, parse_). */
#define TRY(condition)                                                                             \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return false;                                                                          \
    } while (0)

/* Something that the user should check. */
void warn(Context *context, const char *format, ...) PRINTF_LIKE(2);
/* A decision made for the user, which the summary states. */
void note(Context *context, const char *format, ...) PRINTF_LIKE(2);

/* Makes the work that follows stand for this part of the whole run. */
void begin_stage(Context *context, double from, double to);
/* Reports the fraction of the stage that is done; false once the run is cancelled. */
bool keep_going(Context *context, double fraction);

/* A trial is a context {.parent, .quiet} for work that may fail without harm. This frees it, and
 * hands on only a want of memory or a cancellation. */
bool end_trial(Context *trial);

typedef bool (*Task)(Context *context, size_t index, void *data);

/* Runs tasks, in parallel if built with OpenMP, each in a context with its own memory, messages and
 * failure. Returns those, to be joined, or NULL after a failure. */
Context *run_tasks(Context *context, size_t count, Task task, void *data);
/* Hands the task's memory, messages and failure to the parent. */
bool context_join(Context *task);

#endif
