/* Each algorithm declares its inputs, options and layers once. The command line, the OGR driver,
 * the QGIS forms and the reference page all come from these declarations. */
#ifndef TA_ENGINE_REGISTRY_H
#define TA_ENGINE_REGISTRY_H

#include "base/context.h"
#include "engine/algorithm.h"

/* Ended by NULL. The folder algorithms defines it. */
extern const Algorithm *const ALGORITHMS[];

/* NULL if there is none. */
const Algorithm *find_algorithm(const char *name);

/* An algorithm's own options, then those that come with its kinds of input and output. */
size_t all_options(const Algorithm *algorithm, const Option *options[MAX_OPTIONS]);

/* For a misspelt name: keeps in `best` the nearest candidate so far, if any is near. */
void suggest(const char *typed, const char *candidate, const char **best);

#endif
