/* What an algorithm declares of itself. */
#ifndef TA_ENGINE_ALGORITHM_H
#define TA_ENGINE_ALGORITHM_H

#include "base/layer.h"
#include "engine/option.h"

#define MAX_INPUTS 2   /* an alignment, and a survey or parcels */
#define MAX_OPTIONS 48 /* room for those of realign, which has most */
#define MAX_LAYERS 20  /* likewise */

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
    /* Refuses an output before anything is opened; may be NULL. */
    bool (*check_target)(Run *run, const char *output);
    bool (*run)(Run *run);
} Algorithm;

#endif
