/* A model laid on the map, whose offsets are measured square to the true curve. */
#ifndef TA_FIT_EXACT_MODEL_H
#define TA_FIT_EXACT_MODEL_H

#include "fit/plan.h"
#include "levels/window.h"

/* Makes a model exact, starting from `origin`.  */
void place_model(Model *model, Pose origin);

/* Opens a window on whole levels, with an exact model that starts from `origin`. */
bool open_exact_window(Context *context, Window *window, const Samples *samples,
                       const Places *places, const Level *levels, size_t count, Noise noise,
                       Pose origin);

/* Of an exact model, without the curvature. */
Pose model_origin(const Model *model);

/* Per sample, a row of parameter_count + 1 values: how far each parameter moves the line to the
 * left there, then the offset of the sample's place; and the station of its foot. False if the
 * model is too tight, or too far from the places, to be computed. */
bool try_exact_rows(const Model *model, const Sample *samples, const Vec *places, size_t count,
                    double *rows, double *stations);

#endif
