#include "fit/stored_plan.h"

#include "fit/residuals.h"

#define SAME_END 25.0 /* m; a fit may leave out a last point or two */
/* A point strays if it is so many times an element's stored rms from it, and this far, in m. */
#define STRAY_RMS 3.0
#define LEAST_STRAY 0.002
/* The share that may, as the blunders that the fit rejected are still among the points. */
#define STRAY_SHARE 0.2

static bool has_same_ends(const Alignment *stored, const Track *track)
{
    size_t first = next_used(track, 0), last = track->count - 1;
    while (last > first && track->points[last].status != POINT_USED)
        last--;
    Vec end = element_end(&stored->elements[stored->count - 1]).point;
    return vec_distance(stored->elements->start, track->points[first].at) < SAME_END &&
           vec_distance(end, track->points[last].at) < SAME_END;
}

static bool can_be_a_fit(const Alignment *stored)
{
    for (size_t i = 0; i < stored->count; i++)
        if (stored->elements[i].shape > SHAPE_CUBIC)
            return false;
    return stored->evidence != NULL;
}

/* A ramp needs a point to start from or to end at only where no level lies beside it. */
static bool add_levels(Pool *pool, const Alignment *stored, LevelChain *levels)
{
    double station = 0;
    for (size_t i = 0; i <= stored->count; i++) {
        const Element *own = i < stored->count ? &stored->elements[i] : NULL;
        const Element *before = i > 0 ? &stored->elements[i - 1] : NULL;
        const Element *ramp = before && element_type(before) == ELEMENT_TRANSITION ? before : NULL;
        bool is_level = own && element_type(own) != ELEMENT_TRANSITION;
        double curvature = own ? own->curvature[0] : stored->elements[i - 1].curvature[1];
        Level level = {.start = station,
                       .end = station + (is_level ? own->length : 0),
                       .curvature = curvature,
                       .shape = ramp ? ramp->shape : SHAPE_CLOTHOID,
                       .straight = curvature == 0,
                       .point = !is_level,
                       .bare = !ramp};
        if (is_level || ramp || !before)
            TRY(LIST_PUSH(pool, *levels, level));
        station += own ? own->length : 0;
    }
    return true;
}

static bool is_followed(const Fitter *fitter, const Alignment *stored)
{
    const Track *track = fitter->track;
    for (size_t i = next_used(track, 0); i < track->count;) {
        size_t element = fitter->feet[i].element, count = 0, strays = 0;
        double limit = fmax(STRAY_RMS * stored->evidence[element].rms, LEAST_STRAY);
        for (; i < track->count && fitter->feet[i].element == element;
             i = next_used(track, i + 1)) {
            count++;
            strays += !(fabs(fitter->feet[i].offset) <= limit);
        }
        if ((double)strays > 1 + STRAY_SHARE * (double)count)
            return false;
    }
    return true;
}

bool take_stored_plan(Fitter *fitter)
{
    const Alignments *all = fitter->options->stored;
    PartFit *line = fitter->line;
    for (size_t i = 0; all && i < all->count && !fitter->search.traits.drawn; i++) {
        const Alignment *stored = &all->items[i];
        if (!can_be_a_fit(stored) || !has_same_ends(stored, fitter->track))
            continue;
        LevelPlan plan = {.origin = {.point = vec_sub(stored->elements->start, fitter->origin),
                                     .heading = stored->elements->heading}};
        if (!add_levels(fitter->pool, stored, &plan.levels))
            return FAIL_MEMORY(fitter->context);
        TRY(plan_to_alignment(fitter->context, &fitter->alignment_pool, &plan, &line->alignment));
        project_track(fitter->track, fitter->origin, &line->alignment, fitter->feet);
        line->is_stored = line->alignment.count == stored->count && is_followed(fitter, stored);
        if (line->is_stored) {
            line->plan = plan;
            break;
        }
    }
    return true;
}
