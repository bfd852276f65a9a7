#include "stages/layers/speed_layer.h"

#include "design/speeds.h"
#include "engine/output.h"
#include "stages/layers/alignment_layers.h"

const Layer SPEEDS_LAYER = {
    "speeds", GEOMETRY_LINE,
    "The highest permissible speed of each curve, with its present cant and with the best.",
    (const Field[]){
        {"curve", FIELD_INTEGER, NULL, "1, 2, ... along each track."},
        {"station", FIELD_REAL, "m", "Of the start."},
        {"radius", FIELD_REAL, "m", "The least, positive to the left."},
        {"speed", FIELD_REAL, "km/h",
         "The highest whole one, up to 400. Where no cant is given, the best is assumed."},
        {"seq", FIELD_INTEGER, NULL, "The element that limits it."},
        {"limited_by", FIELD_TEXT, NULL, "The quantity that fails first above it."},
        KILOMETRAGE_FIELD,
        TRACK_FIELD,
        {"cant", FIELD_REAL, "mm", "The greatest; empty unless the whole curve has one."},
        {"fails", FIELD_TEXT, NULL, "A quantity that fails, and that no lower speed would mend."},
        {"best_speed", FIELD_REAL, "km/h", "The highest with any lawful cant."},
        {"best_cant", FIELD_REAL, "mm", "The cant that reaches it."},
        {"best_limited_by", FIELD_TEXT, NULL, "What fails above that, or forbids more cant."},
        {0}}};

typedef struct {
    const Alignment *alignment; /* NULL while there is none */
    HighestSpeed highest;
} Slowest;

typedef struct {
    Run *run;
    Slowest present, best;
    size_t curves, without_cant, failing;
    double done, length; /* m, for the progress */
} Tally;

static const char *quantity_of(const Finding *finding)
{
    return finding->quantity != QUANTITY_COUNT ? QUANTITIES[finding->quantity].name : NULL;
}

static bool write_curve(Run *run, const Alignment *alignment, const Curve *curve, int number,
                        const Speeds *speeds)
{
    const HighestSpeed *present = &speeds->present;
    const char *limit = quantity_of(&present->limiting);
    NumberText mark = kilometrage_on(alignment, curve->from);
    put_numbers(run, 5,
                (double[]){number, curve->from, radius_of(curve->curvature), present->speed,
                           limit ? (double)present->limiting.element + 1 : NAN});
    put_text(run, limit);
    put_text(run, mark.text);
    put_text(run, alignment->name);
    put_number(run, speeds->is_cant_given ? present->cant : NAN);
    put_text(run, quantity_of(&present->failure));
    put_number(run, speeds->best.speed);
    put_number(run, speeds->best.cant);
    put_text(run, quantity_of(&speeds->best.limiting));
    return end_stretch(run, alignment, curve->from, curve->to);
}

static void keep_slower(Slowest *slowest, const Alignment *alignment, HighestSpeed highest)
{
    if (!slowest->alignment || highest.speed < slowest->highest.speed)
        *slowest = (Slowest){.alignment = alignment, .highest = highest};
}

static bool write_track(Tally *tally, const Alignment *alignment, const Traffic *traffic)
{
    Context *context = &tally->run->context;
    HighestSpeed present = {.speed = TOP_SPEED, .limiting = {.quantity = QUANTITY_COUNT}};
    HighestSpeed best = present;
    bool keeps_some_cant = false;
    int number = 0;
    for (Curve curve = {.to = alignment_start(alignment)};
         next_curve(alignment, curve.to, &curve);) {
        Speeds speeds;
        if (!find_curve_speeds(&context->pool, alignment, &curve, traffic, &speeds))
            return FAIL_MEMORY(context);
        present = speeds.present.speed < present.speed ? speeds.present : present;
        best = speeds.best.speed < best.speed ? speeds.best : best;
        keeps_some_cant |= speeds.is_present_best;
        tally->without_cant += !speeds.is_cant_given;
        tally->failing += speeds.present.failure.quantity != QUANTITY_COUNT;
        number++;
        TRY(keep_going(context,
                       (tally->done + curve.to - alignment_start(alignment)) / tally->length));
        TRY(!wants_layer(tally->run, &SPEEDS_LAYER) ||
            write_curve(tally->run, alignment, &curve, number, &speeds));
    }
    if (!lower_to_line(&context->pool, alignment, traffic, true, &present) ||
        (!keeps_some_cant && !lower_to_line(&context->pool, alignment, traffic, false, &best)))
        return FAIL_MEMORY(context);
    tally->curves += (size_t)number;
    tally->done += alignment_length(alignment);
    /* Where the limit set ends says nothing of a straight line. */
    Quantity limit = present.limiting.quantity;
    if (number > 0 || (limit != LIMIT_SPEED && limit != QUANTITY_COUNT)) {
        keep_slower(&tally->present, alignment, present);
        keep_slower(&tally->best, alignment, best);
    }
    return true;
}

static RulingSpeed ruling_of(Pool *pool, const Slowest *slowest, bool names_track)
{
    const Finding *limiting = &slowest->highest.limiting;
    const Alignment *alignment = slowest->alignment;
    RulingSpeed ruling = {.speed = alignment ? slowest->highest.speed : NAN};
    if (!alignment || limiting->quantity == QUANTITY_COUNT)
        return ruling;
    ruling.quantity = quantity_of(limiting);
    ruling.track = alignment->name;
    ruling.station = limiting->station;
    ruling.kilometrage = format_new(pool, "%s", kilometrage_on(alignment, limiting->station).text);
    bool is_named = names_track && alignment->name;
    ruling.place = format_new(
        pool, "%s %zu%s%s, %s km %s", limiting->at_joint ? "the joint before element" : "element",
        limiting->element + 1, is_named ? " of track " : "", is_named ? alignment->name : "",
        limiting->at_joint ? "at" : "from", ruling.kilometrage);
    return ruling;
}

static void say_ruling(Run *run, const char *cant, const RulingSpeed *ruling)
{
    if (ruling->quantity)
        say(run, "With %s the line allows %g km/h, limited by %s on %s.", cant, ruling->speed,
            ruling->quantity, ruling->place);
    else
        say(run, "With %s nothing in the limit set holds the line under %g km/h.", cant,
            ruling->speed);
}

static void add_ruling(Json *json, const char *speed_key, const char *place_key,
                       const RulingSpeed *ruling)
{
    json_number(json, speed_key, ruling->speed);
    if (!ruling->quantity) {
        json_string(json, place_key, NULL);
        return;
    }
    json_open(json, place_key, '{');
    json_string(json, "quantity", ruling->quantity);
    json_string(json, "track", ruling->track);
    json_number(json, "station", ruling->station);
    json_string(json, "kilometrage", ruling->kilometrage);
    json_close(json, '}');
}

static void tell_rulings(const Tally *tally, bool names_track)
{
    Run *run = tally->run;
    Rulings rulings = {.present = ruling_of(&run->context.pool, &tally->present, names_track),
                       .best = ruling_of(&run->context.pool, &tally->best, names_track),
                       .is_known = tally->present.alignment,
                       .has_cant = tally->without_cant < tally->curves || tally->curves == 0,
                       .failing_curves = tally->failing};
    add_ruling(&run->figures, "permissible_speed", "limited_by", &rulings.present);
    add_ruling(&run->figures, "best_speed", "best_limited_by", &rulings.best);
    if (run->output.report)
        run->output.report->rulings = rulings;
    if (!rulings.is_known)
        return;
    if (rulings.has_cant)
        say_ruling(run, "the present cant", &rulings.present);
    say_ruling(run, "the best cant", &rulings.best);
    if (tally->without_cant)
        say(run,
            "No cant is given on %zu of %zu curve%s; the best is assumed there, and the track as "
            "it lies may allow less.",
            tally->without_cant, tally->curves, plural(tally->curves));
    if (tally->failing)
        say(run, "Besides, %zu curve%s a limit that no lower speed would mend.", tally->failing,
            tally->failing == 1 ? " breaks" : "s break");
}

bool write_speeds(Run *run, const Alignments *alignments, const Traffic *by_track)
{
    Tally tally = {.run = run, .length = total_length(alignments)};
    TRY(!wants_layer(run, &SPEEDS_LAYER) || begin_layer(run, &SPEEDS_LAYER, 0));
    for (size_t i = 0; i < alignments->count; i++)
        TRY(write_track(&tally, &alignments->items[i], &by_track[i]));
    tell_rulings(&tally, alignments->count > 1);
    return true;
}
