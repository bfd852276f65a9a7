#include "io/alignment/track_list.h"

#include <string.h>

static const ListedTrack *find_track(const ListedTracks *tracks, const char *wanted)
{
    double number = 0;
    for (size_t i = 0; i < tracks->count; i++)
        if (same_name(tracks->items[i].name, wanted))
            return &tracks->items[i];
    if (!parse_number(wanted, &number))
        return NULL;
    for (size_t i = 0, place = 0; i < tracks->count; i++)
        if (!tracks->items[i].is_empty && (double)++place == number)
            return &tracks->items[i];
    return NULL;
}

/* Of the messages from `first` on. */
static void keep_only(Messages *messages, size_t first, MessageRun run)
{
    if (run.end > run.first)
        memmove((void *)(messages->items + first), (const void *)(messages->items + run.first),
                (run.end - run.first) * sizeof *messages->items);
    messages->count = first + run.end - run.first;
}

static void tell_remarks(Context *context, TrackRemarks remarks)
{
    if (remarks.empty)
        note(context, "Left out %zu element%s of no length.", remarks.empty, plural(remarks.empty));
    if (remarks.closed.joints)
        note(context,
             "Closed %zu joint%s that missed only by the file's rounding; no joint moved more than "
             "%.1f mm.",
             remarks.closed.joints, plural(remarks.closed.joints),
             ceil(1e4 * remarks.closed.greatest_move) / 10);
    if (remarks.unread & UNREAD_PROFILE)
        note(context, "The file's vertical profile is not read, and is not carried over.");
    if (remarks.unread & UNREAD_SPEEDS)
        note(context, "The file's design speeds are not read, and are not carried over.");
    if (remarks.unread & UNREAD_SECTIONS)
        note(context, "The file's cross sections and road superelevation are not read as cant.");
}

static bool settle_all(Context *context, const ListedTracks *tracks, const AlignmentFile *file)
{
    TrackRemarks all = {0};
    for (size_t i = 0; i < tracks->count; i++) {
        const ListedTrack *track = &tracks->items[i];
        if (track->fault && !track->is_empty && !file->alignments.count)
            return FAIL(context, "%s", track->fault);
        if (track->fault) {
            warn(context, "%s: left out %s", file->path, track->fault);
            continue;
        }
        all.empty += track->remarks.empty;
        all.unread |= track->remarks.unread;
        all.closed.joints += track->remarks.closed.joints;
        all.closed.greatest_move =
            greater(all.closed.greatest_move, track->remarks.closed.greatest_move);
    }
    tell_remarks(context, all);
    return true;
}

bool settle_tracks(Context *context, const ListedTracks *tracks, AlignmentFile *file)
{
    const ListedTrack *wanted = file->track ? find_track(tracks, file->track) : NULL;
    if (!wanted)
        return settle_all(context, tracks, file);
    if (wanted->fault)
        return FAIL(context, "%s", wanted->fault);
    file->track = wanted->name;
    keep_only(&context->warnings, tracks->items->warnings.first, wanted->warnings);
    keep_only(&context->notes, tracks->items->notes.first, wanted->notes);
    tell_remarks(context, wanted->remarks);
    return true;
}
