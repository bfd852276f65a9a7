/* What became of each element of the start. */
#include "engine/output.h"
#include "geometry/cant.h"
#include "geometry/element_rows.h"
#include "stages/realign/realign_job.h"

#define LISTED 6              /* in one message; the layer has all */
#define LEAST_DIFFERENCE 0.05 /* m or mm, below which two values print alike */
#define TYPED_DIGITS 100.0    /* a value in whole centimetres was typed, not fitted */
#define STUB_LENGTH 1.0       /* m; twice the least that the solver leaves */

const Layer CHANGES_LAYER = {
    "changes", GEOMETRY_POINT,
    "Each value of the start that is changed, and each element that is added or removed.",
    (const Field[]){
        {"start_seq", FIELD_INTEGER, NULL, "The element of the start."},
        {"seq", FIELD_INTEGER, NULL, "The element of the result."},
        {"type", FIELD_TEXT, NULL, "straight, arc or transition."},
        {"change", FIELD_TEXT, NULL, "radius, length, cant, added or removed."},
        {"before", FIELD_REAL, NULL, "In m, or mm of cant; the length of what is removed."},
        {"after", FIELD_REAL, NULL, "Likewise; the length of what is added."},
        STATION_FIELD,
        KILOMETRAGE_FIELD,
        TRACK_FIELD,
        {0}}};

typedef struct {
    const Element *old, *now; /* one may be NULL */
    size_t old_row, row;
    const char *what;
    double before, after;
    bool is_typed;
} Change;

/* A message that names the first few. */
typedef struct {
    Text text;
    size_t count;
} Mentions;

typedef struct {
    const RealignJob *job;
    bool writes;
    const Alignment *start, *result;
    Mentions sequence, stubs, typed_radii, typed_lengths;
} ChangeLog;

static void mention(Mentions *mentions, const char *item)
{
    if (mentions->count++ < LISTED)
        text_add_item(&mentions->text, item);
}

static const char *mentions_text(Mentions *mentions)
{
    if (mentions->count > LISTED)
        text_format(&mentions->text, " and %zu more", mentions->count - LISTED);
    return text_string(&mentions->text);
}

static bool log_change(ChangeLog *log, Change change)
{
    Run *run = log->job->run;
    Pool *pool = &run->context.pool;
    const Element *element = change.now ? change.now : change.old;
    const char *type = ELEMENT_TYPE_NAMES[element_type(element)];
    double station = lesser(element->station, alignment_end(log->result));
    if (!change.old || !change.now)
        mention(&log->sequence, format_new(pool, "%s %s at %s", type, change.what,
                                           where_text(log->job, log->result, station)));
    if (change.is_typed)
        mention(same_name(change.what, "radius") ? &log->typed_radii : &log->typed_lengths,
                format_new(pool, "element %zu from %g to %.2f", change.old_row + 1,
                           fabs(change.before), fabs(change.after)));
    if (!log->writes)
        return true;
    NumberText mark = kilometrage_on(log->result, station);
    put_number(run, change.old ? (double)change.old_row + 1 : NAN);
    put_number(run, change.now ? (double)change.row + 1 : NAN);
    put_text(run, type);
    put_text(run, change.what);
    put_numbers(run, 3, (double[]){change.before, change.after, station});
    put_text(run, mark.text);
    put_text(run, log->result->name);
    return end_point(run, alignment_pose(log->result, station + element->length / 2).point);
}

static bool is_typed(double value)
{
    return fabs(remainder(value, 1 / TYPED_DIGITS)) < 1e-7;
}

/* An edit that is not carried through the table leaves the next joint open. */
static bool opens_joint(const Alignment *start, size_t row)
{
    return row + 1 < start->count && vec_distance(element_end(&start->elements[row]).point,
                                                  start->elements[row + 1].start) > JOINT_SLACK;
}

static bool log_value(ChangeLog *log, Change change, const char *what, double before, double after,
                      bool may_be_typed)
{
    change.what = what;
    change.before = before;
    change.after = after;
    change.is_typed = may_be_typed && log->job->has_given_start &&
                      (is_typed(before) || opens_joint(log->start, change.old_row));
    double least = change.is_typed ? 1 / TYPED_DIGITS : LEAST_DIFFERENCE;
    return !(fabs(after - before) >= least) || log_change(log, change);
}

/* A value that a lock sets is changed by the user's own word. */
static bool log_values(ChangeLog *log, Change change, Lock lock)
{
    const Element *old = change.old, *now = change.now;
    TRY(log_value(log, change, "length", old->length, now->length, !lock.length));
    return element_type(old) != ELEMENT_ARC ||
           (log_value(log, change, "radius", 1 / old->curvature[0], 1 / now->curvature[0],
                      !lock.radius) &&
            log_value(log, change, "cant", middle_cant(log->start, old),
                      middle_cant(log->result, now), false));
}

static bool is_alike(const Element *a, const Element *b)
{
    return element_type(a) == element_type(b) &&
           (element_type(a) != ELEMENT_ARC || a->curvature[0] * b->curvature[0] > 0);
}

/* Where several have one heir, the longest lives on in it. `ancestors` count from 1. */
static void find_ancestors(const ChangeLog *log, const size_t *heirs, size_t *ancestors)
{
    const Element *old = log->start->elements;
    for (size_t i = 0; i < log->start->count; i++) {
        size_t *own = &ancestors[heirs[i]];
        if (is_alike(&old[i], &log->result->elements[heirs[i]]) &&
            (*own == 0 || old[i].length > old[*own - 1].length))
            *own = i + 1;
    }
}

static bool log_line(ChangeLog *log, const Realignment *task, const size_t *heirs)
{
    size_t *ancestors = POOL_NEW(&log->job->run->context.pool, size_t, log->result->count);
    if (!ancestors)
        return FAIL_MEMORY(&log->job->run->context);
    find_ancestors(log, heirs, ancestors);
    for (size_t row = 0, i = 0; row < log->result->count; row++) {
        const Element *now = &log->result->elements[row];
        if (now->length < STUB_LENGTH && row > 0 && row + 1 < log->result->count)
            mention(&log->stubs, where_text(log->job, log->result, now->station));
        if (!ancestors[row])
            TRY(log_change(log, (Change){NULL, now, 0, row, "added", NAN, .after = now->length}));
        for (; i < log->start->count && heirs[i] <= row; i++) {
            const Element *old = &log->start->elements[i];
            WholeElement whole = whole_element(log->start, i);
            bool is_part = ancestors[row] > whole.first && ancestors[row] <= whole.last + 1;
            if (ancestors[row] == i + 1)
                TRY(log_values(log, (Change){old, now, i, .row = row}, task->locks[i]));
            else if (!is_part)
                TRY(log_change(log,
                               (Change){old, NULL, i, 0, "removed", old->length, .after = NAN}));
        }
    }
    return true;
}

bool write_changes(const RealignJob *job)
{
    Run *run = job->run;
    Mentions none = {.text = {.pool = &run->context.pool}};
    ChangeLog log = {.job = job,
                     .writes = wants_layer(run, &CHANGES_LAYER),
                     .sequence = none,
                     .stubs = none,
                     .typed_radii = none,
                     .typed_lengths = none};
    TRY(!log.writes || begin_layer(run, &CHANGES_LAYER, 0));
    for (size_t i = 0; i < job->results.count; i++) {
        log.start = job->tasks[i].start;
        log.result = &job->results.items[i];
        TRY(log_line(&log, &job->tasks[i], job->realigned[i].heirs));
    }
    if (log.sequence.count > 0)
        say(run, "The sequence is changed: %s.", mentions_text(&log.sequence));
    if (log.stubs.count > 0)
        warn(&run->context,
             "an element under %g m long is left at %s; remove it by hand, and give the table as "
             "--start",
             STUB_LENGTH, mentions_text(&log.stubs));
    if (log.typed_radii.count > 0)
        warn(&run->context,
             "the start's radius is changed on %s; to keep one, give --lock SEQ:radius",
             mentions_text(&log.typed_radii));
    if (log.typed_lengths.count > 0)
        warn(&run->context,
             "the start's length is changed on %s; to keep one, give --lock SEQ:length",
             mentions_text(&log.typed_lengths));
    return true;
}
