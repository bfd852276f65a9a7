#include "io/alignment/builder.h"

#include "base/number.h"
#include "geometry/cant.h"

#define NO_LENGTH 1e-6     /* m */
#define STATION_SLACK 0.02 /* m between a joint and the change of cant that belongs to it */
#define CANT_SLACK 1.0     /* mm */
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

bool assembly_add_cant(Assembly *assembly, double station, double roll)
{
    double last =
        assembly->cant.count ? assembly->cant.items[assembly->cant.count - 1].station : -INFINITY;
    TRY(count_item(assembly));
    if (fabs(roll) > 500)
        return FAIL(assembly->context, "a cant of %g mm is impossible; correct it", fabs(roll));
    if (!(station > last - STATION_SLACK))
        return FAIL(assembly->context, "the cant at station %g is out of order; correct it",
                    station);
    return LIST_PUSH(assembly->scratch, assembly->cant,
                     ((CantPoint){greater(station, last), roll})) ||
           FAIL_MEMORY(assembly->context);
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

/* At an element's end, as seen from `inside` it. `next` moves along the points. */
static double roll_at(const Assembly *assembly, double station, double inside, size_t *next)
{
    const CantPoint *points = assembly->cant.items;
    while (*next < assembly->cant.count && points[*next].station < inside)
        ++*next;
    if (*next == 0 || *next == assembly->cant.count)
        return NAN;
    CantPoint before = points[*next - 1], after = points[*next];
    double share = station - before.station < STATION_SLACK && inside >= station ? 0
                   : after.station - station < STATION_SLACK
                       ? 1
                       : (station - before.station) / (after.station - before.station);
    return (1 - share) * before.roll + share * after.roll;
}

/* An element has a cant at each end only, so a ramp that starts inside one is lost. */
static void apply_cant(const Assembly *assembly, const char *name)
{
    const Alignment *alignment = &assembly->alignment;
    double worst = 0, worst_at = 0;
    size_t next = 0, adverse = 0;
    for (size_t i = 0; i < alignment->count; i++) {
        Element *element = &alignment->elements[i];
        double slack = lesser(STATION_SLACK, element->length / 2),
               end = element->station + element->length;
        double first = roll_at(assembly, element->station, element->station + slack, &next);
        size_t within = next;
        element_set_roll(element, first, roll_at(assembly, end, end - slack, &next));
        adverse +=
            element_type(element) == ELEMENT_ARC && lesser(element->cant[0], element->cant[1]) < 0;
        for (const CantPoint *point = assembly->cant.items + within;
             point < assembly->cant.items + next; point++) {
            double miss =
                fabs(point->roll - element_roll(element, point->station - element->station));
            worst_at = miss > worst ? point->station : worst_at;
            worst = fmax(worst, miss);
        }
    }
    if (worst > CANT_SLACK)
        warn(assembly->context,
             "%s, track \"%s\": the cant changes its slope inside elements, which keep only their "
             "end values. It differs by up to %.0f mm, at km %s",
             assembly->file->path, name, worst, kilometrage_on(alignment, worst_at).text);
    if (adverse)
        warn(assembly->context,
             "%s, track \"%s\": on %zu arc%s the inner rail is the higher one; check the signs of "
             "the cant",
             assembly->file->path, name, adverse, plural(adverse));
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
    if (assembly->cant.count)
        apply_cant(assembly, alignment->name);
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
