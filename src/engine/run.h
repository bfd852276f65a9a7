/* One run of an algorithm, as the algorithm sees it. */
#ifndef TA_ENGINE_RUN_H
#define TA_ENGINE_RUN_H

#include "base/json.h"
#include "engine/common_options.h"
#include "engine/output_state.h"
#include "engine/settings.h"

struct Run {
    Context context;
    const Algorithm *algorithm;
    Messages inputs;
    Settings settings;
    Crs crs; /* the working one, once the first input is read */
    Output output;
    /* The summary, for people and for scripts. */
    Text summary;
    Json figures;
    bool explains_failure; /* the figures are kept even so */
};

/* An option that the algorithm lacks counts as not given. */
bool option_given(const Run *run, const Option *option);
/* NaN, NULL or an empty list where there is neither a value nor a default. */
double option_number(const Run *run, const Option *option);
const char *option_text(const Run *run, const Option *option);
Numbers option_numbers(const Run *run, const Option *option);
bool option_flag(const Run *run, const Option *option);

/* Adds a line to the summary. */
void say(Run *run, const char *format, ...) PRINTF_LIKE(2);

#endif
