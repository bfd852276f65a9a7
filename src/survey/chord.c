#include "survey/chord.h"

#include "numerics/statistics.h"
#include "survey/gaps.h"

#define RELATIVE_SCATTER 0.005 /* of curvature, that the default chord aims at */
#define MAX_PROBES 2000        /* give a median within 3 % */

bool measure_stations(Context *context, const Track *track, const Cleaned *cleaned, double start,
                      double *stations)
{
    /* Over legs this long, noise lengthens the path by 0.1 mm in a metre at most. */
    double leg = greater(0.5, 100 * cleaned->noise);
    size_t anchor = next_used(track, 0), done = 0;
    Vec direction = {0, 0};
    while (anchor < track->count) {
        Vec from = track->points[anchor].at;
        size_t next = anchor, last = anchor;
        while (next < track->count && vec_distance(track->points[next].at, from) < leg) {
            last = next;
            next = next_used(track, next + 1);
        }
        Vec side = vec_sub(track->points[next < track->count ? next : last].at, from);
        double length = vec_length(side);
        if (next < track->count || done == 0)
            direction = vec_unit(side);
        for (; done < next; done++)
            stations[done] =
                start + clamp(vec_dot(vec_sub(track->points[done].at, from), direction), 0, length);
        start += length;
        anchor = next;
    }
    return keep_going(context, 0);
}

/* Where the side from `inside` to `outside` leaves the circle of radius `chord` about `centre`,
 * as a vector from the centre. */
static Vec chord_end(Vec centre, Vec inside, Vec outside, double chord)
{
    Vec near = vec_sub(inside, centre), direction = vec_unit(vec_sub(outside, inside));
    Vec local = vec_in_frame(near, direction);
    double advance = sqrt(greater(square(chord) - square(local.north), 0)) - local.east;
    return vec_step(near, direction, advance);
}

/* A run of used points without a gap. */
typedef struct {
    const TrackPoint *points;
    const uint32_t *members;
    size_t count;
    size_t stride; /* only points whose index is a multiple of it are read */
} Unbroken;

static Vec run_point(const Unbroken *run, size_t i)
{
    return run->points[run->members[i]].at;
}

static bool within_chord(const Unbroken *run, size_t i, size_t j, double chord)
{
    Vec side = vec_sub(run_point(run, i), run_point(run, j));
    return vec_dot(side, side) < square(chord);
}

/* Both far ends only ever move forward, which makes the pass linear. */
static void read_run(const Unbroken *run, double chord, ChordReading *readings)
{
    size_t behind = 0, ahead = 0;
    for (size_t i = 0; i < run->count; i++) {
        for (ahead = ahead > i ? ahead : i;
             ahead < run->count && within_chord(run, i, ahead, chord);)
            ahead++;
        while (behind + 1 < i && !within_chord(run, i, behind + 1, chord))
            behind++;
        if (ahead == run->count)
            return;
        /* Noise may put a point a hair behind its predecessor, whose chord was just whole. */
        if ((behind == 0 && within_chord(run, i, 0, chord)) ||
            run->members[i] % (uint32_t)run->stride)
            continue;
        Vec centre = run_point(run, i);
        Vec forward = chord_end(centre, run_point(run, ahead - 1), run_point(run, ahead), chord);
        Vec back = chord_end(centre, run_point(run, behind + 1), run_point(run, behind), chord);
        /* A side longer than the chord holds the turn of its whole length. */
        double sides = greater(chord, vec_distance(centre, run_point(run, i - 1))) +
                       greater(chord, vec_distance(centre, run_point(run, i + 1)));
        readings[run->members[i]] =
            (ChordReading){.heading = vec_heading(vec_sub(forward, back)),
                           .curvature = 2 * vec_turn(vec_scale(back, -1), forward) / sides};
    }
}

static bool read_track(Context *context, const Track *track, const Cleaned *cleaned, double chord,
                       size_t stride, ChordReading *readings)
{
    uint32_t *members = POOL_NEW(&context->pool, uint32_t, track->count);
    if (!members)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < track->count; i++)
        readings[i] = (ChordReading){NAN, NAN};
    for (size_t s = 0; s < cleaned->sections.count; s++) {
        Section section = cleaned->sections.items[s];
        Unbroken run = {track->points, members, 0, stride};
        for (size_t i = next_used(track, section.first); i < section.end;
             i = next_used(track, i + 1)) {
            if (run.count && is_gap(track, cleaned->stride, members[run.count - 1], i)) {
                read_run(&run, chord, readings);
                run.count = 0;
            }
            members[run.count++] = (uint32_t)i;
        }
        read_run(&run, chord, readings);
    }
    pool_release(&context->pool, members);
    return true;
}

bool moving_chord(Context *context, const Track *track, const Cleaned *cleaned, double chord,
                  ChordReading *readings)
{
    return read_track(context, track, cleaned, chord, 1, readings);
}

/* Curvature that a tenth of the readings exceed, or NaN if there are none. */
static double tight_curvature(const Track *track, const ChordReading *readings)
{
    double probes[MAX_PROBES];
    size_t count = 0;
    for (size_t i = 0; i < track->count; i += track->count / MAX_PROBES + 1)
        if (!isnan(readings[i].curvature))
            probes[count++] = fabs(readings[i].curvature);
    return count ? quantile(probes, count, 0.9) : NAN;
}

bool choose_chord(Context *context, const Track *track, const Cleaned *cleaned, double *chord)
{
    static const double CHORDS[] = {5, 10, 20, 30, 50, 100};
    ChordReading *readings = POOL_NEW(&context->pool, ChordReading, track->count);
    if (!readings)
        return FAIL_MEMORY(context);
    /* Track is never smoother than a few millimetres, however exact the survey. */
    double noise = greater(cleaned->noise, 0.003);
    *chord = CHORDS[0];
    for (size_t i = 0; i < COUNT_OF(CHORDS); i++) {
        bool last = i + 1 == COUNT_OF(CHORDS);
        if (CHORDS[i] < 2 * cleaned->spacing && !last)
            continue;
        TRY(read_track(context, track, cleaned, CHORDS[i], track->count / MAX_PROBES + 1,
                       readings));
        double curvature = tight_curvature(track, readings);
        if (isnan(curvature))
            break;
        *chord = CHORDS[i];
        if (noise * sqrt(6) / square(CHORDS[i]) <= RELATIVE_SCATTER * curvature)
            break;
    }
    pool_release(&context->pool, readings);
    return true;
}
