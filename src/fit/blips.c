#include "fit/blips.h"

#define BLIP_EXTENT 45.0   /* m; lines for over 80 km/h have no shorter curve, turnouts aside */
#define BLIP_TURN 0.04     /* rad; no swerve turns so far, and all but the flattest turnouts do */
#define BLIP_MARGIN 20.0   /* m, over which the receiver leaves its course and comes back */
#define SWERVE_SCALE 5.0   /* in logs of trains a swerve is up to this many times the wander */
#define UNSETTLED_LEVELS 2 /* on either side, that an edit of the blip may touch */

/* From the end of the level before to the start of the level after. */
typedef struct {
    double from, to;
} BendSpan;

static BendSpan bend_of(const LevelChain *chain, size_t index)
{
    const Level *level = &chain->items[index];
    return (BendSpan){.from = index > 0 ? level[-1].end : level->start,
                      .to = index + 1 < chain->count ? level[1].start : level->end};
}

static bool is_blip(const LevelChain *chain, size_t index)
{
    const Level *level = &chain->items[index];
    if (level->straight || chain->count == 1)
        return false;
    bool is_between =
        index > 0 && index + 1 < chain->count &&
        (level->curvature - level[-1].curvature) * (level->curvature - level[1].curvature) < 0;
    BendSpan bend = bend_of(chain, index);
    double extent = (bend.to - bend.from + level_length(level)) / 2;
    return !is_between && extent <= BLIP_EXTENT && fabs(level->curvature) * extent <= BLIP_TURN;
}

static void distrust(LevelChain *chain, size_t index, Samples *samples)
{
    BendSpan bend = bend_of(chain, index);
    size_t end = sample_at(samples, bend.to + BLIP_MARGIN);
    for (size_t i = sample_at(samples, bend.from - BLIP_MARGIN); i < end; i++)
        samples->list.items[i].scale = greater(samples->list.items[i].scale, SWERVE_SCALE);
    size_t first = index > UNSETTLED_LEVELS ? index - UNSETTLED_LEVELS : 0;
    for (size_t i = first; i <= index + UNSETTLED_LEVELS && i < chain->count; i++)
        chain->items[i].settled = false;
}

size_t distrust_blips(LevelChain *chain, Samples *samples)
{
    for (size_t i = 0; i < chain->count; i++)
        chain->items[i].settled = true;
    size_t found = 0;
    for (size_t i = 0; i < chain->count; i++)
        if (is_blip(chain, i)) {
            distrust(chain, i, samples);
            found++;
        }
    return found;
}
