#include "io/alignment/builder.h"

#include "base/number.h"
#include "io/alignment/stated_cant.h"

#define NO_LENGTH 1e-6 /* m */
#define MAX_EQUATIONS 10000

static bool count_item(Assembly *assembly)
{
    return ++assembly->total <= MAX_ELEMENTS ||
           FAIL(assembly->context, "it has over the limit of %d elements; split it", MAX_ELEMENTS);
}

bool assembly_add(Assembly *assembly, Element element)
{
    TRY(count_item(assembly));
    if (fabs(element.length) < NO_LENGTH) {
        assembly->empty++;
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
             assembly->file->path, form.gauge);
        form.gauge = 0;
    }
    if (!try_merge_forms(kept, form))
        warn(assembly->context,
             "%s: the gauge or the rotation point changes along an alignment; the first is kept",
             assembly->file->path);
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

/* A cant in the wrong unit costs the file its cant, and not its plan. */
static void finish_cant(Assembly *assembly)
{
    Alignment *alignment = &assembly->alignment;
    double greatest = greatest_cant(&alignment->cant);
    if (greatest > GREATEST_CANT || (greatest > 0 && greatest < LEAST_REAL_CANT)) {
        warn(assembly->context,
             "%s, track \"%s\": a greatest cant of %g mm is impossible, so the cant is left out; "
             "correct it or its unit",
             assembly->file->path, alignment->name, greatest);
        alignment->cant.points.count = 0;
    }
    if (assembly->unknown_ramps)
        warn(assembly->context,
             "%s, track \"%s\": the type of %zu cant ramp%s is not supported; each takes the shape "
             "of its transition, or is linear",
             assembly->file->path, alignment->name, assembly->unknown_ramps,
             plural(assembly->unknown_ramps));
    settle_cant(alignment);
}

static const char *unique_name(const Assembly *assembly, const char *name)
{
    const Alignments *others = &assembly->file->alignments;
    Pool *pool = &assembly->context->pool;
    if (!*name)
        return format_new(pool, "%zu", others->count + 1);
    for (size_t i = 0; i < others->count; i++)
        if (same_name(others->items[i].name, name))
            return format_new(pool, "%s (%zu)", name, others->count + 1);
    return format_new(pool, "%s", name);
}

bool assembly_finish(Assembly *assembly, const char *name, double start_station)
{
    Alignment *alignment = &assembly->alignment;
    if (assembly->file->alignments.count == MAX_TRACKS)
        return FAIL(assembly->context, "it has over the limit of %d alignments; split it",
                    MAX_TRACKS);
    if (!(fabs(start_station) <= MAX_STATION))
        return FAIL(assembly->context, "its start station is beyond 100000 km; correct it");
    alignment->name = unique_name(assembly, name);
    alignment->elements = assembly->elements.items;
    alignment->count = assembly->elements.count;
    for (size_t i = 0; i < alignment->count; i++) {
        alignment->elements[i].station = start_station;
        start_station += alignment->elements[i].length;
    }
    if (alignment->count)
        finish_cant(assembly);
    if (!alignment->count)
        warn(assembly->context,
             "%s: the alignment \"%s\" has no horizontal elements of its own, and is left out",
             assembly->file->path, alignment->name);
    else if (!LIST_PUSH(&assembly->context->pool, assembly->file->alignments, *alignment))
        return FAIL_MEMORY(assembly->context);
    *assembly = (Assembly){assembly->context,        assembly->scratch,
                           assembly->file,           .total = assembly->total,
                           .empty = assembly->empty, .with_profile = assembly->with_profile};
    return true;
}

bool take_file_crs(Context *context, const char *text, AlignmentFile *file)
{
    if (!*text || (crs_from_file_text(context, text, &file->crs) &&
                   (!file->crs.handle || crs_is_metric(file->crs))))
        return true;
    TRY(context->status <= TA_ERROR_USAGE);
    forget_failure(context);
    file->crs = (Crs){0};
    warn(context, "%s: its CRS \"%.40s\" is unknown or not in metres, and is ignored", file->path,
         text);
    return true;
}

void assembly_report(const Assembly *assembly)
{
    if (assembly->empty)
        note(assembly->context, "Left out %zu element%s of no length.", assembly->empty,
             plural(assembly->empty));
    if (assembly->with_profile)
        note(assembly->context, "Read the plan only: the vertical profile is not carried over.");
}
