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

#define NO_LOCK ((Lock){.radius_value = NAN, .length_value = NAN, .cant_value = NAN})

static inline bool holds_any(Lock lock)
{
    return lock.place || lock.radius || lock.length || lock.cant;
}

/* A level, and the ramp that leads to it. */
typedef struct {
    Level level;
    double cant, wanted_cant;      /* mm, magnitudes; NaN without a speed or a design */
    double given_cant;             /* by the start or by a lock; else NaN */
    double held_ramp, held_length; /* m; NaN where free */
    double was_at[2];              /* the stations of its start and its end on the start */
    Pose lay[2];                   /* its start and its end, when the line last lay on the track */
    double free_curvature;         /* before it was rounded */
    double speed;                  /* km/h that it need not exceed, or infinite */
    bool curvature_held, cant_held;
    bool radius_rounded, ramp_rounded, cant_rounded; /* held, but by rounding alone */
    bool locked, ramp_locked;                        /* the user holds something of it */
    bool is_at_top;                                  /* no higher speed fitted */
    bool searched;                                   /* and no edit of it helped */
    unsigned char reopenings;                        /* of its search, by edits nearby */
    bool pinned[2];                                  /* its start and its end stay at `pins` */
    Pose pins[2];
} DraftLevel;

typedef struct {
    LIST(DraftLevel) levels;
    Pose origin;
} Draft;

/* `locks` has one per element. Transitions take the radii of the elements beside them. */
bool draft_from_alignment(Context *context, Pool *pool, const Alignment *alignment,
                          const Lock *locks, Draft *draft);

/* A new radius changes a curve's turn. Its tightest arc's length takes that back, so that the line
 * keeps its headings and stays near the track. `heading` is that at level `first`. */
void draft_restore_turns(Draft *draft, size_t first, size_t end, double heading);

/* Moves joints forward until held parts have their lengths, and the others some. */
void draft_impose(Draft *draft);

/* The ramp to `own[0]`. */
Element draft_ramp(const DraftLevel *own);

/* The one that holds a station, or whose ramp does. */
size_t draft_level_at(const Draft *draft, double station);

/* Not cut short by an end of the line. */
bool is_whole_ramp(const Draft *draft, size_t index);

bool draft_to_alignment(Context *context, Pool *pool, const Draft *draft, Alignment *alignment);

#endif
