#include "design/oscillator.h"
#include "design/proposal.h"
#include "engine/output.h"
#include "engine/reporting.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/design/limit_options.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/check_layers.h"

#define STEP_ANGLE 0.03 /* rad of the swing in one step, which finds a peak within 0.01 % */
#define RING_DECAYS 8.0 /* time constants for which a change's swing counts */
#define MAX_STEPS 2e8   /* some seconds of work */
#define LEAST_JUMP 1e-3 /* m/s^2; less is a rounded radius */

static const Option DAMPING = {
    "damping",
    "Damping ratio",
    OPTION_REAL,
    .help = "D of the oscillator. The default is not confirmed for any vehicle.",
    .least = 0.01,
    .most = 0.99,
    .fallback = "0.175"};
static const Option FREQUENCY = {
    "frequency",
    "Natural frequency",
    OPTION_REAL,
    .help =
        "The angular frequency of the oscillator. The default is not confirmed for any vehicle.",
    .unit = "1/s",
    .least = 0.1,
    .most = 100,
    .fallback = "3.5"};
static const Option ROW_STEP = {
    "step",      "Step",        OPTION_REAL,  .help = "Between rows, at most.",
    .unit = "m", .least = 0.01, .most = 1000, .fallback = "1"};

static const Layer DYNAMICS_LAYER = {
    "dynamics", GEOMETRY_POINT, "The oscillator's response along the alignment.",
    (const Field[]){STATION_FIELD,
                    {"acceleration", FIELD_REAL, "m/s2",
                     "Unbalanced; positive towards the outside of a left-hand curve."},
                    {"response", FIELD_REAL, "m/s2", "X'' of the oscillator."},
                    {"seq", FIELD_INTEGER, NULL, "The element."},
                    TRACK_FIELD,
                    {0}}};

static const Layer TRANSITIONS_LAYER = {
    "transitions", GEOMETRY_POINT,
    "The response to each transition, cant ramp or abrupt joint, until it dies away or the next "
    "begins.",
    (const Field[]){
        {"seq", FIELD_INTEGER, NULL, "The element, or the one after the joint."},
        {"station", FIELD_REAL, "m", "Of the start."},
        {"length", FIELD_REAL, "m", "0 for a joint."},
        {"peak", FIELD_REAL, "m/s2", "The greatest |X''|."},
        {"peak_start", FIELD_REAL, "m/s2", "In the first half."},
        {"peak_end", FIELD_REAL, "m/s2", "In the second half and after it."},
        {"integral", FIELD_REAL, "m/s", "Of |X''| over time."},
        {"shape", FIELD_TEXT, NULL, "Of a transition, or of a ramp on a straight or an arc."},
        TRACK_FIELD,
        {0}}};

typedef struct {
    const Alignment *alignment;
    size_t row;
    const char *shape; /* NULL for an abrupt one */
    double station, length;
    double peaks[2], integral;
} Change;

typedef struct {
    Run *run;
    Oscillator oscillator;
    double step, ring; /* m */
    double drive;      /* where the ride has got to */
    LIST(Change) changes;
} Ride;

static void record(Ride *ride, const Alignment *alignment, double station, double response,
                   double step)
{
    Change *change = ride->changes.count ? &ride->changes.items[ride->changes.count - 1] : NULL;
    double distance = change ? station - change->station : 0;
    if (!change || change->alignment != alignment || distance > change->length + ride->ring)
        return;
    double *peak = &change->peaks[distance > change->length / 2];
    *peak = greater(*peak, fabs(response));
    change->integral += fabs(response) * step / (ride->oscillator.speed * KMH);
}

static bool write_row(Ride *ride, const Alignment *alignment, double station)
{
    Run *run = ride->run;
    put_number(run, station);
    put_number(run, ride->drive);
    put_number(run, oscillator_response(&ride->oscillator, ride->drive));
    put_number(run, (double)element_at(alignment, station + SAME_PLACE) + 1);
    put_text(run, alignment->name);
    return end_point(run, alignment_pose(alignment, station).point);
}

/* Beyond the stretch, as at its end. */
static double drive_at(const Ride *ride, const CantStretch *stretch, double station)
{
    station = lesser(station, stretch->to);
    return unbalanced_acceleration(ride->oscillator.speed, stretch_curvature(stretch, station),
                                   stretch_cant(stretch, station));
}

/* Along a stretch, or on from its end while the swing dies away. */
static bool ride_along(Ride *ride, const CantStretch *stretch, bool is_run_out)
{
    Oscillator *oscillator = &ride->oscillator;
    const Alignment *alignment = stretch->alignment;
    double from = is_run_out ? stretch->to : stretch->from;
    double length = is_run_out ? ride->ring : stretch->to - stretch->from;
    double row_step = option_number(ride->run, &ROW_STEP);
    size_t rows = (size_t)greater(ceil((length - SAME_PLACE) / row_step), 1);
    size_t per_row = (size_t)ceil(length / (double)rows / ride->step);
    double step = length / (double)(rows * per_row);
    bool writes = !is_run_out && wants_layer(ride->run, &DYNAMICS_LAYER);
    ride->drive = drive_at(ride, stretch, from);
    record(ride, alignment, from, oscillator_response(oscillator, ride->drive), 0);
    for (size_t i = 0; i < rows * per_row; i++) {
        if (writes && i % per_row == 0)
            TRY(write_row(ride, alignment, from + (double)i * step));
        double station = from + (double)(i + 1) * step;
        double next = drive_at(ride, stretch, station);
        oscillator_advance(oscillator, step, ride->drive, next);
        ride->drive = next;
        record(ride, alignment, station, oscillator_response(oscillator, next), step);
    }
    return keep_going(&ride->run->context, 0);
}

/* Begins a change where a transition, a ramp outside one or a jump does. */
static bool note_change(Ride *ride, const WholeElement *whole, const CantStretch *stretch)
{
    const Element *element = &whole->element;
    Change change = {
        .alignment = stretch->alignment, .row = whole->first, .station = stretch->from};
    if (element_type(element) == ELEMENT_TRANSITION) {
        if (stretch->from > element->station)
            return true;
        change.length = element->length;
        change.shape = SHAPE_NAMES[element->shape];
    } else if (fabs(stretch->cants.at[1] - stretch->cants.at[0]) > LEAST_CHANGE) {
        change.length = stretch->to - stretch->from;
        change.shape = RAMP_NAMES[stretch->shape];
    } else if (!(fabs(drive_at(ride, stretch, stretch->from) - ride->drive) > LEAST_JUMP)) {
        return true;
    }
    return LIST_PUSH(&ride->run->context.pool, ride->changes, change) ||
           FAIL_MEMORY(&ride->run->context);
}

static bool ride_over(Ride *ride, const Alignment *alignment)
{
    WholeElement whole = whole_element(alignment, 0);
    CantStretch stretch = stretch_before(alignment, &whole.element);
    (void)try_next_stretch(&stretch);
    ride->drive = drive_at(ride, &stretch, stretch.from);
    oscillator_settle(&ride->oscillator, ride->drive);
    for (size_t row = 0; row < alignment->count; row = whole.last + 1) {
        whole = whole_element(alignment, row);
        for (stretch = stretch_before(alignment, &whole.element); try_next_stretch(&stretch);)
            TRY(note_change(ride, &whole, &stretch) && ride_along(ride, &stretch, false));
    }
    TRY(!wants_layer(ride->run, &DYNAMICS_LAYER) || write_row(ride, alignment, stretch.to));
    return ride_along(ride, &stretch, true);
}

/* Draws the ramps that a table leaves out between the cants that it gives, and says where none is
 * assumed. */
static bool prepare_cant(Run *run, Alignments *alignments)
{
    Context *context = &run->context;
    size_t ramped = 0;
    size_t open = 0;
    warn_of_gauge(run, alignments);
    if (!any_has_cant(alignments)) {
        note(context, "The alignment has no cant, so none is assumed; `check` proposes it.");
        return true;
    }
    for (size_t i = 0; i < alignments->count; i++) {
        Alignment *alignment = &alignments->items[i];
        size_t before = count_uncanted(alignment);
        if (has_cant(alignment) && !propose_cant(&context->pool, alignment, NULL))
            return FAIL_MEMORY(context);
        size_t after = count_uncanted(alignment);
        ramped += before - after;
        open += after;
    }
    if (ramped)
        note(context, "Ramped the cant over %zu curved element%s that had none, as `check` does.",
             ramped, plural(ramped));
    if (open)
        warn(context,
             "no cant is given on %zu curved element%s, so none is assumed; `check` proposes it",
             open, plural(open));
    return true;
}

static bool write_changes(Run *run, const Ride *ride)
{
    const Change *worst = NULL;
    double peak = 0;
    TRY(!wants_layer(run, &TRANSITIONS_LAYER) || begin_layer(run, &TRANSITIONS_LAYER, 0));
    for (size_t i = 0; i < ride->changes.count; i++) {
        const Change *change = &ride->changes.items[i];
        double own = greater(change->peaks[0], change->peaks[1]);
        worst = own > peak ? change : worst;
        peak = greater(peak, own);
        if (!wants_layer(run, &TRANSITIONS_LAYER))
            continue;
        put_numbers(run, 7,
                    (double[]){(double)change->row + 1, change->station, change->length, own,
                               change->peaks[0], change->peaks[1], change->integral});
        put_text(run, change->shape);
        put_text(run, change->alignment->name);
        TRY(end_point(run, alignment_pose(change->alignment, change->station).point));
    }
    if (worst)
        say(run, "The greatest response is %.4f m/s2, to the change at km %s.", peak,
            kilometrage_on(worst->alignment, worst->station).text);
    json_number(&run->figures, "peak", peak);
    return true;
}

static bool run_dynamics(Run *run)
{
    Alignments alignments;
    Ride ride = {.run = run,
                 .oscillator = {.damping = option_number(run, &DAMPING),
                                .frequency = option_number(run, &FREQUENCY),
                                .speed = option_number(run, &SPEED)}};
    double metres_per_radian = ride.oscillator.speed * KMH / ride.oscillator.frequency;
    double length = 0;
    ride.step = STEP_ANGLE * metres_per_radian;
    ride.ring = RING_DECAYS * metres_per_radian / ride.oscillator.damping;
    TRY(take_alignments(run, run->inputs.items[0], &alignments));
    for (size_t i = 0; i < alignments.count; i++)
        length += alignment_length(&alignments.items[i]) + ride.ring;
    if (length / lesser(ride.step, option_number(run, &ROW_STEP)) > MAX_STEPS)
        return FAIL(&run->context,
                    "that would take over the limit of %.0f steps; choose a higher --speed, a "
                    "longer --step or one --track",
                    MAX_STEPS);
    TRY(prepare_cant(run, &alignments));
    begin_stage(&run->context, 0, 1);
    TRY(!wants_layer(run, &DYNAMICS_LAYER) ||
        begin_layer(run, &DYNAMICS_LAYER, (size_t)(length / option_number(run, &ROW_STEP))));
    for (size_t i = 0; i < alignments.count; i++)
        TRY(ride_over(&ride, &alignments.items[i]));
    return write_changes(run, &ride) && write_alignments(run, &alignments);
}

const Algorithm DYNAMICS = {
    .name = "dynamics",
    .label = "Dynamic response",
    .group = "Design",
    .summary = "Runs a damped oscillator along an alignment, to rank its transitions.",
    .help = "The unbalanced acceleration drives the oscillator. The lower the peak and the "
            "integral of its response, the smoother the transition. Use the figures to compare, "
            "not as a vehicle's real motion.",
    .example = "line.gpkg dynamics.gpkg --speed 120",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}},
    .options = {&SPEED, &DAMPING, &FREQUENCY, &ROW_STEP, REPORT_OPTIONS},
    .layers = {&DYNAMICS_LAYER, &TRANSITIONS_LAYER},
    .run = run_dynamics,
};
