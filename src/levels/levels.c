#include "levels/levels.h"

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

size_t levels_tidy(Level *levels, size_t count, double greatest_curvature)
{
    count = merge_straights(levels, count);
    double from = levels[0].start, to = levels[count - 1].end;
    levels[0].point &= count > 1;
    for (size_t i = 0; i < count; i++) {
        Level *level = &levels[i];
        level->curvature =
            level->straight ? 0 : clamp(level->curvature, -greatest_curvature, greatest_curvature);
        if (i > 0) {
            level->bare &= !level->point && !level[-1].point;
            level->start = level->bare ? level[-1].end
                                       : greater(level->start, level[-1].end + MIN_PART_LENGTH);
        }
        level->end =
            level->point ? level->start : greater(level->end, level->start + MIN_PART_LENGTH);
    }
    levels[count - 1].end = to;
    for (size_t i = count - 1; i > 0; i--) {
        Level *level = &levels[i];
        level->start =
            level->point ? level->end : lesser(level->start, level->end - MIN_PART_LENGTH);
        level[-1].end =
            level->bare ? level->start : lesser(level[-1].end, level->start - MIN_PART_LENGTH);
    }
    return levels[0].end - from >= (levels[0].point ? 0 : MIN_PART_LENGTH - 1e-6) - 1e-9 ? count
                                                                                         : 0;
}
