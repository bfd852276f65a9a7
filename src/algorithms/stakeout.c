#include "engine/output.h"
#include "geometry/cant.h"
#include "geometry/joints.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/layers/alignment_layers.h"

#define SAME_STATION 0.0005 /* m */
#define MAX_SIDE_OFFSETS 20

static const Option STEP = {
    "step",         "Step",
    OPTION_REAL,    .help = "Between round stations. Key points are always included.",
    .unit = "m",    .least = 0.01,
    .most = 100000, .fallback = "10"};
static const Option SIDE_OFFSETS = {
    "side-offsets",   "Side offsets",
    OPTION_REAL_LIST, .help = "Further points abeam of each station, positive to the left.",
    .unit = "m",      .least = -1000,
    .most = 1000};
static const Option POINT_LIST = {
    "list", "Point list", OPTION_LIST_FILE,
    .help = "Also write `Nr X Y` lines for a field controller, with the northing as X. An output "
            "that ends in .txt is such a list alone."};

static const Layer STAKEOUT_LAYER = {
    "stakeout", GEOMETRY_POINT, "Round stations and key points, in order.",
    (const Field[]){
        {"name", FIELD_TEXT, NULL, "1, 2, ...: the number in the point list."},
        STATION_FIELD,
        KILOMETRAGE_FIELD,
        {"label", FIELD_TEXT, NULL, "Of a key point."},
        {"label_pl", FIELD_TEXT, NULL, "Likewise, in Polish."},
        {"offset", FIELD_REAL, "m", "From the axis, positive to the left."},
        POSITION_FIELDS,
        {"latitude", FIELD_REAL, "deg", "On WGS 84."},
        {"longitude", FIELD_REAL, "deg", "On WGS 84."},
        AZIMUTH_FIELD,
        {"azimuth_grads", FIELD_REAL, "grad", "The same, with 400 to the circle."},
        {"curvature", FIELD_REAL, "1/m", "Of the axis, positive to the left."},
        {"radius", FIELD_REAL, "m", "Likewise."},
        {"cant", FIELD_REAL, "mm", "Height of the outer rail; empty where not designed."},
        {"seq", FIELD_INTEGER, NULL, "The element."},
        TRACK_FIELD,
        {0}}};

typedef struct {
    Run *run;
    Numbers offsets;
    Transform to_degrees;
    Text list;
    bool lists;
    size_t count;
} Job;

static bool add_point(Job *job, const Alignment *alignment, double station, JointLabel label,
                      double offset)
{
    Run *run = job->run;
    Pose pose = alignment_pose(alignment, station);
    Vec at = point_beside(pose, offset);
    NumberText name = short_number((double)++job->count, 0),
               mark = kilometrage_on(alignment, station);
    if (job->lists)
        text_format(&job->list, "%s %.4f %.4f\r\n", name.text, at.north, at.east);
    if (!wants_layer(run, &STAKEOUT_LAYER))
        return job->count % 4096 != 0 || keep_going(&run->context, 0);
    size_t index = alignment_piece(alignment, station)->element;
    const Element *element = &alignment->elements[index];
    Vec degrees = run->crs.handle ? transform_point(job->to_degrees, at) : (Vec){NAN, NAN};
    double curvature = fabs(pose.curvature) < 1e-12 ? 0 : pose.curvature,
           hand = curvature != 0 ? curvature : element->curvature[0] + element->curvature[1];
    put_text(run, name.text);
    put_number(run, station);
    put_text(run, mark.text);
    put_text(run, label.english);
    put_text(run, label.polish);
    put_numbers(run, 11,
                (double[]){offset, at.east, at.north, degrees.north, degrees.east,
                           azimuth_of(pose.heading), azimuth_of(pose.heading) / 0.9, curvature,
                           radius_of(curvature), (hand < 0 ? -1 : 1) * cant_at(alignment, station),
                           (double)index + 1});
    put_text(run, alignment->name);
    return end_point(run, at);
}

static bool add_station(Job *job, const Alignment *alignment, double station, JointLabel label)
{
    TRY(add_point(job, alignment, station, label, 0));
    for (size_t i = 0; i < job->offsets.count; i++)
        TRY(job->offsets.items[i] == 0 ||
            add_point(job, alignment, station, (JointLabel){NULL, NULL}, job->offsets.items[i]));
    return true;
}

static bool stake_out(Job *job, const Alignment *alignment, double step)
{
    for (size_t i = 0; i <= alignment->count; i++) {
        double station = joint_station(alignment, i), end = joint_station(alignment, i + 1);
        TRY(add_station(job, alignment, station, joint_label(alignment, i)));
        while ((station = next_round_station(&alignment->kilometrage, station + SAME_STATION,
                                             step)) < end - SAME_STATION)
            TRY(add_station(job, alignment, station, (JointLabel){NULL, NULL}));
    }
    return true;
}

static bool run_stakeout(Run *run)
{
    Alignments alignments;
    bool is_list = run->output.document == DOCUMENT_POINT_LIST;
    Job job = {run, option_numbers(run, &SIDE_OFFSETS), .list = {.pool = &run->context.pool},
               .lists = is_list || option_given(run, &POINT_LIST)};
    double step = option_number(run, &STEP), expected = 0;
    if (job.offsets.count > MAX_SIDE_OFFSETS)
        return FAIL_USAGE(&run->context, "--side-offsets takes at most %d values",
                          MAX_SIDE_OFFSETS);
    TRY(take_alignments(run, run->inputs.items[0], &alignments) &&
        transform_to_wgs84(&run->context, run->crs, &job.to_degrees));
    for (size_t i = 0; i < alignments.count; i++)
        expected +=
            (alignment_length(&alignments.items[i]) / step + (double)alignments.items[i].count) *
            (double)(job.offsets.count + 1);
    begin_stage(&run->context, 0, 1);
    TRY(check_row_count(run, &STAKEOUT_LAYER, (size_t)expected));
    TRY(!wants_layer(run, &STAKEOUT_LAYER) || begin_layer(run, &STAKEOUT_LAYER, (size_t)expected));
    for (size_t i = 0; i < alignments.count; i++)
        TRY(stake_out(&job, &alignments.items[i], step));
    say(run, "Staked out %zu points, every %g m and at the key points.", job.count, step);
    if (job.lists)
        say(run, "In the point list, X is the northing.");
    json_count(&run->figures, "points", job.count);
    return (!is_list || write_document(run, NULL, &job.list)) &&
           (!option_given(run, &POINT_LIST) || write_document(run, &POINT_LIST, &job.list));
}

const Algorithm STAKEOUT = {
    .name = "stakeout",
    .label = "Stake out",
    .group = "Alignment",
    .summary = "Lists the points to set out: round stations and key points.",
    .help = "Stations are round in the kilometrage, after any station equations.",
    .example = "design.gpkg points.csv --step 10 --side-offsets 2.5,-2.5 --list points.txt",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}},
    .options = {&STEP, &SIDE_OFFSETS, &POINT_LIST},
    .layers = {&STAKEOUT_LAYER},
    .run = run_stakeout,
};
