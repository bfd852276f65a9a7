#include "realign/cant_choice.h"

#include "design/proposal.h"
#include "realign/carried_cant.h"

#define PROBES 4 /* parts of a stretch; shapes of ramp agree at the middle, not at a quarter */
#define LISTED 5 /* stretches, so that the message stays readable */

/* Two cant lines on the same elements, between two neighbouring break points of either. */
typedef struct {
    const Alignment *lines[2];
    double from, to, end;
    double difference; /* the largest, where both are designed; mm */
    bool are_level;    /* both are 0 */
    bool are_designed;
} CantComparison;

static CantComparison compare(const Alignment *a, const Alignment *b, double from, double to)
{
    return (CantComparison){.lines = {a, b}, .to = from, .end = to};
}

static double next_break(const CantLine *line, double station)
{
    size_t next = cant_points_before(line, station + JOINT_SLACK);
    return next < line->points.count ? line->points.items[next].station : INFINITY;
}

/* Moves on to the next stretch; false at the end. */
static bool try_next(CantComparison *pair)
{
    if (!(pair->to + JOINT_SLACK < pair->end))
        return false;
    pair->from = pair->to;
    pair->to = pair->end;
    for (int k = 0; k < 2; k++)
        pair->to = lesser(pair->to, next_break(&pair->lines[k]->cant, pair->from));
    pair->difference = 0;
    pair->are_level = pair->are_designed = true;
    for (int i = 0; i <= PROBES; i++) {
        double station = pair->from + (pair->to - pair->from) * i / PROBES;
        double cants[2];
        for (int k = 0; k < 2; k++)
            cants[k] = i == 0 ? cant_leaving(pair->lines[k], station, JOINT_SLACK)
                              : cant_before(pair->lines[k], station);
        pair->difference = fmax(pair->difference, fabs(cants[0] - cants[1]));
        pair->are_level &= cants[0] == 0 && cants[1] == 0;
        pair->are_designed &= !isnan(cants[0] + cants[1]);
    }
    return true;
}

static bool has_difference(CantComparison pair)
{
    while (try_next(&pair))
        if (pair.difference > LEAST_CHANGE)
            return true;
    return false;
}

static bool is_designed(CantComparison pair)
{
    while (try_next(&pair))
        if (!pair.are_designed)
            return false;
    return true;
}

static Alignment with_carried_cant(const Realigned *result)
{
    Alignment carried = result->alignment;
    carried.cant = result->carried_cant;
    return carried;
}

/* The nearest that a draft could hold: none on straights, constant and not adverse on arcs. */
static bool make_plain(Pool *pool, const Alignment *given, Alignment *plain)
{
    *plain = *given;
    plain->cant = (CantLine){0};
    for (size_t i = 0; i < given->count; i++) {
        const Element *element = &given->elements[i];
        EndCants cants = element_cants(given, i);
        if (element_type(element) == ELEMENT_STRAIGHT)
            cants = (EndCants){.at = {0, 0}};
        else if (element_type(element) == ELEMENT_ARC)
            cants = cants_from_outer(element, fabs(cants.at[0]), fabs(cants.at[0]));
        TRY(cant_add_element(pool, &plain->cant, element, cants));
    }
    return true;
}

/* Replaces a line's points between two stations, at each of which both lines are level or end. */
static bool splice(Pool *pool, const CantLine *line, const CantLine *insert, double from, double to,
                   CantLine *spliced)
{
    *spliced = (CantLine){.form = line->form};
    const CantLine *sources[] = {line, insert, line};
    const double bounds[] = {-INFINITY, from, to, INFINITY};
    for (size_t part = 0; part < COUNT_OF(sources); part++) {
        const CantLine *source = sources[part];
        size_t end = cant_points_before(source, bounds[part + 1]);
        for (size_t i = cant_points_before(source, bounds[part]); i < end; i++)
            TRY(cant_line_add(pool, spliced, source->points.items[i]));
    }
    return true;
}

typedef struct {
    Pool *pool;
    const Realignment *task;
    const Traffic *traffic;
    const Draft *draft;
    Alignment designed, carried, plain;
    Alignment *chosen;
} CantChoice;

static bool is_lock_broken(const CantChoice *choice, double from, double to)
{
    const Alignment *start = choice->task->start;
    for (size_t i = 0; i < start->count; i++) {
        const Element *element = &start->elements[i];
        if (!choice->task->locks || !choice->task->locks[i].cant)
            continue;
        /* From just inside, as a transition may have been added at a joint. */
        double first = moved_station(choice->draft, element->station + 2 * JOINT_SLACK);
        double last =
            moved_station(choice->draft, element->station + element->length - 2 * JOINT_SLACK);
        if (has_difference(compare(&choice->carried, &choice->designed, greater(from, first),
                                   lesser(to, last))))
            return true;
    }
    return false;
}

static bool choose_between(CantChoice *choice, double from, double to)
{
    const Traffic *traffic = choice->traffic;
    Alignment *chosen = choice->chosen;
    CantComparison with_plain =
        compare(&choice->carried, &choice->plain, greater(from, alignment_start(chosen)),
                lesser(to, alignment_end(chosen)));
    if (!is_designed(with_plain) || !has_difference(with_plain))
        return true;
    Alignment trial = *chosen;
    Finding first;
    TRY(splice(choice->pool, &chosen->cant, &choice->carried.cant, from, to, &trial.cant));
    if (is_lock_broken(choice, from, to) ||
        count_failures(&trial, traffic, &first) <= count_failures(chosen, traffic, &first))
        chosen->cant = trial.cant;
    return true;
}

/* Each group of curves is decided by itself, as the lines can be joined wherever both are level. */
bool restore_own_cant(Pool *pool, const Realignment *task, Realigned *result)
{
    Alignment *chosen = &result->alignment;
    CantChoice choice = {.pool = pool,
                         .task = task,
                         .traffic = &result->traffic,
                         .draft = &result->sketch.draft,
                         .designed = *chosen,
                         .carried = with_carried_cant(result),
                         .chosen = chosen};
    TRY(make_plain(pool, &choice.carried, &choice.plain));
    CantComparison pair =
        compare(&choice.carried, &choice.designed, alignment_start(chosen), alignment_end(chosen));
    double from = -INFINITY;
    while (try_next(&pair))
        if (pair.are_level) {
            double middle = (pair.from + pair.to) / 2;
            TRY(choose_between(&choice, from, middle));
            from = middle;
        }
    return choose_between(&choice, from, INFINITY);
}

/* Lists the first few stretches on which two lines differ, and returns how many there are. */
static size_t list_changes(Text *text, const Alignment *carried, const Alignment *alignment)
{
    CantComparison pair =
        compare(carried, alignment, alignment_start(alignment), alignment_end(alignment));
    size_t count = 0;
    while (try_next(&pair)) {
        if (pair.difference <= LEAST_CHANGE)
            continue;
        CantComparison change = pair;
        while (try_next(&pair) && pair.difference > LEAST_CHANGE) {
            change.to = pair.to;
            change.difference = greater(change.difference, pair.difference);
        }
        if (count++ < LISTED)
            text_add_item(text,
                          format_new(text->pool, "km %s to %s (by up to %.1f mm)",
                                     kilometrage_on(alignment, change.from).text,
                                     kilometrage_on(alignment, change.to).text, change.difference));
    }
    return count;
}

void report_cant(Context *context, const Realigned *result)
{
    const Alignment *alignment = &result->alignment;
    Alignment carried = with_carried_cant(result);
    const char *track =
        alignment->name ? format_new(&context->pool, " of track %s", alignment->name) : "";
    if (!traffic_of_result(result)) {
        if (has_cant(alignment))
            note(context, "The cant%s follows its elements, and is not checked without --speed.",
                 track);
        return;
    }
    size_t uncanted = count_uncanted(&carried);
    if (uncanted > 0)
        note(context, "Designed cant for %zu curved element%s%s that had none.", uncanted,
             plural(uncanted), track);
    Text changes = {.pool = &context->pool};
    size_t count = list_changes(&changes, &carried, alignment);
    if (count > LISTED)
        text_format(&changes, " and %zu more", count - LISTED);
    if (count > 0)
        warn(context,
             "the start's cant%s is not kept at this speed, but designed anew at %s; look at the "
             "cant layer",
             track, text_string(&changes));
}
