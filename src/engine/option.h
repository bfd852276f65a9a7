/* One option of an algorithm. */
#ifndef TA_ENGINE_OPTION_H
#define TA_ENGINE_OPTION_H

#include <stdbool.h>

typedef enum {
    OPTION_REAL,
    OPTION_INTEGER,
    OPTION_STATION,
    OPTION_REAL_LIST,
    OPTION_TEXT,
    OPTION_CHOICE,
    OPTION_FLAG,
    OPTION_CRS,
    OPTION_FIELD,     /* of the survey or the parcels */
    OPTION_LAYER,     /* to read */
    OPTION_ALIGNMENT, /* to read */
    OPTION_FILE,      /* to read */
    OPTION_REPORT,    /* to write */
    OPTION_LIST_FILE  /* to write */
} OptionType;

typedef struct {
    const char *name, *label;
    OptionType type;
    const char *help;
    const char *unit;
    double least, most;         /* of numbers */
    const char *fallback;       /* the default, as it would be typed; NULL if there is none */
    const char *const *choices; /* ended by NULL */
    bool required, advanced;
} Option;

#endif
