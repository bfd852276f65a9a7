#include "engine/reporting.h"
#include "geometry/form.h"
#include "numerics/roots.h"
#include "stages/design/design_stage.h"

#define SCAN_STEPS 60

static const Option END_RADII = {
    "radii",
    "Radii",
    OPTION_REAL_LIST,
    .help = "At the start and at the end, positive to the left; `inf` or 0 for a straight.",
    .unit = "m",
    .least = -INFINITY,
    .most = INFINITY,
    .required = true};
static const Option LENGTH = {
    "length",      "Length",
    OPTION_REAL,   .help = "Along the curve; of a cubic parabola, along its tangent.",
    .unit = "m",   .least = 0.01,
    .most = 100000};
static const Option CENTRE_DISTANCE = {"centre-distance",
                                       "Distance between the centres",
                                       OPTION_REAL,
                                       .help =
                                           "Instead of the length: find the shortest transition "
                                           "between two arcs whose centres are this far apart.",
                                       .unit = "m",
                                       .least = 0,
                                       .most = 1e7,
                                       .advanced = true};
static const Option START_POINT = {
    "start-point",   "Start point", OPTION_REAL_LIST, .help = "Easting and northing.",
    .unit = "m",     .least = -1e8, .most = 1e8,      .fallback = "0,0",
    .advanced = true};
static const Option START_AZIMUTH = {
    "azimuth",       "Start azimuth", OPTION_REAL, .help = "Clockwise from grid north.",
    .unit = "deg",   .least = 0,      .most = 360, .fallback = "90",
    .advanced = true};

static Vec centre_at(Pose pose, double curvature)
{
    return point_beside(pose, radius_of(curvature));
}

static double centre_distance(const Element *element)
{
    return vec_distance(centre_at(element_pose(element, 0), element->curvature[0]),
                        centre_at(element_end(element), element->curvature[1]));
}

typedef struct {
    Layout layout;
    double distance;
    Element element;
    const char *fault;
} LengthSearch;

static double distance_miss(double length, void *data)
{
    LengthSearch *search = data;
    search->layout.easements[1].length = length;
    search->element = easement_element(&search->layout, 1, &search->fault);
    return search->fault ? NAN : centre_distance(&search->element) - search->distance;
}

static bool make_element(Run *run, LengthSearch *search)
{
    double length = option_number(run, &LENGTH),
           reach = 2 / greater(fabs(search->layout.spans[0].curvature),
                               fabs(search->layout.spans[1].curvature));
    if (isnan(length) == isnan(search->distance))
        return FAIL_USAGE(&run->context,
                          "design-transition needs --length or --centre-distance, and not both");
    for (int i = 0; i < SCAN_STEPS && isnan(length); i++)
        length = bisect(distance_miss, search, reach * (i + 1e-3) / SCAN_STEPS,
                        reach * (i + 1 + 1e-3) / SCAN_STEPS);
    if (isnan(length))
        return FAIL(
            &run->context,
            "no transition puts the centres %g m apart; with none at all they are %.3f m apart, "
            "and a transition %s that",
            search->distance,
            fabs(1 / search->layout.spans[0].curvature - 1 / search->layout.spans[1].curvature),
            search->layout.spans[0].curvature * search->layout.spans[1].curvature > 0
                ? "lessens"
                : "increases");
    distance_miss(length, search);
    return !search->fault ||
           FAIL(&run->context, "the transition cannot be made: %s", search->fault);
}

static void sum_up(Run *run, const Element *element)
{
    Pose end = element_end(element);
    Vec centre = centre_at(end, element->curvature[1]);
    Slope slope = element_slope(element);
    say(run, "End: easting %.3f, northing %.3f, azimuth %.6f. Curvature is %smonotone.",
        end.point.east, end.point.north, azimuth_of(end.heading), slope.monotone ? "" : "NOT ");
    if (!isnan(centre.east))
        say(run, "Second centre: easting %.3f, northing %.3f.", centre.east, centre.north);
    if (*form_text(element).text)
        say(run, "Shape parameters: %s.", form_text(element).text);
    if (!slope.monotone)
        warn(&run->context, "curvature is not monotone along this transition, so it is unfit for "
                            "track; try other --shape-parameters or another length");
    json_number(&run->figures, "end_easting", end.point.east);
    json_number(&run->figures, "end_northing", end.point.north);
    json_number(&run->figures, "end_azimuth", azimuth_of(end.heading));
    json_number(&run->figures, "centre_easting", centre.east);
    json_number(&run->figures, "centre_northing", centre.north);
    json_number(&run->figures, "centre_distance", centre_distance(element));
    json_bool(&run->figures, "monotone", slope.monotone);
}

static bool run_design_transition(Run *run)
{
    Numbers radii = option_numbers(run, &END_RADII), cants = option_numbers(run, &CANTS),
            start = option_numbers(run, &START_POINT);
    LengthSearch search = {{.count = 2, .form = option_text(run, &SHAPE_PARAMETERS)},
                           option_number(run, &CENTRE_DISTANCE),
                           .fault = NULL};
    Design design;
    if (radii.count != 2 || start.count != 2 || cants.count > 2)
        return FAIL_USAGE(&run->context, "--radii, --start-point and --cant each take two values");
    for (size_t end = 0; end < 2; end++) {
        double curvature = radii.items[end] != 0 ? 1 / radii.items[end] : 0;
        search.layout.spans[end] = (Span){curvature, 0,
                                          !cants.count       ? NAN
                                          : cants.count == 2 ? cants.items[end]
                                                             : cants.items[0] * (curvature != 0)};
    }
    if (search.layout.spans[0].curvature == search.layout.spans[1].curvature)
        return FAIL_USAGE(&run->context, "--radii must differ for a transition");
    run->crs = crs_local();
    TRY(!option_given(run, &OUTPUT_CRS) ||
        crs_from_text(&run->context, option_text(run, &OUTPUT_CRS), &run->crs));
    if (run->crs.handle && !crs_is_metric(run->crs))
        return FAIL_USAGE(&run->context, "--output-crs must be a projected CRS in metres");
    TRY(design_begin(run, &design) && shape_at(run, 0, 1, &search.layout.easements[1].shape) &&
        make_element(run, &search));
    Element *element = &search.element;
    element->start = (Vec){start.items[0], start.items[1]};
    element->heading = heading_of(option_number(run, &START_AZIMUTH));
    sum_up(run, element);
    Frame frame = {.from = design.station,
                   .to = design.station + element->length,
                   .rotation = element->heading};
    if (!LIST_PUSH(&run->context.pool, design.frames, frame))
        return FAIL_MEMORY(&run->context);
    return design_append(&design, *element, easement_cants(&search.layout, 1, element)) &&
           design_write(&design);
}

const Algorithm DESIGN_TRANSITION = {
    .name = "design-transition",
    .label = "Design a transition",
    .group = "Design",
    .summary = "Makes one transition of any shape between any two curvatures.",
    .help = "It reports the end, the centre of the second arc and whether curvature is monotone. "
            "By default it starts at the origin of a local grid, heading east.",
    .example = "transition.gpkg --radii 700,500 --length 293 --shape bloss",
    .options = {&END_RADII, &LENGTH, &SHAPES, &SHAPE_PARAMETERS, &CANTS, &CENTRE_DISTANCE,
                &START_POINT, &START_AZIMUTH, &OUTPUT_CRS, &START_STATION, &ORDINATE_STEP,
                REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &ORDINATES_LAYER, &CANT_LAYER},
    .run = run_design_transition,
};
