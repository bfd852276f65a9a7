#include "survey/other_tracks.h"

#include <stdlib.h>

#define TRACKS_APART 2.25 /* m; up to this, runs are taken for one track */
/* m; one track leaves an alignment no more sharply than a curve of this radius leaves a line. */
#define PARTING_RADIUS 300.0
#define LONGEST_STEP 250.0 /* m between the points of a line that can still be followed */
#define SAME_LINE 0.3      /* m between the offsets of two points on one line, besides its slope */
#define LINE_SLOPE 0.002   /* of a parallel track against the alignment */
#define MOST_TRACKS 24     /* that fit within the usual reach of 50 m to either side */
#define LEAST_REPEATS 3    /* of an offset; spikes do not repeat theirs so often */
#define SLOPE_BASE 3.0     /* m; over less, a slope is mostly noise */
#define SLOPE_REACH 25.0   /* m; the length of a turnout, beyond which its slope says nothing */
#define STEEPEST_TURNOUT 0.25 /* 1:4; a steeper step is one to yet another track */
#define RAILS_APART 0.6       /* m; below the narrowest gauge, less some error */
#define ZIGZAG_SHARE 0.3      /* of the points; one spike in twenty makes half as many stray */
#define MERGED 0.05           /* m between two lines, where a turnout has made them one */

static int by_station(const void *a, const void *b)
{
    const Sighting *x = a, *y = b;
    if (x->station != y->station)
        return x->station > y->station ? 1 : -1;
    return (x->offset > y->offset) - (x->offset < y->offset);
}

static void sort_sightings(Sighting *sightings, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (sightings[i].station < sightings[i - 1].station) {
            qsort(sightings, count, sizeof *sightings, by_station);
            return;
        }
}

/* How far a sighting is from any one track through its two neighbours. */
static double stray_of(const Sighting *middle)
{
    double behind = middle->station - middle[-1].station,
           ahead = middle[1].station - middle->station;
    double share = behind + ahead > 0 ? behind / (behind + ahead) : 0;
    double chord = middle[-1].offset + share * (middle[1].offset - middle[-1].offset);
    return fabs(middle->offset - chord) - behind * ahead / (2 * PARTING_RADIUS);
}

static bool is_split(const Sighting *middle)
{
    return stray_of(middle) > TRACKS_APART;
}

/* Of a sighting and its two neighbours. */
static const Sighting *nearest_of(const Sighting *middle)
{
    const Sighting *nearer =
        fabs(middle[-1].offset) < fabs(middle[1].offset) ? middle - 1 : middle + 1;
    return fabs(nearer->offset) < fabs(middle->offset) ? nearer : middle;
}

/* Another track, as far as it has been followed. */
typedef struct {
    const Sighting *last; /* NULL if there is none */
    const Sighting *base; /* where the slope was last measured */
    double slope;         /* of the offset */
} Other;

typedef struct {
    const Sighting *own; /* the latest on it */
    Other others[2];     /* to its right and to its left */
} Followed;

static bool is_within_step(const Sighting *last, const Sighting *next)
{
    return last && fabs(next->station - last->station) <= LONGEST_STEP;
}

static bool continues_any(const Sighting *const recent[MOST_TRACKS], const Sighting *next)
{
    for (const Sighting *const *last = recent; last < recent + MOST_TRACKS; last++)
        if (is_within_step(*last, next) &&
            fabs(next->offset - (*last)->offset) <=
                SAME_LINE + LINE_SLOPE * fabs(next->station - (*last)->station))
            return true;
    return false;
}

/* The splits from one on, for as long as they follow each other closely. */
typedef struct {
    size_t end;
    size_t far_points, repeats; /* of those, how many continue the line of an earlier one */
} Splits;

static Splits count_splits(const Sighting *sightings, size_t count, size_t first)
{
    Splits splits = {.end = first + 1};
    const Sighting *recent[MOST_TRACKS] = {NULL}, *counted = NULL;
    for (size_t i = first;
         i + 1 < count && is_within_step(&sightings[splits.end - 1], &sightings[i]); i++) {
        if (!is_split(&sightings[i]))
            continue;
        splits.end = i + 1;
        double own = nearest_of(&sightings[i])->offset;
        for (const Sighting *far = &sightings[i - 1]; far <= &sightings[i + 1]; far++) {
            if (fabs(far->offset - own) <= TRACKS_APART || (counted && far <= counted))
                continue;
            splits.repeats += continues_any(recent, far);
            recent[splits.far_points++ % MOST_TRACKS] = counted = far;
        }
    }
    return splits;
}

static double expected_offset(const Other *other, double station)
{
    return other->last->offset +
           other->slope * clamp(station - other->last->station, -SLOPE_REACH, SLOPE_REACH);
}

static void extend(Other *other, const Sighting *next)
{
    other->last = next;
    other->base = other->base ? other->base : next;
    double run = next->station - other->base->station, rise = next->offset - other->base->offset;
    if (fabs(run) < SLOPE_BASE)
        return;
    other->slope = fabs(rise) < STEEPEST_TURNOUT * fabs(run) ? rise / run : 0;
    other->base = next;
}

/* Gives a sighting to the line that it continues best, or to a new one beside the own track. */
static void assign(Followed *lines, const Sighting *next)
{
    double own = lines->own->offset, from_own = fabs(next->offset - own);
    Other *other = &lines->others[next->offset > own];
    if (!is_within_step(other->last, next) || fabs(other->last->offset - own) < MERGED)
        *other = (Other){0};
    if ((from_own > TRACKS_APART && fabs(next->offset) > fabs(own)) ||
        (other->last && from_own > MERGED &&
         fabs(next->offset - expected_offset(other, next->station)) < from_own)) {
        next->point->status = POINT_UNUSED;
        extend(other, next);
    } else {
        lines->own = next;
    }
}

/* Follows the lines from the split at `start`: through `least` sightings, and then for as long as
 * another track is in sight. Returns the last sighting that it took. */
static size_t follow_lines(const Sighting *sightings, size_t start, size_t stop, size_t least)
{
    int way = stop > start ? 1 : -1;
    Followed lines = {.own = nearest_of(&sightings[start])};
    size_t i = start - way;
    for (size_t taken = 0;; i += way, taken++) {
        assign(&lines, &sightings[i]);
        if (i == stop ||
            (taken >= least && !is_within_step(lines.others[0].last, &sightings[i + way]) &&
             !is_within_step(lines.others[1].last, &sightings[i + way])))
            return i;
    }
}

OtherTracks set_aside_other_tracks(Sighting *sightings, size_t count)
{
    sort_sightings(sightings, count);
    for (size_t i = 1, done = 0; i + 1 < count; i++) {
        if (!is_split(&sightings[i]))
            continue;
        Splits splits = count_splits(sightings, count, i);
        if (splits.repeats >= LEAST_REPEATS && 2 * splits.repeats >= splits.far_points) {
            (void)follow_lines(sightings, i, done < i ? done : i - 1, 2);
            done = follow_lines(sightings, i, count - 1, splits.end - i + 1);
        }
        i = done > splits.end ? done : splits.end - 1;
    }
    OtherTracks others = {0};
    for (const Sighting *sighting = sightings; sighting < sightings + count; sighting++)
        if (sighting->point->status == POINT_UNUSED) {
            others.from = others.count++ ? others.from : sighting->station;
            others.to = sighting->station;
            others.farthest = greater(others.farthest, fabs(sighting->offset));
        }
    return others;
}

bool lie_on_two_rails(const Sighting *sightings, size_t count)
{
    size_t strays = 0;
    for (size_t i = 1; i + 1 < count; i++)
        strays += stray_of(&sightings[i]) > RAILS_APART;
    return strays > LEAST_REPEATS && (double)strays > ZIGZAG_SHARE * (double)count;
}
