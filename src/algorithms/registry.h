/* Each algorithm declares its inputs, options and layers once. The command line, the OGR driver,
 * the QGIS forms and the reference page all come from these declarations. */
#ifndef TA_ALGORITHMS_REGISTRY_H
#define TA_ALGORITHMS_REGISTRY_H

#include "base/context.h"
#include "base/layer.h"

#define MAX_INPUTS 2
#define MAX_OPTIONS 48
#define MAX_LAYERS 12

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

typedef enum { INPUT_SURVEY, INPUT_ALIGNMENT, INPUT_DIRECTIONS, INPUT_PARCELS } InputKind;

typedef struct {
    const char *name; /* NULL ends a list */
    InputKind kind;
    bool optional;
} Input;

typedef struct Run Run;

typedef struct {
    const char *name, *label, *group;
    const char *summary; /* one line */
    const char *help;
    const char *example; /* the arguments after the name */
    Input inputs[MAX_INPUTS + 1];
    const Option *options[MAX_OPTIONS]; /* its own; see all_options */
    const Layer *layers[MAX_LAYERS + 1];
    bool several_surveys; /* its one input may be given any number of times */
    bool writes_html;     /* in place of layers */
    bool (*run)(Run *run);
} Algorithm;

/* Ended by NULL. */
extern const Algorithm *const ALGORITHMS[];

/* NULL if there is none. */
const Algorithm *find_algorithm(const char *name);

/* An algorithm's own options, then those that come with its kinds of input and output. */
size_t all_options(const Algorithm *algorithm, const Option *options[MAX_OPTIONS]);

/* For a misspelt name: keeps in `best` the nearest candidate so far, if any is near. */
void suggest(const char *typed, const char *candidate, const char **best);

#endif
