/* What the words and codes in a column of fix types mean. */
#ifndef TA_IO_SURVEY_FIX_KINDS_H
#define TA_IO_SURVEY_FIX_KINDS_H

/* The best first. */
typedef enum {
    FIX_EXACT,
    FIX_FLOAT,
    FIX_DIFFERENTIAL,
    FIX_SINGLE,
    FIX_NONE,
    FIX_KINDS,
    FIX_UNKNOWN = FIX_KINDS
} FixKind;

/* Codes 1 and 5, and 2 and 4, change places between GGA and RTKLIB. The last is u-blox's carrSoln.
 */
typedef enum { CODES_UNSTATED, CODES_GGA, CODES_RTKLIB, CODES_CARRIER } FixNumbering;

#define FIX_CODES 10
#define NO_FIX_CODE (-1)

/* From 0 to 9, also if it is written as 4.0; or NO_FIX_CODE. */
int fix_code(const char *text);
FixKind kind_of_code(int code, FixNumbering numbering);
/* FIX_UNKNOWN also for a number. Nothing at all is no reason to doubt a point. */
FixKind kind_of_words(const char *text);

#endif
