#include "fit/stretches.h"

#include "fit/drawn/drawn_error.h"
#include "fit/lone_ends.h"
#include "fit/residuals.h"
#include "fit/swerves.h"
#include "fit/uncovered.h"
#include "numerics/statistics.h"
#include "survey/gaps.h"
#include "survey/scatter.h"

#define SURE_ERROR 0.05      /* m, standard error of the line in a gap that counts as determined */
#define POOR_SIGMAS 4.0      /* normal error passes it once in 16 000 samples */
#define LEAST_POOR 0.03      /* m; worn track is this far off its line */
#define POOR_JOINING 50.0    /* m between poor samples of one stretch */
#define MOST_NOISIER 10.0    /* times the usual noise, that excuse an offset; woods give six */
#define MISSING_STEPS 2.5    /* usual steps, that show two places or more to be missing */
#define DRAWN_BULGE 2.0      /* m between two vertices; farther off, it may be another track */
#define FEW_POINTS_POOR 0.05 /* m; a sound survey of worn track seldom strays farther */

const char *const STRETCH_KIND_NAMES[] = {"bridged_gap", "unsure_gap", "poor_fit", "not_fitted"};

GapEvidence gap_evidence(const PartFit *line, double from, double to)
{
    GapEvidence evidence = {0, 0};
    const Alignment *alignment = &line->alignment;
    size_t first = alignment_piece(alignment, from)->element,
           last = alignment_piece(alignment, to)->element;
    evidence.hidden = last > first ? last - first : 0;
    for (size_t i = first + 1; i < last; i++)
        evidence.hidden += element_type(&alignment->elements[i]) == ELEMENT_ARC;
    for (size_t i = sample_at(&line->samples, from); i < sample_at(&line->samples, to); i++)
        evidence.error = greater(evidence.error, line->lateral_errors[i]);
    return evidence;
}

static double total_noise(const PartFit *line)
{
    return hypot(line->noise.white, line->noise.wander);
}

/* The far side gives two conditions, its offset and its direction. */
bool gap_is_determined(const PartFit *line, GapEvidence evidence)
{
    return evidence.hidden < 2 && evidence.error <= greater(SURE_ERROR, 2 * total_noise(line));
}

static bool add_on_line(Pool *pool, TrackFit *fit, Stretch stretch)
{
    const Alignment *alignment = &fit->parts.items[stretch.part].line.alignment;
    stretch.ends[0] = alignment_pose(alignment, stretch.from).point;
    stretch.ends[1] = alignment_pose(alignment, stretch.to).point;
    return LIST_PUSH(pool, fit->stretches, stretch);
}

/* Whether a rule set aside a stretch between two used points, and not only single points. Strays
 * from elsewhere, that were put among the used ones, leave no step longer than usual. */
static bool holds_unused(const Track *track, size_t before, size_t after)
{
    size_t unused = before + 1;
    while (unused < after && track->points[unused].status != POINT_UNUSED)
        unused++;
    if (unused >= after)
        return false;
    double usual = lesser(spacing_beyond(track, before, -1), spacing_beyond(track, after, 1));
    return vec_distance(track->points[before].at, track->points[after].at) > MISSING_STEPS * usual;
}

static bool add_gap(Pool *pool, const Track *track, TrackFit *fit, size_t part, size_t before,
                    size_t after)
{
    PartFit *line = &fit->parts.items[part].line;
    double from = fit->feet[before].station, to = fit->feet[after].station;
    for (size_t i = alignment_piece(&line->alignment, from)->element;
         i <= alignment_piece(&line->alignment, to)->element; i++) {
        const Element *element = &line->alignment.elements[i];
        double unseen =
            lesser(to, element->station + element->length) - greater(from, element->station);
        double *coverage = &line->alignment.evidence[i].coverage;
        *coverage = clamp(*coverage - unseen / element->length, 0, 1);
    }
    /* One transition is fixed by its two neighbours, though nothing checks it. */
    GapEvidence evidence = gap_evidence(line, from, to);
    evidence.hidden -= evidence.hidden == 2;
    bool is_sure = gap_is_determined(line, evidence) && !holds_unused(track, before, after);
    return add_on_line(pool, fit,
                       (Stretch){.kind = is_sure ? STRETCH_BRIDGED_GAP : STRETCH_UNSURE_GAP,
                                 .part = part,
                                 .from = from,
                                 .to = to,
                                 .points = {.first = before + 1, .end = after},
                                 .error = evidence.error});
}

/* If that step is listed already as a gap, the gap becomes unsure. */
static bool add_lone_end(Pool *pool, const Track *track, TrackFit *fit, size_t part, int way)
{
    Stretch end;
    if (!find_lone_end(track, fit, part, way, &end))
        return true;
    for (size_t i = fit->stretches.count; i-- > 0 && fit->stretches.items[i].part == part;) {
        Stretch *gap = &fit->stretches.items[i];
        if (gap->kind != STRETCH_NOT_FITTED && gap->from < end.to && gap->to > end.from) {
            gap->kind = STRETCH_UNSURE_GAP;
            return true;
        }
    }
    return add_on_line(pool, fit, end);
}

static bool find_gaps(Pool *pool, const Track *track, TrackFit *fit, size_t index)
{
    TrackPart *part = &fit->parts.items[index];
    Alignment *alignment = &part->line.alignment;
    for (size_t i = 0; i < alignment->count; i++)
        alignment->evidence[i].coverage = 1;
    size_t before = next_used(track, part->section.first);
    for (size_t i = before; i < part->section.end; before = i, i = next_used(track, i + 1)) {
        Evidence *evidence = &alignment->evidence[fit->feet[i].element];
        evidence->points += track->points[i].record != NO_RECORD;
        evidence->rms += track->points[i].record != NO_RECORD ? square(fit->feet[i].offset) : 0;
        if (is_gap(track, fit->cleaned.stride, before, i) || holds_unused(track, before, i))
            TRY(add_gap(pool, track, fit, index, before, i));
    }
    for (Evidence *evidence = alignment->evidence;
         evidence < alignment->evidence + alignment->count; evidence++)
        evidence->rms = evidence->points ? sqrt(evidence->rms / (double)evidence->points) : NAN;
    return true;
}

static double median_of_known(const float *sizes, size_t count, double *scratch)
{
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(sizes[i]))
            scratch[known++] = sizes[i];
    return median(scratch, known);
}

/* Sets how far each sample may stray. That grows where they are rougher than usual, but not with
 * the offsets themselves, or a long misfit would excuse itself. */
static void allow_offsets(const PartFit *line, double *scratch, float *limits)
{
    const Sample *samples = line->samples.list.items;
    size_t count = line->samples.list.count;
    for (size_t i = 0; i < count; i++)
        limits[i] = samples[i].weight > 0 ? (float)fabs(samples[i].offset) : NAN;
    double sigma =
        greater(MAD_TO_SIGMA * median_of_known(limits, count, scratch), line->noise.white);
    for (size_t i = 0; i < count; i++) {
        const Sample *at = &samples[i];
        bool known =
            i > 0 && i + 1 < count && at[-1].weight > 0 && at->weight > 0 && at[1].weight > 0;
        limits[i] = known ? (float)fabs(at[-1].offset - 2 * at->offset + at[1].offset) : NAN;
    }
    double usual = MAD_TO_SIGMA * median_of_known(limits, count, scratch);
    local_scatter(limits, count, usual, line->samples.spacing);
    for (size_t i = 0; i < count; i++) {
        double noisier = usual > 0 ? clamp(limits[i] / usual, 1, MOST_NOISIER) : 1;
        /* A slow drift is far wider than it is rough, and must not be scaled up whole. */
        double excused = lesser(sigma * noisier, sigma + limits[i]);
        double lighter = 1 / sqrt(clamp(samples[i].weight, 1e-12, 1));
        limits[i] = (float)greater(greater(LEAST_POOR, POOR_SIGMAS * sigma) * lighter,
                                   POOR_SIGMAS * excused);
    }
}

static bool find_poor_fits(Pool *pool, const Track *track, TrackFit *fit, size_t part)
{
    const PartFit *line = &fit->parts.items[part].line;
    Section section = fit->parts.items[part].section;
    const Sample *samples = line->samples.list.items;
    size_t count = line->samples.list.count;
    double *scratch = POOL_NEW(pool, double, count);
    float *limits = POOL_NEW(pool, float, count);
    TRY(scratch && limits);
    allow_offsets(line, scratch, limits);
    pool_release(pool, scratch);
    bool few = !track->points[section.first].drawn && count_used(track, section) < LEAST_REVIEWED;
    double most = few                                  ? FEW_POINTS_POOR
                  : track->points[section.first].drawn ? DRAWN_REACH
                                                       : INFINITY;
    Stretch stretch = {.kind = STRETCH_POOR_FIT, .part = part, .lacks_points = few};
    for (size_t i = 0; i <= count; i++) {
        if (stretch.error > 0 && (i == count || samples[i].station - stretch.to > POOR_JOINING)) {
            TRY(add_on_line(pool, fit, stretch));
            stretch.error = 0;
        }
        if (i == count ||
            fabs(samples[i].offset) <= lesser(limits[i], samples[i].filled ? DRAWN_BULGE : most))
            continue;
        size_t element = alignment_piece(&line->alignment, samples[i].station)->element;
        line->alignment.evidence[element].doubts |= DOUBT_POOR_FIT;
        if (stretch.error == 0)
            stretch.from = greater(samples[i].station - line->samples.spacing / 2,
                                   alignment_start(&line->alignment));
        stretch.to =
            lesser(samples[i].station + line->samples.spacing / 2, alignment_end(&line->alignment));
        stretch.error = greater(stretch.error, fabs(samples[i].offset));
    }
    pool_release(pool, limits);
    return true;
}

bool find_stretches(Context *context, const Track *track, TrackFit *fit)
{
    Pool *pool = &context->pool;
    for (size_t part = 0; part <= fit->parts.count; part++) {
        Stretch uncovered;
        bool done = !find_uncovered(track, fit, part, &uncovered) ||
                    LIST_PUSH(pool, fit->stretches, uncovered);
        if (done && part < fit->parts.count)
            done = find_gaps(pool, track, fit, part) && add_lone_end(pool, track, fit, part, -1) &&
                   add_lone_end(pool, track, fit, part, 1) &&
                   find_poor_fits(pool, track, fit, part) && find_swerves(pool, track, fit, part);
        if (!done)
            return FAIL_MEMORY(context);
    }
    return true;
}
