#include "io/alignment/builder.h"

#include "base/number.h"
#include "geometry/joints.h"
#include "geometry/viennese.h"
#include "io/alignment/stated_cant.h"

#define NO_LENGTH 1e-6  /* m */
#define LEAN_SLACK 0.02 /* m; what coordinates to the centimetre leave of no lean */
/* m. Even beside an exact plan, a station of the cant may be the sum of two numbers that were
 * rounded to the centimetre. */
#define CANT_STATION_ROUNDING 0.01
#define MAX_VISITS (4 * (size_t)MAX_ELEMENTS) /* leaves room for cant and referents */
#define MAX_EQUATIONS 10000

static bool is_within_limit(const Assembly *assembly)
{
    return assembly->total <= MAX_ELEMENTS && assembly->visits <= MAX_VISITS;
}

static bool check_limit(const Assembly *assembly)
{
    return is_within_limit(assembly) ||
           FAIL(assembly->context, "it has over the limit of %d elements; split it", MAX_ELEMENTS);
}

static bool count_item(Assembly *assembly)
{
    assembly->total++;
    return check_limit(assembly);
}

bool assembly_count(Assembly *assembly, size_t parts)
{
    assembly->visits += parts;
    return check_limit(assembly);
}

bool assembly_add(Assembly *assembly, Element element)
{
    TRY(count_item(assembly));
    if (fabs(element.length) < NO_LENGTH) {
        assembly->track.remarks.empty++;
        return true;
    }
    const char *fault = element_fault(&element);
    if (fault)
        return FAIL(assembly->context, "it cannot be computed: %s", fault);
    return LIST_PUSH(&assembly->context->pool, assembly->elements, element) ||
           FAIL_MEMORY(assembly->context);
}

bool assembly_add_cant(Assembly *assembly, CantPoint point)
{
    CantLine *line = &assembly->alignment.cant;
    TRY(count_item(assembly));
    if (!can_follow(line, point.station))
        return FAIL(assembly->context, "the cant at station %g is out of order; correct it",
                    point.station);
    return add_stated_point(&assembly->context->pool, line, point) ||
           FAIL_MEMORY(assembly->context);
}

void assembly_set_form(Assembly *assembly, TrackForm form)
{
    TrackForm *kept = &assembly->alignment.cant.form;
    if (form.gauge != 0 && !(form.gauge >= NARROWEST_GAUGE && form.gauge <= WIDEST_GAUGE)) {
        warn(assembly->context, "%s: a gauge of %g m is impossible, so 1.435 m is assumed",
             assembly->title, form.gauge);
        form.gauge = 0;
    }
    if (!try_merge_forms(kept, form))
        warn(assembly->context,
             "%s: the gauge or the rotation point changes along an alignment; the first is kept",
             assembly->title);
}

bool assembly_add_equation(Assembly *assembly, Equation equation)
{
    if (!(fabs(equation.station) <= MAX_STATION && fabs(equation.ahead) <= MAX_STATION))
        return FAIL(assembly->context, "a station equation is beyond 100000 km; correct it");
    if (assembly->alignment.kilometrage.equations.count == MAX_EQUATIONS)
        return FAIL(assembly->context, "it has over the limit of %d station equations",
                    MAX_EQUATIONS);
    return kilometrage_add(&assembly->context->pool, &assembly->alignment.kilometrage, equation) ||
           FAIL_MEMORY(assembly->context);
}

bool assembly_drop_cant(Assembly *assembly)
{
    Context *context = assembly->context;
    TRY(context->status == TA_ERROR_INPUT && is_within_limit(assembly));
    warn(context, "%s: the cant is left out, because %s", assembly->title, context->error);
    forget_failure(context);
    assembly->alignment.cant = (CantLine){0};
    assembly->unknown_ramps = 0;
    return true;
}

/* A file that gives the cant by kilometrage, where plain distance is meant, puts it elsewhere. */
static void check_cant_extent(const Assembly *assembly)
{
    const Alignment *alignment = &assembly->alignment;
    const CantLine *line = &alignment->cant;
    if (line->points.count < 2)
        return;
    double from = line->points.items[0].station;
    double to = line->points.items[line->points.count - 1].station;
    double shared =
        lesser(to, alignment_end(alignment)) - greater(from, alignment_start(alignment));
    if (shared < lesser(to - from, alignment_length(alignment)) / 2)
        warn(assembly->context,
             "%s: the cant runs from station %.3f to %.3f, but the plan from %.3f to %.3f; check "
             "that both count from the same start",
             assembly->title, from, to, alignment_start(alignment), alignment_end(alignment));
}

/* A cant in the wrong unit costs the file its cant, and not its plan. */
static bool finish_cant(Assembly *assembly, double slack)
{
    Alignment *alignment = &assembly->alignment;
    double greatest = greatest_cant(&alignment->cant);
    if (greatest > GREATEST_CANT || (greatest > 0 && greatest < LEAST_REAL_CANT)) {
        warn(assembly->context,
             "%s: a greatest cant of %g mm is impossible, so the cant is left out; correct it or "
             "its unit",
             assembly->title, greatest);
        alignment->cant.points.count = 0;
    }
    if (assembly->unknown_ramps)
        warn(assembly->context,
             "%s: the type of %zu cant ramp%s is not supported; each takes the shape of its "
             "transition, or is linear",
             assembly->title, assembly->unknown_ramps, plural(assembly->unknown_ramps));
    check_cant_extent(assembly);
    /* Else rounding would shorten a ramp that was designed to its limit. */
    if (!gather_cant_at_joints(&assembly->context->pool, alignment,
                               greater(slack, CANT_STATION_ROUNDING)))
        return FAIL_MEMORY(assembly->context);
    settle_cant(alignment);
    return true;
}

/* Else an element that begins at a jump might get the kilometrage from before it. */
static void gather_equations_at_joints(Alignment *alignment, double slack)
{
    for (size_t i = 0; i < alignment->kilometrage.equations.count; i++) {
        Equation *equation = &alignment->kilometrage.equations.items[i];
        double joint = nearest_joint(alignment, equation->station);
        if (fabs(joint - equation->station) <= slack)
            equation->station = joint;
    }
}

/* Cant seldom falls as the curve tightens, but any other transition's ends give such a lean. */
static void check_leans(const Assembly *assembly)
{
    for (size_t i = 0; i < assembly->elements.count; i++) {
        const Element *element = &assembly->elements.items[i];
        if (is_viennese(element) && element->form[0] < -LEAN_SLACK) {
            warn(assembly->context,
                 "%s: element %zu is given as a Viennese bend, but leans outwards by %.3f m; check "
                 "that it is not another transition",
                 assembly->title, i + 1, -element->form[0]);
            return;
        }
    }
}

static const char *unique_name(const Assembly *assembly, const char *name)
{
    const ListedTracks *others = &assembly->tracks;
    Pool *pool = &assembly->context->pool;
    size_t number = 1;
    bool is_taken = false;
    for (size_t i = 0; i < others->count; i++) {
        number += !others->items[i].is_empty;
        is_taken |= !others->items[i].is_empty && same_name(others->items[i].name, name);
    }
    if (!*name)
        return format_new(pool, "%zu", number);
    return is_taken ? format_new(pool, "%s (%zu)", name, number) : format_new(pool, "%s", name);
}

void assembly_begin(Assembly *assembly, const char *name)
{
    Context *context = assembly->context;
    name = unique_name(assembly, name);
    *assembly = (Assembly){.context = context,
                           .scratch = assembly->scratch,
                           .file = assembly->file,
                           .total = assembly->total,
                           .visits = assembly->visits,
                           .tracks = assembly->tracks,
                           .track = {.name = name,
                                     .warnings.first = context->warnings.count,
                                     .notes.first = context->notes.count},
                           .alignment.name = name};
    assembly->title = track_title(assembly->scratch, assembly->file, &assembly->alignment);
}

static bool finish_alignment(Assembly *assembly)
{
    Context *context = assembly->context;
    Alignment *alignment = &assembly->alignment;
    double station = assembly->start;
    assembly->track.is_empty = !assembly->elements.count;
    if (assembly->track.is_empty)
        return FAIL(context, "it has no horizontal elements of its own");
    if (!(fabs(station) <= MAX_STATION))
        return FAIL(context, "its start station is beyond 100000 km; correct it");
    alignment->elements = assembly->elements.items;
    alignment->count = assembly->elements.count;
    if (!close_rounded_joints(assembly->scratch, alignment->elements, alignment->count,
                              assembly->rounding, &assembly->track.remarks.closed))
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < alignment->count; i++) {
        alignment->elements[i].station = station;
        station += alignment->elements[i].length;
    }
    check_leans(assembly);
    /* Between a stated station and that of a joint, each of which has its own rounding. */
    double slack = 0;
    if (assembly->track.remarks.closed.joints)
        slack = 2 * rounding_slack(alignment->elements, alignment->count, assembly->rounding);
    gather_equations_at_joints(alignment, slack);
    TRY(finish_cant(assembly, slack));
    return LIST_PUSH(&context->pool, assembly->file->alignments, *alignment) ||
           FAIL_MEMORY(context);
}

bool assembly_end(Assembly *assembly, bool is_read)
{
    Context *context = assembly->context;
    ListedTrack *track = &assembly->track;
    if (!is_read || !finish_alignment(assembly)) {
        TRY(context->status == TA_ERROR_INPUT && is_within_limit(assembly));
        track->fault =
            format_new(assembly->scratch, "alignment \"%s\": %s", track->name, context->error);
        forget_failure(context);
        context->warnings.count = track->warnings.first;
        context->notes.count = track->notes.first;
    }
    track->warnings.end = context->warnings.count;
    track->notes.end = context->notes.count;
    if (assembly->tracks.count == MAX_TRACKS)
        return FAIL(context, "it has over the limit of %d alignments; split it", MAX_TRACKS);
    return (LIST_PUSH(assembly->scratch, assembly->tracks, *track) && !assembly->scratch->failed) ||
           FAIL_MEMORY(context);
}

bool take_file_crs(Context *context, const char *text, AlignmentFile *file)
{
    if (!*text || (crs_from_file_text(context, text, &file->crs) && !crs_is_geographic(file->crs)))
        return true;
    TRY(context->status <= TA_ERROR_USAGE);
    forget_failure(context);
    file->crs = (Crs){0};
    warn(context, "%s: its CRS \"%.40s\" is unknown or not projected, and is ignored", file->path,
         text);
    return true;
}
