/* Progress on standard error, and cancelling by a signal. */
#ifndef TA_CLI_PROGRESS_H
#define TA_CLI_PROGRESS_H

#include <stdbool.h>

typedef enum { PROGRESS_NONE, PROGRESS_SLOW_RUNS, PROGRESS_LINES } ProgressMode;

typedef struct {
    ProgressMode mode;
    bool on_terminal;
    double started; /* s */
    int shown;      /* per cent; -1 before the first */
} Progress;

Progress progress_start(ProgressMode mode);
/* A ta_progress, whose data is the Progress. */
int progress_report(double fraction, void *data);
void progress_end(const Progress *progress);

#endif
