/* The layer runs: how each run lies against the alignment that was fitted to all. */
#ifndef TA_STAGES_LAYERS_RUN_LAYER_H
#define TA_STAGES_LAYERS_RUN_LAYER_H

#include "stages/fit/fit_stage.h"

extern const Layer RUNS_LAYER;

typedef LIST(struct RunRow) RunRows;

/* Puts the points back where they were surveyed, with their feet, and measures the runs. There are
 * no rows unless runs were taken together. */
bool restore_surveyed(Run *run, SurveyFit *fitting, RunRows *rows);

/* Writes the layer if it is wanted, and adds to the summary. */
bool write_runs(Run *run, const Survey *survey, const RunRows *rows);

#endif
