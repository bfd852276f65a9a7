#include "stages/fit/straights.h"

#define MARGIN_ERRORS 2.0 /* standard errors of a joint, that are left out beside it */
#define MAX_MARGIN 0.1    /* of the length */

bool add_straight(Pool *pool, const Track *track, Section points, double first_station,
                  Straights *straights)
{
    const Straight *last = straights->count ? &straights->items[straights->count - 1] : NULL;
    Straight straight = {track, points, last && last->track == track ? last->number + 1 : 1,
                         .station = 0};
    if (!try_fit_direction(track, points, &straight.line))
        return true;
    straight.station =
        first_station -
        vec_dot(vec_sub(track->points[next_used(track, points.first)].at, straight.line.centre),
                straight.line.direction);
    return LIST_PUSH(pool, *straights, straight);
}

static double margin_at(const Alignment *alignment, size_t joint, double length)
{
    double error =
        joint > 0 && joint < alignment->count ? alignment->evidence[joint].station_error : NAN;
    return isnan(error) ? -0.001 : lesser(MARGIN_ERRORS * error, MAX_MARGIN * length);
}

static bool add_part(Pool *pool, const Track *track, const TrackPart *part, const Foot *feet,
                     double least_length, Straights *straights)
{
    const Alignment *alignment = &part->line.alignment;
    size_t next = next_used(track, part->section.first);
    for (size_t i = 0; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        if (element_type(element) != ELEMENT_STRAIGHT || element->length < least_length)
            continue;
        while (next < part->section.end &&
               feet[next].station < element->station + margin_at(alignment, i, element->length))
            next = next_used(track, next + 1);
        Section points = {next, next};
        for (; next < part->section.end &&
               feet[next].station <= element->station + element->length -
                                         margin_at(alignment, i + 1, element->length);
             next = next_used(track, next + 1))
            points.end = next + 1;
        TRY(points.end == points.first ||
            add_straight(pool, track, points, feet[points.first].station, straights));
    }
    return true;
}

bool fitted_straights(Run *run, const SurveyFit *fitting, double least_length, Straights *straights)
{
    for (size_t i = 0; i < fitting->survey.tracks.count; i++)
        for (size_t j = 0; j < fitting->tracks[i].parts.count; j++)
            if (!add_part(&run->context.pool, &fitting->survey.tracks.items[i],
                          &fitting->tracks[i].parts.items[j], fitting->tracks[i].feet, least_length,
                          straights))
                return FAIL_MEMORY(&run->context);
    return true;
}

Leg straight_leg(const Straight *straight)
{
    const MainDirection *line = &straight->line;
    return (Leg){vec_step(line->centre, line->direction, line->from), line->direction,
                 line->to - line->from};
}
