#include "stages/survey/drawing_stage.h"

#include "io/survey/survey_rows.h"
#include "survey/drawing/chains.h"
#include "survey/drawing/filling.h"
#include "survey/drawing/meeting.h"

#include <string.h>

#define LOOSE_LINK 0.5 /* m between drawn lines; less is careless drawing, and not a gap */

typedef struct {
    Run *run;
    Survey *survey;
    Linework linework;
    GapRule gaps;
    LIST(Track) tracks;
    Messages groups;   /* by track */
    size_t split;      /* groups that have several chains */
    size_t gap_count;  /* of those over LOOSE_LINK */
    double widest_gap; /* m */
    Vec widest_gap_at;
} Job;

static bool has_option(const Run *run, const Option *option)
{
    return settings_find(&run->settings, option->name) != NULL;
}

/* To directions, several tracks are the antennas of one vehicle. */
static bool needs_one_track(const Run *run)
{
    return !has_option(run, &GROUP_BY) || strcmp(run->algorithm->name, "directions") == 0;
}

static const char *how_to_pick(const Run *run)
{
    return has_option(run, &ROUTE) ? "--route or --where" : "--where";
}

Linework linework_of(Run *run, const Survey *survey)
{
    return (Linework){.pieces = survey->pieces.items,
                      .arcs = survey->circles.count > 0 ? survey->arcs.items : NULL,
                      .circles = survey->circles.items,
                      .records = survey->count,
                      .pool = &run->context.pool};
}

static bool add_track(Job *job, const Network *network, Steps steps, const char *name)
{
    Context *context = &job->run->context;
    Track track;
    for (size_t i = 0; i < steps.count; i++) {
        double length = step_length(network, steps.items[i]);
        if (!step_is_gap(network, steps.items[i]) || length <= LOOSE_LINK)
            continue;
        job->gap_count++;
        if (length > job->widest_gap) {
            job->widest_gap = length;
            job->widest_gap_at = step_start(network, steps.items[i])->at;
        }
    }
    if (!steps_to_track(network, steps, &track))
        return FAIL_MEMORY(context);
    track.name = name;
    return (LIST_PUSH(&context->pool, job->tracks, track) &&
            LIST_PUSH(&context->pool, job->groups, network->lines->name)) ||
           FAIL_MEMORY(context);
}

static bool add_chains(Job *job, const Network *network)
{
    Context *context = &job->run->context;
    const char *group = network->lines->name;
    Chains chains;
    if (!find_chains(network, &chains))
        return FAIL_MEMORY(context);
    if (chains.count > 1 && needs_one_track(job->run)) {
        Vec at = step_start(network, chains.items[1].steps.items[0])->at;
        return FAIL(context,
                    "the lines%s%s branch or lie apart, as at %.1f, %.1f. They are %zu tracks, and "
                    "%s needs one; pick it with %s",
                    group ? " of " : "", group ? group : "", at.east, at.north, chains.count,
                    job->run->algorithm->name, how_to_pick(job->run));
    }
    job->split += chains.count > 1;
    for (size_t i = 0; i < chains.count; i++) {
        const char *name = group;
        if (chains.count > 1)
            name =
                format_new(&context->pool, "%s%s%zu", group ? group : "", group ? "/" : "", i + 1);
        TRY(add_track(job, network, chains.items[i].steps, name));
    }
    return true;
}

static bool add_lines(Job *job, const Track *lines)
{
    Context *context = &job->run->context;
    Pool scratch = {.owner = &context->pool};
    Network network = {.pool = &scratch, .lines = lines, .linework = &job->linework};
    Steps route = {0};
    bool done = network_build(context, &network) && connect_lines(context, &network, job->gaps);
    if (done && network.edges.count > 0 && option_given(job->run, &ROUTE))
        done = take_route(job->run, job->survey, &network, &route) &&
               add_track(job, &network, route, NULL);
    else if (done)
        done = add_chains(job, &network);
    pool_free(&scratch);
    return done;
}

/* Keeps the vertices that are in no track, so that they are accounted for. */
static bool set_aside_unused(Job *job)
{
    Context *context = &job->run->context;
    Survey *survey = job->survey;
    bool *used = POOL_NEW(&context->pool, bool, survey->count);
    TRY(used);
    for (size_t t = 0; t < job->tracks.count; t++)
        for (size_t i = 0; i < job->tracks.items[t].count; i++)
            used[job->tracks.items[t].points[i].record] = true;
    for (size_t t = 0; t < survey->tracks.count; t++)
        for (size_t i = 0; i < survey->tracks.items[t].count; i++) {
            TrackPoint point = survey->tracks.items[t].points[i];
            point.status = POINT_UNUSED;
            TRY(used[point.record] || LIST_PUSH(&context->pool, survey->unused, point));
        }
    pool_release(&context->pool, used);
    return true;
}

static void tell_of_lines(const Job *job)
{
    Context *context = &job->run->context;
    const Survey *survey = job->survey;
    if (job->split > 0 && job->groups.items[0])
        note(context, "Parted %zu group%s of lines into chains, named like NAME/1.", job->split,
             plural(job->split));
    else if (job->split > 0)
        note(context, "The lines are a network of %zu tracks, numbered from the longest.",
             job->tracks.count);
    if (job->gap_count > 0)
        warn(context,
             "%s: the lines do not all meet end to end. Joined them across %zu gap%s of up to "
             "%.1f m, the widest at %.1f, %.1f; if they are several tracks, use %s",
             survey->path, job->gap_count, plural(job->gap_count), job->widest_gap,
             job->widest_gap_at.east, job->widest_gap_at.north,
             has_option(job->run, &GROUP_BY) ? "--group-by or --where" : "--where");
    if (survey->unused.count > 0)
        warn(context,
             "%s: vertices that are unused, as their lines repeat others or have no length: %zu; "
             "the "
             "first is in %s %u",
             survey->path, survey->unused.count, survey->row_word,
             survey->rows.items[survey->unused.items[0].record]);
}

static bool make_tracks(Job *job)
{
    Context *context = &job->run->context;
    Survey *survey = job->survey;
    for (size_t i = 0; i < survey->tracks.count; i++)
        TRY(add_lines(job, &survey->tracks.items[i]));
    if (job->tracks.count == 0)
        return FAIL(context,
                    "its lines have no length; check the file, and --where if it is given");
    for (size_t i = 0; i < job->linework.made.count; i++)
        if (!copy_record(&context->pool, survey, job->linework.made.items[i]))
            return FAIL_MEMORY(context);
    return option_given(job->run, &ROUTE) || set_aside_unused(job) || FAIL_MEMORY(context);
}

bool order_drawn(Run *run, Survey *survey)
{
    Context *context = &run->context;
    Job job = {.run = run,
               .survey = survey,
               .linework = linework_of(run, survey),
               .gaps = {.longest = fmax(DEFAULT_MAX_GAP, option_number(run, &MAX_GAP)),
                        .one_track = needs_one_track(run) && !option_given(run, &ROUTE)}};
    if (option_given(run, &ROUTE) && option_given(run, &GROUP_BY))
        return FAIL_USAGE(context, "--route picks one track, so it cannot go with --group-by; "
                                   "narrow the lines with --where");
    if (!make_tracks(&job))
        return FAIL_WITHIN(context, "%s", survey->path);
    tell_of_lines(&job);
    survey->tracks.items = job.tracks.items;
    survey->tracks.count = job.tracks.count;
    survey->tracks.capacity = job.tracks.capacity;
    survey->groups = job.groups.items;
    for (size_t i = 0; i < survey->tracks.count; i++)
        TRY(fill_drawn(context, &survey->tracks.items[i]));
    return true;
}

bool refuse_branches(Run *run, const Survey *survey)
{
    Context *context = &run->context;
    Pool scratch = {.owner = &context->pool};
    Linework linework = linework_of(run, survey);
    Network network = {.pool = &scratch, .lines = survey->tracks.items, .linework = &linework};
    bool done = network_build(context, &network);
    for (uint32_t node = 0; done && node < network.node_count; node++) {
        Exits exits = exits_of(&network, node);
        if (exits.count <= 2)
            continue;
        Vec at = step_start(&network, exits.steps[0])->at;
        done = FAIL(context, "the lines branch at %.1f, %.1f, and %s needs one; pick it with %s",
                    at.east, at.north, run->algorithm->name, how_to_pick(run));
    }
    pool_free(&scratch);
    return done || FAIL_WITHIN(context, "%s", survey->path);
}
