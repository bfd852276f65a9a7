/* Times as receivers and spreadsheets write them. */
#ifndef TA_BASE_CLOCK_H
#define TA_BASE_CLOCK_H

/* Seconds from an arbitrary epoch, or NaN. Takes a number of seconds, "WEEK SECONDS", or
 * hh:mm[:ss.s] after an optional date with the year first or, if dots part it, last. */
double parse_time(const char *text);

#endif
