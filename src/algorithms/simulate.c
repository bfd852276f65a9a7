#include "engine/output.h"
#include "numerics/statistics.h"
#include "stages/alignment/alignment_stage.h"

#define MAX_SIMULATED 1e8 /* as many as a survey may have */

static const char *const DISTRIBUTIONS[] = {"normal", "uniform", NULL};

static const Option SPACING = {
    "spacing",   "Point spacing", OPTION_REAL,   .help = "Between points, along the track.",
    .unit = "m", .least = 0.001,  .most = 10000, .fallback = "5"};
static const Option POINT_ERROR = {
    "error",
    "Point error",
    OPTION_REAL,
    .help = "Along and across the track: the standard deviation, or the bound of a uniform error.",
    .unit = "m",
    .least = 0,
    .most = 100,
    .fallback = "0.01"};
static const Option DISTRIBUTION = {
    "distribution",       "Error distribution",     OPTION_CHOICE,   .help = "Of the point error.",
    .fallback = "normal", .choices = DISTRIBUTIONS, .advanced = true};
static const Option WEAR = {
    "wear",
    "Track wear",
    OPTION_REAL,
    .help =
        "Standard deviation of a further error across the track, which is smooth over some 30 m.",
    .unit = "m",
    .least = 0,
    .most = 10,
    .fallback = "0",
    .advanced = true};

static const Layer SIMULATED_LAYER = {"points", GEOMETRY_POINT, "The simulated survey.",
                                      (const Field[]){{"name", FIELD_TEXT, NULL, "1, 2, ..."},
                                                      POSITION_FIELDS,
                                                      {"station", FIELD_REAL, "m", "The true one."},
                                                      TRACK_FIELD,
                                                      {0}}};

static double draw_error(const Run *run, Random *random)
{
    double size = option_number(run, &POINT_ERROR);
    return option_number(run, &DISTRIBUTION) == 1 ? random_uniform(random, -size, size)
                                                  : size * random_normal(random);
}

/* Noise passed twice through a first-order filter, with a variance of 1. */
typedef struct {
    double first, second;
} Wear;

static double next_wear(Wear *wear, Random *random, double step)
{
    const double reach = 15;
    double keep = exp(-step / reach), fresh = sqrt(1 - keep * keep);
    wear->first = keep * wear->first + fresh * random_normal(random);
    wear->second = keep * wear->second + (1 - keep) * wear->first;
    return wear->second * (1 + keep) / sqrt(1 + keep * keep);
}

/* The last point is at the very end. */
static size_t step_count(const Alignment *alignment, double spacing)
{
    return (size_t)greater(ceil(alignment_length(alignment) / spacing - 0.01), 1);
}

static bool simulate(Run *run, const Alignment *alignment, Random *random, size_t *total)
{
    double spacing = option_number(run, &SPACING), wear_size = option_number(run, &WEAR);
    Random wear_random = {~random->state};
    Wear wear = {0, 0};
    for (size_t i = 0, steps = step_count(alignment, spacing); i <= steps; i++) {
        double station =
            i < steps ? alignment_start(alignment) + (double)i * spacing : alignment_end(alignment);
        Pose pose = alignment_pose(alignment, station);
        Vec error = {draw_error(run, random), 0};
        error.north = draw_error(run, random) +
                      (wear_size > 0 ? wear_size * next_wear(&wear, &wear_random, spacing) : 0);
        Vec at = vec_add(pose.point, vec_rotate(error, vec_from_heading(pose.heading)));
        char name[24];
        format_into(name, sizeof name, "%zu", ++*total);
        put_text(run, name);
        put_position(run, at);
        put_number(run, station);
        put_text(run, alignment->name);
        TRY(end_point(run, at));
    }
    return true;
}

static bool run_simulate(Run *run)
{
    Alignments alignments;
    TRY(take_alignments(run, run->inputs.items[0], &alignments));
    size_t expected = 0, total = 0;
    for (size_t i = 0; i < alignments.count; i++)
        expected += step_count(&alignments.items[i], option_number(run, &SPACING)) + 1;
    if ((double)expected > MAX_SIMULATED)
        return FAIL(&run->context,
                    "that would be %zu points, over the limit of %.0f; choose a longer --spacing",
                    expected, MAX_SIMULATED);
    Random random = {(uint64_t)option_number(run, &SEED)};
    begin_stage(&run->context, 0, 1);
    TRY(begin_layer(run, &SIMULATED_LAYER, expected));
    for (size_t i = 0; i < alignments.count; i++)
        TRY(simulate(run, &alignments.items[i], &random, &total));
    say(run, "Simulated %zu points, %g m apart.", total, option_number(run, &SPACING));
    json_count(&run->figures, "points", total);
    return true;
}

const Algorithm SIMULATE = {
    .name = "simulate",
    .label = "Simulate a survey",
    .group = "Alignment",
    .summary = "Makes surveyed points along an alignment, with a chosen error.",
    .help = "Use it to see what spacing and accuracy a job needs before going to site.",
    .example = "line.gpkg survey.csv --spacing 5 --error 0.01 --seed 7",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}},
    .options = {&SPACING, &POINT_ERROR, &DISTRIBUTION, &WEAR, &SEED},
    .layers = {&SIMULATED_LAYER},
    .run = run_simulate,
};
