#include "design/oscillator.h"
#include "engine/output.h"
#include "engine/reporting.h"
#include "geometry/cant.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/design/limit_options.h"
#include "stages/layers/alignment_layers.h"

#define STEP_ANGLE 0.03 /* rad of the swing in one step, which finds a peak within 0.01 % */
#define RING_DECAYS 8.0 /* time constants for which a change's swing counts */
#define MAX_STEPS 2e8
#define LEAST_JUMP 1e-3 /* m/s^2 */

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
    "The response to each transition or abrupt joint, until it dies away or the next begins.",
    (const Field[]){{"seq", FIELD_INTEGER, NULL, "The element, or the one after the joint."},
                    {"station", FIELD_REAL, "m", "Of the start."},
                    {"length", FIELD_REAL, "m", "0 for a joint."},
                    {"peak", FIELD_REAL, "m/s2", "The greatest |X''|."},
                    {"peak_start", FIELD_REAL, "m/s2", "In the first half."},
                    {"peak_end", FIELD_REAL, "m/s2", "In the second half and after it."},
                    {"integral", FIELD_REAL, "m/s", "Of |X''| over time."},
                    {"shape", FIELD_TEXT, NULL, "Of a transition."},
                    TRACK_FIELD,
                    {0}}};

typedef struct {
    const Alignment *alignment;
    const Element *element;
    double length, peaks[2], integral;
} Change;

typedef struct {
    Run *run;
    Oscillator oscillator;
    double step, ring; /* m */
    LIST(Change) changes;
} Ride;

static void record(Ride *ride, const Alignment *alignment, double station, double response,
                   double step)
{
    Change *change = ride->changes.count ? &ride->changes.items[ride->changes.count - 1] : NULL;
    double distance = change ? station - change->element->station : 0;
    if (!change || change->alignment != alignment || distance > change->length + ride->ring)
        return;
    double *peak = &change->peaks[distance > change->length / 2];
    *peak = greater(*peak, fabs(response));
    change->integral += fabs(response) * step * 3.6 / ride->oscillator.speed;
}

static bool write_row(Ride *ride, const Alignment *alignment, const Element *element,
                      double distance, double drive)
{
    Run *run = ride->run;
    put_numbers(run, 4,
                (double[]){element->station + distance, drive,
                           oscillator_response(&ride->oscillator, drive),
                           (double)(element - alignment->elements) + 1});
    put_text(run, alignment->name);
    return end_point(run, alignment_pose(alignment, element->station + distance).point);
}

/* `from` is 0, or the element's length for the run-out after the last one. */
static bool ride_along(Ride *ride, const Alignment *alignment, const Element *element, double from,
                       double length)
{
    Oscillator *oscillator = &ride->oscillator;
    size_t rows = (size_t)ceil(length / option_number(ride->run, &ROW_STEP)),
           per_row = (size_t)ceil(length / (double)rows / ride->step);
    double step = length / (double)(rows * per_row),
           drive = oscillator_drive(oscillator, element, from);
    bool writes = from == 0 && wants_layer(ride->run, &DYNAMICS_LAYER);
    record(ride, alignment, element->station + from, oscillator_response(oscillator, drive), 0);
    for (size_t i = 0; i < rows * per_row; i++) {
        double distance = from + (double)(i + 1) * step,
               next = oscillator_drive(oscillator, element, distance);
        TRY(!writes || i % per_row || write_row(ride, alignment, element, (double)i * step, drive));
        oscillator_advance(oscillator, step, drive, next);
        drive = next;
        record(ride, alignment, element->station + distance, oscillator_response(oscillator, drive),
               step);
    }
    return keep_going(&ride->run->context, 0);
}

static bool ride_over(Ride *ride, const Alignment *alignment)
{
    const Element *last = &alignment->elements[alignment->count - 1];
    double drive = oscillator_drive(&ride->oscillator, alignment->elements, 0);
    oscillator_settle(&ride->oscillator, drive);
    for (const Element *element = alignment->elements; element <= last; element++) {
        bool ramps = element_type(element) == ELEMENT_TRANSITION;
        if ((ramps || fabs(oscillator_drive(&ride->oscillator, element, 0) - drive) > LEAST_JUMP) &&
            !LIST_PUSH(&ride->run->context.pool, ride->changes,
                       ((Change){alignment, element, ramps ? element->length : 0, {0, 0}, 0})))
            return FAIL_MEMORY(&ride->run->context);
        TRY(ride_along(ride, alignment, element, 0, element->length));
        drive = oscillator_drive(&ride->oscillator, element, element->length);
    }
    TRY(!wants_layer(ride->run, &DYNAMICS_LAYER) ||
        write_row(ride, alignment, last, last->length, drive));
    return ride_along(ride, alignment, last, last->length, ride->ring);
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
                    (double[]){(double)(change->element - change->alignment->elements) + 1,
                               change->element->station, change->length, own, change->peaks[0],
                               change->peaks[1], change->integral});
        put_text(run, change->length > 0 ? SHAPE_NAMES[change->element->shape] : NULL);
        put_text(run, change->alignment->name);
        TRY(end_point(run, change->element->start));
    }
    if (worst)
        say(run, "The greatest response is %.4f m/s2, to the change at km %s.", peak,
            kilometrage_on(worst->alignment, worst->element->station).text);
    json_number(&run->figures, "peak", peak);
    return true;
}

static bool run_dynamics(Run *run)
{
    Alignments alignments;
    Ride ride = {run,
                 {option_number(run, &DAMPING), option_number(run, &FREQUENCY),
                  option_number(run, &SPEED), 0, 0},
                 .step = 0};
    double metres_per_radian = ride.oscillator.speed / 3.6 / ride.oscillator.frequency, length = 0;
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
    if (!has_cant(alignments.items))
        note(&run->context, "The alignment has no cant, so none is assumed; `check` proposes it.");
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
