#include "survey/filling.h"

#define LONG_STEPS 4.0
#define LEAST_LONG 15.0 /* m */
#define MAX_FILLED 1e7

/* A chord across a gap in a curve turns more at its ends than the line does beyond them. */
static bool meets_as_straight(const Track *track, size_t index, int way, Vec outward)
{
    Vec next = chord_from(track, index, way, 0.01),
        second = chord_from(track, index, way, 1.01 * vec_length(next));
    Vec beyond = vec_sub(second, next);
    return vec_length(next) == 0 || vec_length(beyond) == 0 ||
           fabs(vec_turn(outward, next)) < 2 * fabs(vec_turn(next, beyond)) + 0.002;
}

bool fill_drawn(Context *context, Track *track)
{
    double step = clamp(usual_step(track), 2, 1e4);
    LIST(TrackPoint) filled = {0};
    for (size_t i = 0; i < track->count; i++) {
        const TrackPoint *point = &track->points[i];
        Vec side = i ? vec_sub(point->at, point[-1].at) : (Vec){0, 0};
        double count = ceil(vec_length(side) / step);
        bool fills = vec_length(side) > greater(LEAST_LONG, LONG_STEPS * step) &&
                     !(point->loose_end && point[-1].loose_end) &&
                     (double)filled.count + count < (double)track->count + MAX_FILLED &&
                     meets_as_straight(track, i, 1, side) &&
                     meets_as_straight(track, i - 1, -1, vec_scale(side, -1));
        for (int j = 1; fills && j < count; j++)
            (void)LIST_PUSH(&context->pool, filled,
                            track_point(vec_step(point[-1].at, side, j / count), NO_RECORD));
        if (!LIST_PUSH(&context->pool, filled, *point))
            return FAIL_MEMORY(context);
    }
    *track = (Track){track->name, filled.items, filled.count};
    return true;
}
