#include "fit/hints.h"

#include "geometry/projection.h"

#define HINT_REACH 25.0 /* m; a hint may move the line, but another part of it is farther */

bool holds_of_hints(Pool *pool, const PlacedHints *hints, const char *track, Vec origin,
                    const Alignment *alignment, Holds *holds)
{
    double free_from = alignment_start(alignment);
    holds->count = 0;
    for (size_t i = 0; i < hints->count; i++) {
        const PlacedHint *hint = &hints->items[i];
        if (hint->track != track)
            continue;
        Foot from = alignment_project(alignment, vec_sub(hint->ends[0], origin));
        Foot to = alignment_project(alignment, vec_sub(hint->ends[1], origin));
        Hold hold = {.from = greater(from.station, free_from),
                     .to = lesser(to.station, alignment_end(alignment)),
                     .straight = hint->straight,
                     .curvature = hint->curvature};
        if (lesser(foot_distance(alignment, from), foot_distance(alignment, to)) > HINT_REACH ||
            hold.to - hold.from < MIN_PART_LENGTH)
            continue;
        double turn = alignment_pose(alignment, hold.to).heading -
                      alignment_pose(alignment, hold.from).heading;
        hold.guess = turn / (hold.to - hold.from);
        TRY(LIST_PUSH(pool, *holds, hold));
        free_from = hold.to + HOLD_CLEARANCE;
    }
    return true;
}
