#include "fit/kinks.h"

#include "geometry/curves.h"

#define REAL_TURN 0.6     /* rad; so much, and not taken back, is a real curve */
#define LEAST_WANDER 0.03 /* m; a line that fits more closely is believed */

/* All in metres. */
typedef struct {
    double tight;   /* radius below which an element is suspect */
    double kink;    /* radius that one of a run of suspects must come below */
    double joining; /* less between suspects, or to an end, is lost with them */
    double margin;
} Rule;

/* 150 m is the least radius of a railway, by TSI INF; trams go down to 15 m. */
static const Rule LOST_RECEIVER = {150, 75, 200, 30}, FALSE_STEP = {14, 14, 10, 3};

static double turn_between(const Alignment *alignment, double from, double to)
{
    return fabs(alignment_pose(alignment, to).heading - alignment_pose(alignment, from).heading);
}

static bool has_tight_curve(const Alignment *alignment)
{
    double reach = 2 * LOST_RECEIVER.margin;
    for (Curve curve = {.to = alignment_start(alignment)}; next_curve(alignment, curve.to, &curve);)
        if (fabs(curve.curvature) > 1 / LOST_RECEIVER.tight &&
            fabs(curve.curvature) < 1 / FALSE_STEP.tight && fabs(curve.turn) > REAL_TURN &&
            turn_between(alignment, curve.from - reach, curve.to + reach) > REAL_TURN)
            return true;
    return false;
}

static double tightest(const Element *element)
{
    return greater(fabs(element->curvature[0]), fabs(element->curvature[1]));
}

static void set_aside_between(const Foot *feet, double from, double to, Track *track)
{
    for (size_t i = 0; i < track->count; i++)
        if (feet[i].station >= from && feet[i].station <= to &&
            track->points[i].status != POINT_POOR_FIX)
            track->points[i].status = POINT_UNUSED;
}

bool set_aside_kinks(const Line *line, const Foot *feet, Track *track)
{
    const Alignment *alignment = &line->alignment;
    bool lost = line->noise.wander >= LEAST_WANDER &&
                alignment_length(alignment) > 3 * LOST_RECEIVER.joining &&
                !has_tight_curve(alignment);
    Rule rule = lost ? LOST_RECEIVER : FALSE_STEP;
    bool found = false;
    const Element *end = alignment->elements + alignment->count;
    for (const Element *first = alignment->elements; first < end; first++) {
        if (tightest(first) < 1 / rule.tight)
            continue;
        double from = first->station, to = from, worst = 0;
        for (const Element *next = first; next < end && next->station <= to + rule.joining; next++)
            if (tightest(next) >= 1 / rule.tight) {
                to = next->station + next->length;
                worst = greater(worst, tightest(next));
                first = next;
            }
        if (worst < 1 / rule.kink || (!lost && (turn_between(alignment, from, to) > REAL_TURN / 4 ||
                                                to - from > rule.tight)))
            continue;
        set_aside_between(
            feet, from - alignment_start(alignment) > rule.joining ? from - rule.margin : -INFINITY,
            alignment_end(alignment) - to > rule.joining ? to + rule.margin : INFINITY, track);
        found = true;
    }
    return found;
}
