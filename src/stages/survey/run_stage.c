#include "stages/survey/run_stage.h"

#include "base/number.h"
#include "stages/survey/antenna_stage.h"
#include "survey/runs/merging.h"

#include <string.h>

#define WIDE_SPREAD 0.2 /* m between runs; far beyond an RTK fix, so something else is wrong */
#define LEAST_GAUGE 0.7 /* m between the rails of a narrow-gauge track, less some error */
#define WIDEST_SURE 1.8 /* m; runs on two rails lie less far apart, error included */
#define WIDE_DRIFT 0.5  /* m; twice what a train's receiver does in the open */

/* The tracks of one name in all files. */
typedef struct {
    Track track;
    size_t runs;
    bool owns_points; /* they are a copy, and no part of the array of a file */
    Merging merging;
} Group;

typedef LIST(Group) Groups;

static bool is_named(const Track *track, const char *name)
{
    return !name || strcmp(track->name, name) == 0;
}

static bool join_group(Run *run, const Survey *survey, Group *group, const Track *track,
                       size_t runs)
{
    Context *context = &run->context;
    if (group->runs + runs > MAX_RUNS)
        return FAIL(context, "%s: there are over the limit of %d runs; give fewer", survey->path,
                    MAX_RUNS);
    TrackPoint *points = POOL_NEW(&context->pool, TrackPoint, group->track.count + track->count);
    if (!points)
        return FAIL_MEMORY(context);
    memcpy(points, group->track.points, group->track.count * sizeof *points);
    for (size_t i = 0; i < track->count; i++) {
        points[group->track.count + i] = track->points[i];
        points[group->track.count + i].run += (uint16_t)group->runs;
    }
    if (group->owns_points)
        pool_release(&context->pool, group->track.points);
    group->owns_points = true;
    group->track.points = points;
    group->track.count += track->count;
    group->runs += runs;
    return true;
}

static bool gather_groups(Run *run, const Survey *survey, const Ordering *orderings, Groups *groups)
{
    for (size_t i = 0; i < survey->tracks.count; i++) {
        const Track *track = &survey->tracks.items[i];
        size_t match = survey->files.count > 0 ? 0 : groups->count;
        while (match < groups->count && !is_named(&groups->items[match].track, track->name))
            match++;
        if (match < groups->count)
            TRY(join_group(run, survey, &groups->items[match], track, orderings[i].runs));
        else if (!LIST_PUSH(&run->context.pool, *groups,
                            ((Group){.track = *track, .runs = orderings[i].runs})))
            return FAIL_MEMORY(&run->context);
    }
    return true;
}

static const char *place_of(Run *run, const Survey *survey, const Track *track)
{
    return track->name ? format_new(&run->context.pool, "%s, track %s", survey->path, track->name)
                       : survey->path;
}

static void warn_of_distance(Run *run, const Survey *survey, const Merged *merged)
{
    const char *place = place_of(run, survey, &merged->track);
    const char *doubt = "";
    if (merged->spread > WIDEST_SURE)
        doubt = ". If they are two tracks, tell them apart with --group-by or give each alone";
    else if (merged->spread > LEAST_GAUGE)
        doubt = ". If they are the two rails, make the axis with prepare --rails";
    if (merged->width > WIDE_SPREAD)
        warn(&run->context,
             "%s: the runs lie up to %.2f m apart and are taken for one track, whose position is "
             "therefore uncertain by about as much%s",
             place, merged->width, doubt);
    if (merged->drift > WIDE_DRIFT)
        warn(&run->context,
             "%s: run %d drifts by up to %.2f m against the others, which may bend the result; "
             "check it, or leave it out",
             place, merged->drifter + 1, merged->drift);
}

static void tell_of_merging(Run *run, const Survey *survey, const Group *group)
{
    Context *context = &run->context;
    const Merging *merging = &group->merging;
    const char *of =
        group->track.name ? format_new(&context->pool, " of %s", group->track.name) : "";
    if (merging->tracks.count > 1)
        note(context, "The %zu runs%s lie on %zu tracks, which are kept apart%s.", group->runs, of,
             merging->tracks.count,
             merging->partings ? "; where a run leaves the track of another, its own begins" : "");
    for (const Merged *merged = merging->tracks.items;
         merged < merging->tracks.items + merging->tracks.count; merged++) {
        const char *name = merged->track.name;
        if (merged->runs > 1)
            note(context, "Took %zu runs over %s%s together, each moved by its own bias and drift.",
                 merged->runs, name ? "track " : "one track", name ? name : "");
        warn_of_distance(run, survey, merged);
    }
    if (merging->has_close_call)
        warn(context,
             "%s: some runs lie under 3 m apart, which is too far for one track and too near for "
             "two. They are kept apart; check the antennas' places and the base stations",
             place_of(run, survey, &group->track));
    if (merging->strays > 0) {
        SurveyFile file = survey_file(survey, merging->first_stray);
        warn(context,
             "%s: from %s %u, %zu points are unused, as their run is too short or too poor to be "
             "set against the others",
             file.path, file.row_word, survey->rows.items[merging->first_stray], merging->strays);
    }
}

/* An antenna beside the axis changes sides when the vehicle is turned. Such runs differ by design,
 * and each must be centred as it was surveyed. */
static bool awaits_centring(const Run *run, const Merging *merging)
{
    if (!option_given(run, &OFFSETS) && !option_flag(run, &RAILS))
        return false;
    /* Turning moves the antenna by twice its offset, so half of that tells the two cases apart. */
    double offset = INFINITY;
    if (option_given(run, &OFFSETS) && !parse_number(option_text(run, &OFFSETS), &offset))
        offset = INFINITY;
    return merging->tracks.count > 1 ||
           merging->tracks.items[0].spread > lesser(fabs(offset), 2 * WIDE_SPREAD);
}

static void name_tracks(Pool *pool, const Group *group)
{
    const char *name = group->track.name;
    for (size_t i = 0, count = group->merging.tracks.count; i < count; i++)
        group->merging.tracks.items[i].track.name =
            count == 1 ? name
                       : format_new(pool, "%s%s%zu", name ? name : "", name ? "/" : "", i + 1);
}

static bool keep_surveyed(Pool *pool, Survey *survey, const Groups *groups)
{
    if (survey->surveyed)
        return true;
    survey->surveyed = POOL_NEW(pool, Vec, survey->count);
    TRY(survey->surveyed);
    for (const Group *group = groups->items; group < groups->items + groups->count; group++)
        for (size_t i = 0; i < group->track.count; i++)
            survey->surveyed[group->track.points[i].record] = group->track.points[i].at;
    return true;
}

static bool add_tracks(Run *run, Survey *survey, const Groups *groups, Group *group,
                       bool is_centred)
{
    Context *context = &run->context;
    Merging *merging = &group->merging;
    TRY(group->runs <= 1 || merge_runs(context, &group->track, merging));
    if (merging->tracks.count > 0 && !keep_surveyed(&context->pool, survey, groups))
        return FAIL_MEMORY(context);
    if (merging->tracks.count == 0 || (!is_centred && awaits_centring(run, merging))) {
        if (merging->tracks.count > 0)
            note(context,
                 "Centred %zu runs one by one, each by its own direction, as for a vehicle that is "
                 "turned to go back.",
                 group->runs);
        return LIST_PUSH(&context->pool, survey->tracks, group->track) || FAIL_MEMORY(context);
    }
    name_tracks(&context->pool, group);
    tell_of_merging(run, survey, group);
    for (size_t i = 0; i < merging->tracks.count; i++)
        if (!LIST_PUSH(&context->pool, survey->tracks, merging->tracks.items[i].track))
            return FAIL_MEMORY(context);
    return true;
}

bool combine_runs(Run *run, Survey *survey, const Ordering *orderings)
{
    Groups groups = {0};
    TRY(gather_groups(run, survey, orderings, &groups));
    survey->tracks.count = 0;
    for (size_t i = 0; i < groups.count; i++)
        TRY(add_tracks(run, survey, &groups, &groups.items[i], false));
    return true;
}

bool combine_centred_runs(Run *run, Survey *survey)
{
    Group group = {.track = survey->tracks.items[0]};
    if (!option_given(run, &OFFSETS) || !survey->surveyed || !has_runs_in_turn(&group.track))
        return true;
    group.runs = group.track.points[group.track.count - 1].run + 1U;
    survey->tracks.count = 0;
    return add_tracks(run, survey, &(Groups){&group, 1, 1}, &group, true);
}
