#include "progress.h"

#include <signal.h>
#include <stdio.h>
#include <time.h>
#ifdef _WIN32
#include <io.h>
#define isatty _isatty
#else
#include <unistd.h>
#endif

#define TERMINAL_DELAY 1.0 /* s; a shorter run needs no progress */
#define LOG_DELAY 3.0      /* s; longer, as lines in a log are not wiped */

/* The one mutable global: a signal handler can reach nothing else. */
static volatile sig_atomic_t
    interrupted; /* NOLINT(cppcoreguidelines-avoid-non-const-global-variables) */

/* A second signal ends the program at once. */
static void interrupt(int number)
{
    interrupted = 1;
    (void)signal(number, SIG_DFL);
}

static double seconds(void)
{
    struct timespec now = {0};
    (void)timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Progress progress_start(ProgressMode mode)
{
    (void)signal(SIGINT, interrupt);
    (void)signal(SIGTERM, interrupt);
#ifdef SIGXFSZ
    /* A limit on file size then shows as a failed write, which is cleaned up. */
    (void)signal(SIGXFSZ, SIG_IGN);
#endif
    return (Progress){mode, mode == PROGRESS_SLOW_RUNS && isatty(2), seconds(), -1};
}

int progress_report(double fraction, void *data)
{
    Progress *progress = data;
    int percent = (int)(100 * fraction);
    bool sparse = progress->mode == PROGRESS_SLOW_RUNS && !progress->on_terminal;
    percent -= sparse ? percent % 10 : 0;
    if (progress->mode != PROGRESS_NONE && percent > progress->shown &&
        (progress->mode == PROGRESS_LINES ||
         seconds() - progress->started > (sparse ? LOG_DELAY : TERMINAL_DELAY))) {
        (void)fprintf(stderr, progress->on_terminal ? "\rprogress: %d%%" : "progress: %d%%\n",
                      percent);
        progress->shown = percent;
    }
    return !interrupted;
}

void progress_end(const Progress *progress)
{
    if (progress->on_terminal && progress->shown >= 0)
        (void)fputs("\r              \r", stderr);
}
