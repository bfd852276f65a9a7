#include "survey/drawing/drawn_cleaning.h"

#include "numerics/statistics.h"
#include "survey/drawing/filling.h"
#include "survey/sites.h"

#include <string.h>

#define DRAWN_SHARE 0.15    /* of the length in long straights; a log has less in its gaps */
#define TROUBLED_SHARE 0.02 /* of the vertices; cleaning rejects far fewer of a sound line */
#define LOOSE_GAP 20.0      /* m between lines that do not meet, as between surveyed points */
#define LEAST_PROBES 8      /* for a median that is right within a factor of two */
#define MAX_PROBES 2000     /* for one within 3 % */

static void drop_filling(Track *track)
{
    size_t kept = 0;
    for (size_t i = 0; i < track->count; i++)
        if (!is_filled(track, i))
            track->points[kept++] = track->points[i];
    track->count = kept;
}

/* Whether cleaning finds the spikes, bursts or jumps of a receiver. */
static bool shows_trouble(Context *context, const Track *track, bool *troubled)
{
    Context trial = {.parent = context, .quiet = context->quiet};
    Track copy = *track;
    Cleaned cleaned;
    copy.points = POOL_NEW(&trial.pool, TrackPoint, track->count);
    if (!copy.points)
        return FAIL_MEMORY(context);
    memcpy(copy.points, track->points, track->count * sizeof *copy.points);
    *troubled = clean_track(&trial, &copy, &cleaned) &&
                (double)count_used(&copy, (Section){0, copy.count}) <
                    (1 - TROUBLED_SHARE) * (double)copy.count;
    return end_trial(&trial);
}

bool bare_vertices(Context *context, Track *track)
{
    drop_filling(track);
    double straights = long_straight_share(track);
    bool is_log = looks_logged(track) && straights < DRAWN_SHARE;
    if (is_log && straights > 0)
        TRY(shows_trouble(context, track, &is_log));
    for (size_t i = 0; is_log && i < track->count; i++)
        track->points[i].drawn = false;
    return true;
}

double vertex_roughness(const Track *track)
{
    double probes[MAX_PROBES];
    Site five[5] = {{.count = 0}};
    size_t count = 0, vertices = 0, stride = track->count / MAX_PROBES + 1;
    for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1)) {
        if (is_filled(track, i))
            continue;
        memmove(five, five + 1, 4 * sizeof *five);
        five[4] = (Site){.at = track->points[i].at};
        if (++vertices >= COUNT_OF(five) && vertices % stride == 0)
            probes[count++] = site_roughness(five);
    }
    return count < LEAST_PROBES ? NAN : MAD_TO_SIGMA * median(probes, count);
}

bool accept_drawing(Context *context, Track *track, Cleaned *cleaned)
{
    if (count_used(track, (Section){0, track->count}) < 2)
        return FAIL(context, "fewer than two of its vertices are left");
    double roughness = vertex_roughness(track);
    *cleaned = (Cleaned){.spacing = usual_step(track),
                         .noise = isnan(roughness) ? 0 : roughness,
                         .gap_length = LOOSE_GAP};
    TRY(fill_drawn(context, track));
    return LIST_PUSH(&context->pool, cleaned->sections, ((Section){0, track->count})) ||
           FAIL_MEMORY(context);
}
