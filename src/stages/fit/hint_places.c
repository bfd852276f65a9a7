#include "stages/fit/hint_places.h"

#include "base/number.h"

#include <string.h>

#define HINT_REACH 25.0 /* m from the track, as for constraints */
#define PICK_REACH 2.0  /* m from a surveyed point; a click on the map comes nearer */
#define END_REACH 1.0   /* m past an end, for stations that were rounded */

bool picks_points(const Hint *hint)
{
    return hint->kind == HINT_IGNORE && hint->placing != PLACED_BY_STATIONS &&
           hint->placing != PLACED_BY_LINE;
}

/* By the number of edges that a ray to the east crosses. */
static bool lies_inside(const Outline *rings, Vec at)
{
    bool inside = false;
    for (size_t i = 1; i < rings->count; i++) {
        Vec from = rings->items[i - 1], to = rings->items[i];
        if (isnan(from.east + to.east) || (from.north > at.north) == (to.north > at.north))
            continue;
        double share = (at.north - from.north) / (to.north - from.north);
        inside ^= at.east < from.east + share * (to.east - from.east);
    }
    return inside;
}

static bool is_named(const char *name, const char *wanted)
{
    return name && strcmp(name, wanted) == 0;
}

static bool is_on_track(const Hint *hint, const Track *track)
{
    return !hint->track || is_named(track->name, hint->track);
}

/* A point of the survey. */
typedef struct {
    size_t track, index;
} Spot;

static bool find_named(Context *context, const Survey *survey, const Hint *hint, int end,
                       Spot *spot)
{
    size_t found = 0;
    for (size_t t = 0; t < survey->tracks.count; t++) {
        const Track *track = &survey->tracks.items[t];
        for (size_t i = 0; i < track->count && is_on_track(hint, track); i++)
            if (is_named(survey_text(survey, ROLE_NAME, track->points[i].record),
                         hint->point_names[end])) {
                *spot = (Spot){t, i};
                found++;
            }
    }
    return found == 1 || FAIL(context,
                              "the survey has %zu points named \"%s\"; name one that it has once, "
                              "or give stations",
                              found, hint->point_names[end]);
}

/* The points from the one name to the other, in order along the track. */
static bool find_named_range(Context *context, const Survey *survey, const Hint *hint,
                             size_t *track, Section *range)
{
    Spot first = {0}, last = {0};
    TRY(find_named(context, survey, hint, 0, &first) &&
        find_named(context, survey, hint, 1, &last));
    *track = first.track;
    *range = first.index < last.index ? (Section){first.index, last.index + 1}
                                      : (Section){last.index, first.index + 1};
    return first.track == last.track ||
           FAIL(context, "its two points are on different tracks; correct their names");
}

static size_t pick(const TrackPoint *point, bool *picked)
{
    if (point->record == NO_RECORD)
        return 0;
    picked[point->record] = true;
    return 1;
}

bool pick_points(Context *context, const Survey *survey, const Hint *hint, bool *picked,
                 size_t *count)
{
    size_t named_track = 0;
    Section named = {0, 0};
    const TrackPoint *nearest = NULL;
    double reach = PICK_REACH;
    *count = 0;
    if (hint->placing == PLACED_BY_NAMES)
        TRY(find_named_range(context, survey, hint, &named_track, &named));
    for (size_t i = named.first; i < named.end; i++)
        *count += pick(&survey->tracks.items[named_track].points[i], picked);
    for (size_t t = 0; t < survey->tracks.count && hint->outline.count > 0; t++) {
        const Track *track = &survey->tracks.items[t];
        for (size_t i = 0; i < track->count && is_on_track(hint, track); i++) {
            const TrackPoint *point = &track->points[i];
            double distance = vec_distance(point->at, hint->outline.items[0]);
            if (hint->placing == PLACED_BY_AREA && lies_inside(&hint->outline, point->at))
                *count += pick(point, picked);
            if (hint->placing == PLACED_BY_POINT && distance < reach &&
                point->record != NO_RECORD) {
                nearest = point;
                reach = distance;
            }
        }
    }
    *count += nearest ? pick(nearest, picked) : 0;
    return *count > 0 ||
           FAIL(context, "no surveyed point is there; check its place, its track and its CRS");
}

/* A hint may name the track, or one of the alignments that it was parted into. */
static bool is_on_part(const Hint *hint, const Track *track, const TrackPart *part)
{
    return is_on_track(hint, track) || is_named(part->line.alignment.name, hint->track);
}

/* What a hint covers of one alignment. The least `distance` wins; an infinite one is no match. */
typedef struct {
    double from, to, distance;
} Cover;

static Cover cover_of_places(const Alignment *alignment, const Vec *places, size_t count)
{
    Cover cover = {.from = INFINITY, .to = -INFINITY};
    double nearest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        Foot foot = alignment_project(alignment, places[i]);
        double station = clamp(foot.station, alignment_start(alignment), alignment_end(alignment));
        cover.from = lesser(cover.from, station);
        cover.to = greater(cover.to, station);
        cover.distance = greater(cover.distance, fabs(foot.offset));
        nearest = lesser(nearest, foot_distance(alignment, foot));
    }
    cover.distance = greater(cover.distance, nearest);
    return cover;
}

static Cover cover_of_area(const Track *track, const TrackFit *fit, const TrackPart *part,
                           const Outline *rings)
{
    Cover cover = {.from = INFINITY, .to = -INFINITY, .distance = INFINITY};
    for (size_t i = next_used(track, part->section.first); i < part->section.end;
         i = next_used(track, i + 1))
        if (lies_inside(rings, track->points[i].at)) {
            cover.from = lesser(cover.from, fit->feet[i].station);
            cover.to = greater(cover.to, fit->feet[i].station);
            cover.distance = 0;
        }
    return cover;
}

static Cover cover_of_stations(const Alignment *alignment, const Hint *hint)
{
    double start = alignment_start(alignment), end = alignment_end(alignment);
    bool misses = hint->to < start - END_REACH || hint->from > end + END_REACH;
    return (Cover){.from = clamp(hint->from, start, end),
                   .to = clamp(hint->to, start, end),
                   .distance = misses ? INFINITY : 0};
}

HintSpan span_between(const SurveyFit *fitting, size_t track, const Vec ends[2])
{
    const TrackFit *fit = &fitting->tracks[track];
    HintSpan span = {.track = track};
    double least = INFINITY;
    for (size_t i = 0; i < fit->parts.count; i++) {
        Cover cover = cover_of_places(&fit->parts.items[i].line.alignment, ends, 2);
        if (cover.distance < least) {
            least = cover.distance;
            span = (HintSpan){track, &fit->parts.items[i], cover.from, cover.to};
        }
    }
    return span;
}

static bool locate_named(Context *context, const SurveyFit *fitting, const Hint *hint,
                         HintSpan *span)
{
    size_t track = 0;
    Section range = {0, 0};
    TRY(find_named_range(context, &fitting->survey, hint, &track, &range));
    const TrackPoint *points = fitting->survey.tracks.items[track].points;
    *span = span_between(fitting, track, (Vec[]){points[range.first].at, points[range.end - 1].at});
    return span->part || FAIL(context, "its track has no alignment");
}

static Cover cover_of(const SurveyFit *fitting, size_t track, const TrackPart *part,
                      const Hint *hint)
{
    const Track *points = &fitting->survey.tracks.items[track];
    if (!is_on_part(hint, points, part))
        return (Cover){.distance = INFINITY};
    if (hint->placing == PLACED_BY_STATIONS)
        return cover_of_stations(&part->line.alignment, hint);
    if (hint->placing == PLACED_BY_AREA)
        return cover_of_area(points, &fitting->tracks[track], part, &hint->outline);
    return cover_of_places(&part->line.alignment, hint->outline.items, hint->outline.count);
}

bool locate_hint(Context *context, const SurveyFit *fitting, const Hint *hint, HintSpan *span)
{
    if (hint->placing == PLACED_BY_NAMES)
        return locate_named(context, fitting, hint, span);
    double least = HINT_REACH;
    size_t matches = 0;
    for (size_t t = 0; t < fitting->survey.tracks.count; t++)
        for (size_t i = 0; i < fitting->tracks[t].parts.count; i++) {
            const TrackPart *part = &fitting->tracks[t].parts.items[i];
            Cover cover = cover_of(fitting, t, part, hint);
            if (cover.distance > least)
                continue;
            matches = cover.distance < least ? 1 : matches + 1;
            least = cover.distance;
            *span = (HintSpan){t, part, cover.from, cover.to};
        }
    if (matches > 1)
        return FAIL(context, "it lies on %zu alignments; name one in a column track", matches);
    if (matches == 0 && hint->placing == PLACED_BY_STATIONS)
        return FAIL(context, "no alignment%s has km %s; check the stations, and --start-station",
                    hint->track ? " of that track" : "", chainage_text(hint->from).text);
    return matches == 1 ||
           FAIL(context, "it is not within %.0f m of %s; check its place and its CRS", HINT_REACH,
                hint->track ? "that track" : "an alignment");
}
