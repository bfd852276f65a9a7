#include "fit/stretches.h"

#include "base/statistics.h"
#include "survey/gaps.h"

#define SURE_ERROR 0.05 /* m, standard error of the line in a gap that counts as determined */
#define POOR_SIGMAS 4.0
#define LEAST_POOR 0.03   /* m */
#define POOR_JOINING 50.0 /* m between poor samples of one stretch */
#define STRAY_POINTS 5    /* rejected at an end, that make a stretch */

const char *const STRETCH_KIND_NAMES[] = {"bridged_gap", "unsure_gap", "poor_fit", "not_fitted"};

GapEvidence gap_evidence(const Line *line, double from, double to)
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

static double total_noise(const Line *line)
{
    return hypot(line->noise.white, line->noise.wander);
}

/* The far side gives two conditions, its offset and its direction. */
bool gap_is_determined(const Line *line, GapEvidence evidence)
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

static bool add_gap(Pool *pool, TrackFit *fit, size_t part, size_t before, size_t after)
{
    Line *line = &fit->parts.items[part].line;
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
    StretchKind kind = gap_is_determined(line, evidence) ? STRETCH_BRIDGED_GAP : STRETCH_UNSURE_GAP;
    return add_on_line(
        pool, fit, (Stretch){kind, part, from, to, {before + 1, after}, .error = evidence.error});
}

static bool find_gaps(Pool *pool, const Track *track, TrackFit *fit, size_t index)
{
    Part *part = &fit->parts.items[index];
    Alignment *alignment = &part->line.alignment;
    for (size_t i = 0; i < alignment->count; i++)
        alignment->evidence[i].coverage = 1;
    size_t before = next_used(track, part->section.first);
    for (size_t i = before; i < part->section.end; before = i, i = next_used(track, i + 1)) {
        Evidence *evidence = &alignment->evidence[fit->feet[i].element];
        evidence->points += track->points[i].record != NO_RECORD;
        evidence->rms += track->points[i].record != NO_RECORD ? square(fit->feet[i].offset) : 0;
        if (is_gap(track, fit->cleaned.stride, before, i))
            TRY(add_gap(pool, fit, index, before, i));
    }
    for (Evidence *evidence = alignment->evidence;
         evidence < alignment->evidence + alignment->count; evidence++)
        evidence->rms = evidence->points ? sqrt(evidence->rms / (double)evidence->points) : NAN;
    return true;
}

static bool find_poor_fits(Pool *pool, TrackFit *fit, size_t part)
{
    const Line *line = &fit->parts.items[part].line;
    const Sample *samples = line->samples.list.items;
    size_t count = line->samples.list.count, seen = 0;
    double *sizes = POOL_NEW(pool, double, count);
    TRY(sizes);
    for (size_t i = 0; i < count; i++)
        if (samples[i].weight > 0)
            sizes[seen++] = fabs(samples[i].offset);
    double limit = greater(
        LEAST_POOR, POOR_SIGMAS * greater(MAD_TO_SIGMA * median(sizes, seen), line->noise.white));
    pool_release(pool, sizes);
    Stretch stretch = {STRETCH_POOR_FIT, part, .error = 0};
    for (size_t i = 0; i <= count; i++) {
        if (stretch.error > 0 && (i == count || samples[i].station - stretch.to > POOR_JOINING)) {
            TRY(add_on_line(pool, fit, stretch));
            stretch.error = 0;
        }
        if (i == count || fabs(samples[i].offset) * sqrt(lesser(samples[i].weight, 1)) <= limit)
            continue;
        if (stretch.error == 0)
            stretch.from = greater(samples[i].station - line->samples.spacing / 2,
                                   alignment_start(&line->alignment));
        stretch.to =
            lesser(samples[i].station + line->samples.spacing / 2, alignment_end(&line->alignment));
        stretch.error = greater(stretch.error, fabs(samples[i].offset));
    }
    return true;
}

/* What lies before part `next`, which may be one past the last. */
static bool add_not_fitted(Pool *pool, const Track *track, TrackFit *fit, size_t next)
{
    const Part *before = next > 0 ? &fit->parts.items[next - 1] : NULL;
    const Part *after = next < fit->parts.count ? &fit->parts.items[next] : NULL;
    Stretch stretch = {STRETCH_NOT_FITTED,
                       next - (next > 0),
                       NAN,
                       NAN,
                       {0, track->count},
                       {track->points[0].at, track->points[track->count - 1].at},
                       NAN};
    if (before) {
        stretch.from = alignment_end(&before->line.alignment);
        stretch.ends[0] = alignment_pose(&before->line.alignment, stretch.from).point;
        stretch.points.first = before->section.end;
    }
    if (after) {
        stretch.to = alignment_start(&after->line.alignment);
        stretch.ends[1] = after->line.alignment.elements[0].start;
        stretch.points.end = after->section.first;
    }
    if (!(before && after) && stretch.points.end - stretch.points.first < STRAY_POINTS)
        return true;
    return LIST_PUSH(pool, fit->stretches, stretch);
}

bool find_stretches(Context *context, const Track *track, TrackFit *fit)
{
    Pool *pool = &context->pool;
    for (size_t part = 0; part <= fit->parts.count; part++) {
        if (!add_not_fitted(pool, track, fit, part) ||
            (part < fit->parts.count &&
             (!find_gaps(pool, track, fit, part) || !find_poor_fits(pool, fit, part))))
            return FAIL_MEMORY(context);
    }
    return true;
}
