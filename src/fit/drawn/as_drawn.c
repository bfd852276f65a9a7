#include "fit/drawn/as_drawn.h"

#include "fit/drawn/closing.h"
#include "fit/drawn/doubles.h"
#include "fit/drawn/polyline_shape.h"
#include "fit/drawn/strokes.h"
#include "fit/uncovered.h"

/* m that a joint may miss by, and that closing it may move the line to the side: what rounding to
 * a centimetre can do to the direction of an arc through three points. */
#define MOST_MISS 0.02
#define LEAST_MISS 1e-5  /* m; a joint that misses by less is not the cause of a failure */
#define CHECKED_PLACES 3 /* an element that was drawn is known at its ends and its middle */

typedef struct {
    Context *context;
    Pool *scratch;
    Track *track;
    const Linework *linework;
    const FitOptions *options;
    TrackFit *fit;
    AsDrawn *taken;
    Strokes strokes;
    size_t placed;       /* points that are in a part, or left out */
    bool is_interrupted; /* by a gap or by points left out, since the last part */
} Job;

bool is_drawn_exactly(const Track *track, const Linework *linework)
{
    if (!linework->arcs)
        return false;
    Vec start = track->points[0].at;
    Vec direction = vec_unit(vec_sub(track->points[track->count - 1].at, start));
    bool is_straight = true;
    for (const TrackPoint *point = track->points; point < track->points + track->count; point++) {
        if (point->record != NO_RECORD && linework->arcs[point->record])
            return true;
        is_straight &= fabs(vec_cross(direction, vec_sub(point->at, start))) <= DRAWING_SLACK;
    }
    return is_straight;
}

static Kink kink_before(const Stroke *stroke)
{
    Pose end = element_end(&stroke[-1].element);
    return (Kink){.angle = wrap_angle(stroke->element.heading - end.heading),
                  .step = vec_cross(vec_from_heading(end.heading),
                                    vec_sub(stroke->element.start, end.point))};
}

/* How far the joint must move to the side to close. */
static double miss_before(const Stroke *stroke)
{
    Kink kink = kink_before(stroke);
    return fabs(kink.step) +
           fabs(kink.angle) / (1 / stroke[-1].element.length + 1 / stroke->element.length);
}

static const Alignment *last_alignment(const Job *job)
{
    size_t count = job->fit->parts.count;
    return count > 0 ? &job->fit->parts.items[count - 1].line.alignment : NULL;
}

static double station_for(const Job *job, Vec start)
{
    const Alignment *last = last_alignment(job);
    if (!last)
        return job->options->start_station;
    return alignment_end(last) +
           vec_distance(element_end(&last->elements[last->count - 1]).point, start);
}

/* Reports what is left out before the part `next`, which may be one past the last. */
static bool end_interruption(Job *job, size_t next)
{
    Stretch stretch;
    bool is_uncovered = job->is_interrupted && find_uncovered(job->track, job->fit, next, &stretch);
    job->is_interrupted = false;
    return !is_uncovered || LIST_PUSH(&job->context->pool, job->fit->stretches, stretch) ||
           FAIL_MEMORY(job->context);
}

static bool add_part(Job *job, const TrackPart *part)
{
    if (!LIST_PUSH(&job->context->pool, job->fit->parts, *part))
        return FAIL_MEMORY(job->context);
    return end_interruption(job, job->fit->parts.count - 1);
}

/* A stroke has the points up to the start of the next, but for a vertex that they share. */
static size_t end_of_points(const Job *job, const Stroke *stroke)
{
    if (stroke + 1 == job->strokes.items + job->strokes.count)
        return job->track->count;
    return stroke[1].points.first > stroke->points.end ? stroke[1].points.first
                                                       : stroke->points.end;
}

/* Sets the feet and the evidence, and returns the largest offset of a vertex. */
static double measure_part(const Job *job, const Stroke *strokes, TrackPart *part)
{
    Alignment *alignment = &part->line.alignment;
    double worst = 0, all_squares = 0, all_count = 0;
    for (size_t e = 0, i = part->section.first; e < alignment->count; e++) {
        double station = alignment->elements[e].station, squares = 0;
        size_t count = 0;
        for (; i < end_of_points(job, &strokes[e]); i++) {
            const TrackPoint *point = &job->track->points[i];
            Foot foot = job->fit->feet[i] = alignment_project_near(alignment, point->at, station);
            station = foot.station;
            if (point->record == NO_RECORD)
                continue;
            worst = greater(worst, fabs(foot.offset));
            squares += square(foot.offset);
            count++;
        }
        alignment->evidence[e] =
            (Evidence){.station_error = NAN,
                       .length_error = NAN,
                       .radius_error = {NAN, NAN},
                       .points = count < CHECKED_PLACES ? CHECKED_PLACES : count,
                       .coverage = 1,
                       .rms = sqrt(squares / greater((double)count, 1))};
        all_squares += squares;
        all_count += (double)count;
    }
    part->line.point_noise = part->line.noise.white = sqrt(all_squares / greater(all_count, 1));
    return worst;
}

static bool keep_part(Job *job, const Stroke *strokes, TrackPart *part)
{
    const Alignment *alignment = &part->line.alignment;
    AsDrawn *taken = job->taken;
    part->line.shape = job->options->shape;
    for (size_t i = 0; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i], *drawn = &strokes[i].element;
        double move = greater(vec_distance(element->start, drawn->start),
                              vec_distance(element_end(element).point, element_end(drawn).point));
        if (move > taken->largest_move) {
            taken->largest_move = move;
            taken->largest_move_at = element->start;
        }
        taken->counts[element_type(element)]++;
        if (element_type(element) == ELEMENT_TRANSITION)
            part->line.shape = element->shape;
    }
    if (strokes > job->strokes.items && !strokes->after_gap && !strokes[-1].is_free) {
        Kink kink = kink_before(strokes);
        kink.part = job->fit->parts.count;
        if (!LIST_PUSH(&job->context->pool, taken->kinks, kink))
            return FAIL_MEMORY(job->context);
    }
    job->placed = part->section.end;
    return add_part(job, part);
}

/* Adds the strokes as one part, if they close into one that stays on the drawing. */
static bool close_part(Job *job, const Stroke *strokes, size_t count, bool *closes)
{
    Context *context = job->context;
    TrackPart part = {.section = {job->placed, end_of_points(job, &strokes[count - 1])}};
    Alignment *alignment = &part.line.alignment;
    *alignment = (Alignment){.elements = POOL_NEW(&context->pool, Element, count),
                             .evidence = POOL_NEW(&context->pool, Evidence, count),
                             .count = count};
    if (!alignment->elements || !alignment->evidence)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < count; i++)
        alignment->elements[i] = strokes[i].element;
    alignment->elements[0].station = station_for(job, alignment->elements[0].start);
    *closes = count == 1 || close_joints(job->scratch, alignment->elements, count);
    if (!*closes)
        return !job->scratch->failed || FAIL_MEMORY(context);
    TRY(alignment_index(context, &context->pool, alignment));
    *closes = measure_part(job, strokes, &part) <= MOST_MISS || count == 1;
    return !*closes || keep_part(job, strokes, &part);
}

/* Breaks the strokes at the joints that miss by more than `limit`, and again at the worst ones of
 * any part that does not close. */
/* NOLINTNEXTLINE(misc-no-recursion): the limit halves each time, down to LEAST_MISS. */
static bool add_elements(Job *job, const Stroke *strokes, size_t count, double limit)
{
    for (size_t first = 0, end = 1; first < count; first = end++) {
        double worst = 0;
        bool closes = false;
        for (; end < count && miss_before(&strokes[end]) <= limit; end++)
            worst = greater(worst, miss_before(&strokes[end]));
        TRY(close_part(job, strokes + first, end - first, &closes));
        TRY(closes ||
            add_elements(job, strokes + first, end - first, worst > LEAST_MISS ? worst / 2 : -1));
    }
    return keep_going(job->context, (double)job->placed / (double)job->track->count);
}

/* Copies the status and the foot of each vertex of a fitted line to that section of the track,
 * whose own filling is not used. Returns the place in the track of each of its points and of its
 * end. */
static size_t *copy_vertices(Job *job, const Track *line, const TrackFit *fit, Section section)
{
    TrackPoint *points = job->track->points;
    size_t *places = POOL_NEW(job->scratch, size_t, line->count + 1);
    size_t next = section.first;
    for (size_t i = 0; places && i < line->count; i++) {
        while (next < section.end && points[next].record == NO_RECORD)
            points[next++].status = POINT_UNUSED;
        places[i] = next > job->placed ? next : job->placed;
        if (line->points[i].record != NO_RECORD && next++ >= job->placed) {
            points[next - 1].status = line->points[i].status;
            job->fit->feet[next - 1] = fit->feet[i];
        }
    }
    if (places)
        places[line->count] = section.end;
    return places;
}

static bool adopt_fit(Job *job, const Track *line, const TrackFit *fit, Section section)
{
    size_t parts = job->fit->parts.count;
    const size_t *places = copy_vertices(job, line, fit, section);
    if (!places)
        return FAIL_MEMORY(job->context);
    for (size_t i = 0; i < fit->parts.count; i++) {
        TrackPart part = fit->parts.items[i];
        move_section(&part.section, places);
        TRY(add_part(job, &part));
    }
    for (size_t i = 0; i < fit->stretches.count; i++) {
        Stretch stretch = fit->stretches.items[i];
        stretch.part += parts;
        move_section(&stretch.points, places);
        if (!LIST_PUSH(&job->context->pool, job->fit->stretches, stretch))
            return FAIL_MEMORY(job->context);
    }
    return true;
}

/* Makes the stations of a fitted line run on from the part before. */
static void restation(const Job *job, const Track *line, TrackFit *fit)
{
    const Alignment *first = &fit->parts.items[0].line.alignment;
    double shift = station_for(job, first->elements[0].start) - alignment_start(first);
    for (size_t i = 0; i < fit->parts.count; i++)
        alignment_restation(&fit->parts.items[i].line.alignment, shift);
    for (size_t i = 0; i < fit->stretches.count; i++) {
        fit->stretches.items[i].from += shift;
        fit->stretches.items[i].to += shift;
    }
    for (size_t i = 0; i < line->count; i++)
        fit->feet[i].station += shift;
}

static bool add_fitted(Job *job, const Stroke *stroke)
{
    Context *context = job->context;
    Section section = {stroke->points.first < job->placed ? stroke->points.first : job->placed,
                       end_of_points(job, stroke)};
    Track line = {.points = job->track->points + section.first,
                  .count = section.end - section.first};
    TrackFit fit;
    job->taken->fitted++;
    if (fit_without_doubles(context, &line, job->linework, job->options, &fit)) {
        restation(job, &line, &fit);
        TRY(adopt_fit(job, &line, &fit, section));
    } else {
        TRY(context->status == TA_ERROR_INPUT);
        forget_failure(context);
        set_aside(job->track, (Section){job->placed, section.end}, POINT_UNUSED);
        job->is_interrupted = true;
    }
    job->placed = section.end;
    return true;
}

static bool add_strokes(Job *job)
{
    const Stroke *strokes = job->strokes.items;
    size_t count = job->strokes.count;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        job->is_interrupted |= strokes[first].after_gap;
        if (strokes[first].is_free) {
            TRY(add_fitted(job, &strokes[first]));
            continue;
        }
        while (end < count && !strokes[end].is_free && !strokes[end].after_gap)
            end++;
        TRY(add_elements(job, strokes + first, end - first, MOST_MISS));
    }
    if (job->fit->parts.count == 0)
        return FAIL(job->context, "its lines form no element; check the drawing");
    return end_interruption(job, job->fit->parts.count);
}

bool take_as_drawn(Context *context, Track *track, const Linework *linework,
                   const FitOptions *options, TrackFit *fit, AsDrawn *taken)
{
    Pool scratch = {.owner = &context->pool};
    Job job = {.context = context,
               .scratch = &scratch,
               .track = track,
               .linework = linework,
               .options = options,
               .fit = fit,
               .taken = taken};
    *fit = (TrackFit){.feet = POOL_NEW(&context->pool, Foot, track->count)};
    bool is_read = fit->feet && read_strokes(&scratch, track, linework, &job.strokes);
    bool done = is_read ? add_strokes(&job) : FAIL_MEMORY(context);
    if (!done)
        *taken = (AsDrawn){0};
    pool_free(&scratch);
    return done;
}
