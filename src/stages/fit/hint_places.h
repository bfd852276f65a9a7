/* Where on a survey, or on its fit, each hint lies. */
#ifndef TA_STAGES_FIT_HINT_PLACES_H
#define TA_STAGES_FIT_HINT_PLACES_H

#include "io/demands/hint_input.h"
#include "stages/fit/fit_stage.h"

/* Whether a hint picks points of the survey itself, so that it needs no fit. */
bool picks_points(const Hint *hint);

/* Marks those points by record, and counts them. */
bool pick_points(Context *context, const Survey *survey, const Hint *hint, bool *picked,
                 size_t *count);

/* A stretch of one alignment of a fit. */
typedef struct {
    size_t track;
    const TrackPart *part;
    double from, to; /* stations */
} HintSpan;

/* The two stations are equal for a hint at one place. */
bool locate_hint(Context *context, const SurveyFit *fitting, const Hint *hint, HintSpan *span);

/* The stretch between the feet of two places, on the alignment of that track which is nearest. Its
 * part is NULL if the track has none. */
HintSpan span_between(const SurveyFit *fitting, size_t track, const Vec ends[2]);

#endif
