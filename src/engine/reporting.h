/* The report that a run may write, besides its layers or in their place. */
#ifndef TA_ENGINE_REPORTING_H
#define TA_ENGINE_REPORTING_H

#include "engine/run.h"

extern const Option REPORT, LANGUAGE, TITLE;
#define REPORT_OPTIONS &REPORT, &LANGUAGE, &TITLE

/* Starts keeping the layers, if there is to be a report. */
bool begin_report(Run *run);

/* Says that a layer also tells what the warnings from this one on do, so the report need not repeat
 * them. */
void cover_warnings(Run *run, size_t first);

bool write_report(Run *run);

#endif
