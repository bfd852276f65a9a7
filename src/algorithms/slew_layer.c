#include "algorithms/slew_layer.h"

#include "algorithms/alignment_layers.h"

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
        {0}}};

bool slews_begin(Run *run, const Survey *survey, size_t expected, Slews *slews)
{
    *slews = (Slews){run, survey, .writes = wants_layer(run, &SLEWS_LAYER)};
    return !slews->writes || begin_layer(run, &SLEWS_LAYER, expected);
}

bool slews_add(Slews *slews, const char *track, const Alignment *alignment, const TrackPoint *point,
               Foot foot)
{
    Run *run = slews->run;
    slews->counts[point->status]++;
    if (alignment && point->status == POINT_USED) {
        if (!slews->worst_on || fabs(foot.offset) > fabs(slews->moments.largest)) {
            slews->worst_on = alignment;
            slews->worst_station = foot.station;
        }
        moments_add(&slews->moments, -foot.offset);
    }
    if (!slews->writes)
        return true;
    put_number(run, alignment ? foot.station : NAN);
    put_number(run, alignment ? -foot.offset : NAN);
    put_text(run, POINT_STATUS_NAMES[point->status]);
    put_number(run, alignment ? (double)foot.element + 1 : NAN);
    put_position(run, point->at);
    put_text(run, alignment ? alignment->name : track);
    put_record(run, slews->survey, point->record);
    return end_point(run, point->at);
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
