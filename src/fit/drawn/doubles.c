#include "fit/drawn/doubles.h"

#include "fit/drawn/drawn_fit.h"
#include "survey/drawing/network.h"

typedef struct {
    TrackPoint point;
    size_t twin; /* how many vertices were kept before it */
} Double;

typedef LIST(Double) Doubles;

static bool is_double(const Linework *linework, const TrackPoint *point, const TrackPoint *kept)
{
    double distance = vec_distance(point->at, kept->at);
    if (point->loose_end)
        return false;
    if (linework->pieces[point->record] == linework->pieces[kept->record])
        return distance == 0;
    return distance <= TOUCHING;
}

static bool take_out(Pool *pool, const Track *track, const Linework *linework, Track *single,
                     Doubles *doubles)
{
    *single = *track;
    single->points = POOL_NEW(pool, TrackPoint, track->count);
    single->count = 0;
    TRY(single->points);
    for (const TrackPoint *point = track->points; point < track->points + track->count; point++) {
        if (point->record == NO_RECORD)
            continue;
        if (single->count > 0 && is_double(linework, point, &single->points[single->count - 1]))
            TRY(LIST_PUSH(pool, *doubles, ((Double){.point = *point, .twin = single->count})));
        else
            single->points[single->count++] = *point;
    }
    return true;
}

void move_section(Section *section, const size_t *places)
{
    *section = (Section){places[section->first], places[section->end]};
}

/* Each double follows its twin, with the same status and a foot of its own. */
static bool put_back(Pool *pool, const Track *single, Doubles doubles, Track *track, TrackFit *fit)
{
    size_t total = single->count + doubles.count, count = 0;
    size_t *places = POOL_NEW(pool, size_t, single->count + 1);
    TrackPoint *points = POOL_NEW(pool, TrackPoint, total);
    Foot *feet = POOL_NEW(pool, Foot, total);
    TRY(places && points && feet);
    for (size_t i = 0, vertices = 0, next = 0; i < single->count; i++) {
        places[i] = count;
        feet[count] = fit->feet[i];
        points[count++] = single->points[i];
        vertices += single->points[i].record != NO_RECORD;
        for (; next < doubles.count && doubles.items[next].twin == vertices; next++) {
            feet[count] = fit->feet[i];
            points[count] = doubles.items[next].point;
            points[count++].status = single->points[i].status;
        }
    }
    places[single->count] = count;
    for (size_t p = 0; p < fit->parts.count; p++) {
        TrackPart *part = &fit->parts.items[p];
        for (size_t i = part->section.first; i < part->section.end; i++)
            for (size_t j = places[i] + 1; j < places[i + 1] && !isnan(feet[j].station); j++)
                feet[j] =
                    alignment_project_near(&part->line.alignment, points[j].at, feet[j].station);
        move_section(&part->section, places);
    }
    for (size_t i = 0; i < fit->stretches.count; i++)
        move_section(&fit->stretches.items[i].points, places);
    for (size_t i = 0; i < fit->cleaned.sections.count; i++)
        move_section(&fit->cleaned.sections.items[i], places);
    fit->feet = feet;
    track->points = points;
    track->count = count;
    return true;
}

bool fit_without_doubles(Context *context, Track *track, const Linework *linework,
                         const FitOptions *options, TrackFit *fit)
{
    Track single;
    Doubles doubles = {0};
    if (!take_out(&context->pool, track, linework, &single, &doubles))
        return FAIL_MEMORY(context);
    TRY(fit_drawn(context, &single, options, fit));
    return put_back(&context->pool, &single, doubles, track, fit) || FAIL_MEMORY(context);
}
