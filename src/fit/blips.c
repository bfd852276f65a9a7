#include "fit/blips.h"

#define BLIP_EXTENT 45.0   /* m; lines for over 80 km/h have no shorter curve, turnouts aside */
#define BLIP_TURN 0.04     /* rad; no swerve turns so far, and all but the flattest turnouts do */
#define BLIP_MARGIN 20.0   /* m, over which the receiver leaves its course and comes back */
#define SWERVE_SCALE 5.0   /* in logs of trains a swerve is up to this many times the wander */
#define UNSETTLED_LEVELS 2 /* on either side, that an edit of the blip may touch */

bool distrust_blips(LevelChain *chain, Samples *samples)
{
    Level *levels = chain->items;
    size_t count = chain->count;
    bool found = false;
    for (size_t i = 0; i < count; i++)
        levels[i].settled = true;
    for (size_t i = 0; i < count && count > 1; i++) {
        const Level *level = &levels[i];
        const Level *before = i > 0 ? level - 1 : level, *after = i + 1 < count ? level + 1 : level;
        double from = i > 0 ? before->end : level->start;
        double to = i + 1 < count ? after->start : level->end;
        double extent = (to - from + level_length(level)) / 2;
        bool is_between =
            (level->curvature - before->curvature) * (level->curvature - after->curvature) < 0;
        if (level->straight || is_between || extent > BLIP_EXTENT ||
            fabs(level->curvature) * extent > BLIP_TURN)
            continue;
        found = true;
        for (size_t j = sample_at(samples, from - BLIP_MARGIN);
             j < sample_at(samples, to + BLIP_MARGIN); j++)
            samples->list.items[j].scale = greater(samples->list.items[j].scale, SWERVE_SCALE);
        for (size_t j = i > UNSETTLED_LEVELS ? i - UNSETTLED_LEVELS : 0;
             j <= i + UNSETTLED_LEVELS && j < count; j++)
            levels[j].settled = false;
    }
    return found;
}
