/* One self-contained web page about a run. */
#ifndef TA_REPORT_REPORT_H
#define TA_REPORT_REPORT_H

#include "report/contents.h"

/* The text's pool records a want of memory. */
bool render_report(Context *context, const Report *report, Text *html);

#endif
