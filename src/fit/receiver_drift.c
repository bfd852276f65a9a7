#include "fit/receiver_drift.h"

#include "geometry/curves.h"

#define REAL_TURN 0.6     /* rad; so much, and not taken back, is a real curve */
#define STEP_TURN 0.15    /* rad; the two bends of a step cancel to within this */
#define LEAST_WANDER 0.03 /* m; a line that fits more closely is believed */
#define LEAST_LOSS 8      /* points set aside, that show an outage and not a spike or two */

/* All in metres. */
typedef struct {
    double tight;   /* radius below which an element is suspect */
    double kink;    /* radius that one of a run of suspects must come below */
    double joining; /* less between suspects, or to an end, is lost with them */
    double margin;
} SuspectRule;

/* 150 m is the least radius of a railway, by TSI INF; trams go down to 15 m. */
static const SuspectRule LOST_RECEIVER = {.tight = 150, .kink = 75, .joining = 200, .margin = 30};
static const SuspectRule FALSE_STEP = {.tight = 14, .kink = 14, .joining = 10, .margin = 3};

typedef struct {
    const Alignment *alignment;
    const Foot *feet; /* per point of the track */
    Track *track;
    Section section;
} Fitted;

/* Suspect elements that lie close together. */
typedef struct {
    size_t end;        /* the element after the last */
    double from, to;   /* stations */
    double most_left;  /* curvature */
    double most_right; /* likewise, positive */
    Section points;    /* those within the margin of them */
} Suspects;

static double turn_between(const Alignment *alignment, double from, double to)
{
    return fabs(alignment_pose(alignment, to).heading - alignment_pose(alignment, from).heading);
}

/* The first used point of the section from `index` on that is at `station` or beyond it. */
static size_t point_from(const Fitted *fitted, size_t index, double station)
{
    while (index < fitted->section.end && (fitted->track->points[index].status != POINT_USED ||
                                           fitted->feet[index].station < station))
        index++;
    return index;
}

/* Moves on to the next run of suspects, if there is one. */
static bool next_suspects(const Fitted *fitted, SuspectRule rule, Suspects *suspects)
{
    const Alignment *alignment = fitted->alignment;
    Suspects next = {.from = NAN, .to = INFINITY};
    for (size_t i = suspects->end;
         i < alignment->count && alignment->elements[i].station <= next.to + rule.joining; i++) {
        const Element *element = &alignment->elements[i];
        double left = greater(element->curvature[0], element->curvature[1]);
        double right = -lesser(element->curvature[0], element->curvature[1]);
        if (greater(left, right) < 1 / rule.tight)
            continue;
        next.end = i + 1;
        next.from = fmin(next.from, element->station);
        next.to = element->station + element->length;
        next.most_left = greater(next.most_left, left);
        next.most_right = greater(next.most_right, right);
    }
    if (next.end == 0)
        return false;
    bool at_start = next.from - alignment_start(alignment) <= rule.joining;
    bool at_end = alignment_end(alignment) - next.to <= rule.joining;
    next.points.first =
        point_from(fitted, suspects->points.end, at_start ? -INFINITY : next.from - rule.margin);
    next.points.end =
        point_from(fitted, next.points.first, at_end ? INFINITY : next.to + rule.margin);
    *suspects = next;
    return true;
}

/* Whether fixes were lost among these points, or just before them. */
static bool follows_outage(const Track *track, Section points)
{
    while (points.first > 0 && track->points[points.first - 1].status != POINT_USED)
        points.first--;
    return points.end - points.first - count_used(track, points) >= LEAST_LOSS;
}

/* A curve like a tram's, where the receiver had no trouble. */
static bool has_tight_curve(const Fitted *fitted)
{
    double reach = 2 * LOST_RECEIVER.margin;
    size_t first = fitted->section.first;
    for (Curve curve = {.to = alignment_start(fitted->alignment)};
         next_curve(fitted->alignment, curve.to, &curve);) {
        if (fabs(curve.curvature) < 1 / LOST_RECEIVER.tight ||
            fabs(curve.curvature) > 1 / FALSE_STEP.tight || fabs(curve.turn) < REAL_TURN ||
            turn_between(fitted->alignment, curve.from - reach, curve.to + reach) < REAL_TURN)
            continue;
        first = point_from(fitted, first, curve.from - LOST_RECEIVER.joining);
        Section points = {.first = first, .end = point_from(fitted, first, curve.to + reach)};
        if (!follows_outage(fitted->track, points))
            return true;
    }
    return false;
}

/* A receiver that strays comes back, so it bends both ways, unless the line ends first. */
static bool is_lost_receiver(const Fitted *fitted, const Suspects *suspects)
{
    bool both_ways = lesser(suspects->most_left, suspects->most_right) >= 1 / LOST_RECEIVER.tight;
    bool at_end = suspects->from - alignment_start(fitted->alignment) < LOST_RECEIVER.margin ||
                  alignment_end(fitted->alignment) - suspects->to < LOST_RECEIVER.margin;
    return (both_ways || at_end) && follows_outage(fitted->track, suspects->points);
}

static bool is_false_step(const Fitted *fitted, const Suspects *suspects)
{
    return turn_between(fitted->alignment, suspects->from, suspects->to) <= STEP_TURN &&
           suspects->to - suspects->from <= FALSE_STEP.tight;
}

static bool apply_rule(const Fitted *fitted, SuspectRule rule,
                       bool (*is_false)(const Fitted *, const Suspects *))
{
    bool found = false;
    Suspects suspects = {.points = {.end = fitted->section.first}};
    while (next_suspects(fitted, rule, &suspects))
        if (greater(suspects.most_left, suspects.most_right) >= 1 / rule.kink &&
            suspects.points.end > suspects.points.first && is_false(fitted, &suspects)) {
            for (size_t i = suspects.points.first; i < suspects.points.end; i++)
                if (fitted->track->points[i].status != POINT_POOR_FIX &&
                    fitted->track->points[i].status != POINT_IGNORED)
                    fitted->track->points[i].status = POINT_UNUSED;
            found = true;
        }
    return found;
}

bool set_aside_kinks(const PartFit *line, const Foot *feet, Track *track, Section section)
{
    Fitted fitted = {
        .alignment = &line->alignment, .feet = feet, .track = track, .section = section};
    bool may_be_lost = line->noise.wander >= LEAST_WANDER &&
                       alignment_length(&line->alignment) > 3 * LOST_RECEIVER.joining &&
                       !has_tight_curve(&fitted);
    bool lost = may_be_lost && apply_rule(&fitted, LOST_RECEIVER, is_lost_receiver);
    return apply_rule(&fitted, FALSE_STEP, is_false_step) || lost;
}
