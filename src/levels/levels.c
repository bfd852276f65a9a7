#include "levels/levels.h"

#define SOLVER_SLACK 1e-6 /* m, by which a step may pass the bound on a length */
#define ROUNDING 1e-9     /* m; a few last digits of a station of 1000 km */

static size_t merge_straights(Level *levels, size_t count)
{
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        Level *last = &levels[kept - 1];
        if (last->straight && levels[i].straight) {
            last->end = levels[i].end;
            last->point = false;
        } else {
            levels[kept++] = levels[i];
        }
    }
    return kept;
}

/* From the start onwards, so the last level may end too late. */
static void push_forward(Level *levels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Level *level = &levels[i];
        if (i > 0) {
            if (level->point || level[-1].point)
                level->bare = false;
            level->start = level->bare ? level[-1].end
                                       : greater(level->start, level[-1].end + MIN_PART_LENGTH);
        }
        level->end =
            level->point ? level->start : greater(level->end, level->start + MIN_PART_LENGTH);
    }
}

/* From the end backwards, so the first level may be left too short. */
static void push_back(Level *levels, size_t count)
{
    for (size_t i = count - 1; i > 0; i--) {
        Level *level = &levels[i];
        level->start =
            level->point ? level->end : lesser(level->start, level->end - MIN_PART_LENGTH);
        level[-1].end =
            level->bare ? level->start : lesser(level[-1].end, level->start - MIN_PART_LENGTH);
    }
}

size_t levels_tidy(Level *levels, size_t count, double greatest_curvature)
{
    count = merge_straights(levels, count);
    double from = levels[0].start, to = levels[count - 1].end;
    if (count == 1)
        levels[0].point = false;
    for (Level *level = levels; level < levels + count; level++)
        level->curvature =
            level->straight ? 0 : clamp(level->curvature, -greatest_curvature, greatest_curvature);
    push_forward(levels, count);
    levels[count - 1].end = to;
    push_back(levels, count);
    double needed = levels[0].point ? 0 : MIN_PART_LENGTH - SOLVER_SLACK;
    return levels[0].end - from >= needed - ROUNDING ? count : 0;
}
