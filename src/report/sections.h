/* The sections of a report, each in a file of its own. */
#ifndef TA_REPORT_SECTIONS_H
#define TA_REPORT_SECTIONS_H

#include "report/page.h"

void add_verdict(Page *page);
void add_plan(Page *page);
bool add_diagrams(Page *page);
void add_tables(Page *page);
void add_frames(Page *page);

#endif
