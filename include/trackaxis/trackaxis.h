/* trackaxis: railway alignments from survey points.
 *
 * Every algorithm is run as a job, by the names that `trackaxis list` shows. The library keeps no
 * global state, never prints and never exits. Jobs may run in parallel; one job belongs to one
 * thread at a time. All text is UTF-8, and numbers in text do not depend on the locale. */
#ifndef TRACKAXIS_TRACKAXIS_H
#define TRACKAXIS_TRACKAXIS_H

#include <stddef.h>

#if defined(_WIN32) && defined(TA_BUILDING)
#define TA_API __declspec(dllexport)
#elif defined(__GNUC__)
#define TA_API __attribute__((visibility("default")))
#else
#define TA_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add values: treat anything but TA_OK as a failure. */
typedef enum ta_status {
    TA_OK = 0,
    TA_ERROR_INPUT = 1,  /* unreadable or unsuitable input, or no solution */
    TA_ERROR_USAGE = 2,  /* unknown algorithm or option, or a value out of range */
    TA_ERROR_OUTPUT = 3, /* the output exists or cannot be written */
    TA_ERROR_MEMORY = 4,
    TA_ERROR_CANCELLED = 5
} ta_status;

typedef enum ta_format { TA_FORMAT_TEXT = 0, TA_FORMAT_JSON = 1 } ta_format;

/* "MAJOR.MINOR.PATCH", valid for ever. */
TA_API const char *ta_version(void);

/* Describes one algorithm, or all of them if `algorithm` is NULL: inputs, options and layers.
 * Release the result with ta_free. NULL if the name is unknown or memory ran out. */
TA_API char *ta_describe(const char *algorithm, ta_format format);

TA_API void ta_free(void *memory);

typedef struct ta_job ta_job;

/* Called on the thread of ta_job_run with a fraction from 0 to 1. Return 0 to cancel. */
typedef int (*ta_progress)(double fraction, void *user_data);

/* NULL only if memory ran out. A job keeps its first failure, an unknown algorithm included, and
 * every later call returns it, so checking ta_job_run alone is enough. */
TA_API ta_job *ta_job_create(const char *algorithm);

/* Accepts NULL. */
TA_API void ta_job_destroy(ta_job *job);

/* Appends the next input: a path that GDAL can open, or "PATH|layername=NAME". It is copied. */
TA_API ta_status ta_job_add_input(ta_job *job, const char *path);

/* Sets an option as the command line spells it, without the dashes. Case does not matter and `_`
 * may stand for `-`. A flag takes "yes" or "no". Both strings are copied. */
TA_API ta_status ta_job_set_option(ta_job *job, const char *name, const char *value);

/* 1 if the option is a flag, which needs no value on a command line, otherwise 0. */
TA_API int ta_job_option_is_flag(const ta_job *job, const char *name);

TA_API void ta_job_set_progress(ta_job *job, ta_progress progress, void *user_data);

/* Runs the job, once. On failure nothing is left at `output` and an earlier file there is whole.
 * Pass a path under /vsimem/ to keep the result in memory for GDAL to open. */
TA_API ta_status ta_job_run(ta_job *job, const char *output);

/* The three strings below belong to the job and last until it is destroyed. */

/* What went wrong and how to mend it; empty while nothing has failed. */
TA_API const char *ta_job_error(const ta_job *job);

/* Warning number `index`, from 0; NULL past the last. */
TA_API const char *ta_job_warning(const ta_job *job, size_t index);

/* The summary of a successful run; empty before that. A run of `realign` that is refused for a
 * conflict has one in JSON, with the conflicts and what would fit. */
TA_API const char *ta_job_summary(const ta_job *job, ta_format format);

#ifdef __cplusplus
}
#endif

#endif
