/* The values of a run's options, checked as they are set. */
#ifndef TA_ENGINE_SETTINGS_H
#define TA_ENGINE_SETTINGS_H

#include "engine/registry.h"

typedef LIST(double) Numbers;

typedef struct {
    const Option *option;
    const char *text; /* NULL if neither given nor defaulted */
    Numbers numbers;  /* a choice's index, and 0 or 1 for a flag */
    bool given;
} Setting;

typedef struct {
    Setting items[MAX_OPTIONS];
    size_t count;
} Settings;

bool settings_start(Context *context, const Algorithm *algorithm, Settings *settings);
/* NULL if the algorithm has no such option. */
const Setting *settings_find(const Settings *settings, const char *name);
bool settings_set(Context *context, const Algorithm *algorithm, Settings *settings,
                  const char *name, const char *value);
bool settings_check_required(Context *context, const Algorithm *algorithm,
                             const Settings *settings);

/* Commas part the numbers, unless semicolons do. False if one is no number. The pool records a want
 * of memory. */
bool parse_numbers(Pool *pool, const char *text, Numbers *numbers);

#endif
