/* The slews layer: every surveyed point against an alignment. */
#ifndef TA_STAGES_LAYERS_SLEW_LAYER_H
#define TA_STAGES_LAYERS_SLEW_LAYER_H

#include "geometry/projection.h"
#include "numerics/statistics.h"
#include "stages/survey/survey_stage.h"

extern const Layer SLEWS_LAYER;

#define RUN_FIELD                                                                                  \
    {                                                                                              \
        "run", FIELD_INTEGER, NULL, "1, 2, ... in the order of the files and their rows."          \
    }

/* Sums up the slews, and writes them if they are wanted. */
typedef struct {
    Run *run;
    const Survey *survey;
    bool writes;
    Moments moments; /* of the used points */
    const Alignment *worst_on;
    double worst_station;
    size_t counts[POINT_STATUS_COUNT];
} Slews;

bool slews_begin(Run *run, const Survey *survey, size_t expected, Slews *slews);
/* `alignment` is NULL for a point that is on none. */
bool slews_add(Slews *slews, const char *track, const Alignment *alignment, const TrackPoint *point,
               Foot foot);
/* The two halves of slews_add. */
void count_slew(Slews *slews, const Alignment *alignment, const TrackPoint *point, Foot foot);
bool write_slew(const Slews *slews, const char *track, const Alignment *alignment,
                const TrackPoint *point, Foot foot);
void slews_end(const Slews *slews);

/* The nearest alignment, or NULL beyond its ends. A used point there, or farther aside than
 * `reach`, becomes unused. */
const Alignment *locate_point(Locator *locator, TrackPoint *point, double reach, Foot *foot);

/* Every point against the nearest of the alignments. */
bool add_located_slews(Slews *slews, Survey *survey, const Alignments *alignments, double reach);
/* Likewise, from slews_begin to slews_end. */
bool write_located_slews(Run *run, Survey *survey, const Alignments *alignments, double reach);

#endif
