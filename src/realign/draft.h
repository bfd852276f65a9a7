/* A plan that is being realigned: its levels, with their cant and with what may not change. */
#ifndef TA_REALIGN_DRAFT_H
#define TA_REALIGN_DRAFT_H

#include "fit/plan.h"
#include "geometry/cant_ends.h"

/* What may not change on one element. Values are NaN to keep the element's own. */
typedef struct {
    bool place, radius, length, cant;
    double radius_value, length_value, cant_value;
} Lock;

/* A level, and the ramp that leads to it. */
typedef struct {
    Level level;
    double cant, wanted_cant;      /* mm, magnitudes; NaN without a speed or a design */
    double held_ramp, held_length; /* m; NaN where free */
    double was_at[2];              /* the stations of its start and its end on the start */
    double heading;                /* at its start, when the line last lay on the track */
    bool curvature_held, cant_held, ramp_rounded;
    bool pinned[2]; /* its start and its end stay at `pins` */
    Pose pins[2];
} DraftLevel;

typedef struct {
    LIST(DraftLevel) levels;
    Pose origin;
} Draft;

/* `locks` has one per element. Transitions take the radii of the elements beside them. */
bool draft_from_alignment(Context *context, Pool *pool, const Alignment *alignment,
                          const Lock *locks, Draft *draft);

/* A new radius changes a curve's turn. Its arc's length takes that back, so that the line keeps its
 * headings and stays near the track. `heading` is that at level `first`. */
void draft_restore_turns(Draft *draft, size_t first, size_t end, double heading);

/* Moves joints forward until held parts have their lengths, and the others some. */
void draft_impose(Draft *draft);

/* The ramp to `own[0]`. */
Element draft_ramp(const DraftLevel *own);

/* Not cut short by an end of the line. */
bool is_whole_ramp(const Draft *draft, size_t index);

bool draft_to_alignment(Context *context, Pool *pool, const Draft *draft, Alignment *alignment);

#endif
