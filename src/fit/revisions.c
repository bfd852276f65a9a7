#include "fit/revisions.h"

#include "fit/blips.h"
#include "fit/drawn/drawn_error.h"
#include "fit/noise_policy.h"
#include "levels/local_scale.h"
#include "levels/parallel_search.h"

#define BLIP_SEARCHES 2   /* what is left of a swerve may be a blip again */
#define MAX_INSISTENCES 3 /* a vertex then counts as 64; one that is still missed is a doubt */
#define HINTED_ROUNDS 2   /* the first may move the line so far that it must be developed anew */

/* One more search, with the noise as it is. */
static bool search_again(Fitter *fitter)
{
    PartFit *line = fitter->line;
    TRY(search_levels(&fitter->search, true, &line->plan.levels));
    keep_holds(&fitter->search.holds, line->plan.levels.items, line->plan.levels.count);
    return fitter_adjust(fitter, ROUGH_PRECISION) && fitter_resample_alike(fitter);
}

bool remove_blips(Fitter *fitter)
{
    PartFit *line = fitter->line;
    if (fitter->search.traits.drawn || fitter->search.noise.wander == 0)
        return true;
    LevelSearch wary = fitter->search;
    wary.noise = doubting_noise(wary.noise);
    int searches = 0;
    while (searches < BLIP_SEARCHES && distrust_blips(&line->plan.levels, &line->samples) > 0) {
        TRY(improve_levels(&wary, &line->plan.levels));
        searches++;
    }
    if (searches == 0)
        return true;
    TRY(fitter_adjust(fitter, ROUGH_PRECISION) && fitter_resample(fitter));
    return find_local_scales(fitter->context, line->noise, &line->samples);
}

bool follow_missed_vertices(Fitter *fitter)
{
    if (!fitter->search.traits.drawn || !isnan(fitter->options->tolerance))
        return true;
    for (int i = 0; i < MAX_INSISTENCES && insist_on_missed(fitter->track, fitter->feet); i++)
        TRY(fitter_resample_alike(fitter) && search_again(fitter));
    return true;
}

bool follow_hints(Fitter *fitter)
{
    PartFit *line = fitter->line;
    Holds *holds = &fitter->search.holds;
    for (int round = 0; round <= HINTED_ROUNDS; round++) {
        if (!holds_of_hints(fitter->pool, &fitter->options->hints, fitter->track->name,
                            fitter->origin, &line->alignment, holds))
            return FAIL_MEMORY(fitter->context);
        if (holds->count == 0)
            return true;
        if (round == 0 &&
            !impose_holds(fitter->pool, fitter->search.rules, holds, &line->plan.levels))
            return FAIL_MEMORY(fitter->context);
        keep_holds(holds, line->plan.levels.items, line->plan.levels.count);
        if (round < HINTED_ROUNDS)
            TRY(search_again(fitter));
    }
    return true;
}
