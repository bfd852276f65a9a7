#include "stages/layers/slew_layer.h"

#include "engine/output.h"
#include "stages/layers/alignment_layers.h"

const Layer SLEWS_LAYER = {
    "slews", GEOMETRY_POINT, "Every surveyed point, with its move to the alignment.",
    (const Field[]){
        STATION_FIELD,
        {"slew", FIELD_REAL, "m", "From the point to the alignment, positive to the left."},
        STATUS_FIELD,
        {"seq", FIELD_INTEGER, NULL, "The element beside it."},
        POSITION_FIELDS,
        TRACK_FIELD,
        RECORD_FIELDS,
        KILOMETRAGE_FIELD,
        RUN_FIELD,
        {0}}};

bool slews_begin(Run *run, const Survey *survey, size_t expected, Slews *slews)
{
    *slews = (Slews){run, survey, .writes = wants_layer(run, &SLEWS_LAYER)};
    return !slews->writes || begin_layer(run, &SLEWS_LAYER, expected);
}

void count_slew(Slews *slews, const Alignment *alignment, const TrackPoint *point, Foot foot)
{
    slews->counts[point->status]++;
    if (alignment && point->status == POINT_USED) {
        if (!slews->worst_on || fabs(foot.offset) > fabs(slews->moments.largest)) {
            slews->worst_on = alignment;
            slews->worst_station = foot.station;
        }
        moments_add(&slews->moments, -foot.offset);
    }
}

bool write_slew(const Slews *slews, const char *track, const Alignment *alignment,
                const TrackPoint *point, Foot foot)
{
    Run *run = slews->run;
    if (!slews->writes)
        return true;
    put_number(run, alignment ? foot.station : NAN);
    put_number(run, alignment ? -foot.offset : NAN);
    put_text(run, POINT_STATUS_NAMES[point->status]);
    put_number(run, alignment ? (double)foot.element + 1 : NAN);
    put_position(run, point->at);
    put_text(run, alignment ? alignment->name : track);
    if (point->record != NO_RECORD) {
        put_record(run, slews->survey, point->record);
    } else {
        /* Nothing else tells the steps of two surveyed tracks apart. */
        put_text(run, track);
        put_text(run, NULL);
        put_number(run, NAN);
    }
    NumberText mark = alignment ? kilometrage_on(alignment, foot.station) : (NumberText){""};
    put_text(run, alignment ? mark.text : NULL);
    put_number(run, point->record != NO_RECORD ? point->run + 1.0 : NAN);
    return end_point(run, point->at);
}

bool slews_add(Slews *slews, const char *track, const Alignment *alignment, const TrackPoint *point,
               Foot foot)
{
    count_slew(slews, alignment, point, foot);
    return write_slew(slews, track, alignment, point, foot);
}

void slews_end(const Slews *slews)
{
    Run *run = slews->run;
    const Moments *moments = &slews->moments;
    if (slews->worst_on)
        say(run, "Slews: rms %.1f mm, largest %.1f mm to the %s at km %s.",
            1000 * moments_rms(moments), 1000 * fabs(moments->largest),
            moments->largest > 0 ? "left" : "right",
            kilometrage_on(slews->worst_on, slews->worst_station).text);
    json_number(&run->figures, "rms_slew", moments_rms(moments));
    json_number(&run->figures, "largest_slew", slews->worst_on ? moments->largest : NAN);
    sum_up_points(run, slews->counts);
}

const Alignment *locate_point(Locator *locator, TrackPoint *point, double reach, Foot *foot)
{
    const Alignment *alignment = locate(locator, point->at, foot);
    bool beyond = foot_overrun(alignment, *foot) > END_SLACK;
    if (point->status == POINT_USED && (beyond || fabs(foot->offset) > reach))
        point->status = POINT_UNUSED;
    return beyond ? NULL : alignment;
}

bool add_located_slews(Slews *slews, Survey *survey, const Alignments *alignments, double reach)
{
    Locator locator = {.alignments = alignments};
    for (Track *track = survey->tracks.items; track < survey->tracks.items + survey->tracks.count;
         track++)
        for (TrackPoint *point = track->points; point < track->points + track->count; point++) {
            Foot foot;
            const Alignment *alignment = locate_point(&locator, point, reach, &foot);
            TRY(point->record == NO_RECORD ||
                slews_add(slews, track->name, alignment, point, foot));
        }
    return true;
}

bool write_located_slews(Run *run, Survey *survey, const Alignments *alignments, double reach)
{
    Slews slews;
    TRY(slews_begin(run, survey, survey->count, &slews) &&
        add_located_slews(&slews, survey, alignments, reach));
    slews_end(&slews);
    return true;
}
