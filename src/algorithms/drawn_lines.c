#include "algorithms/drawn_lines.h"

#include "survey/drawn.h"
#include "survey/filling.h"

#define LOOSE_LINK 0.5 /* m between drawn lines */

static bool join_one(Context *context, size_t index, void *data)
{
    Survey *survey = data;
    Track *track = &survey->tracks.items[index];
    double link = 0;
    TRY(join_drawn(context, track, survey->pieces.items, &link));
    if (link > LOOSE_LINK)
        warn(context,
             "%s: the lines%s%s do not all meet end to end, but lie up to %.1f m apart. If they "
             "are several tracks, use --group-by or --where",
             survey->path, track->name ? " of " : "", track->name ? track->name : "", link);
    return fill_drawn(context, track);
}

bool order_drawn(Run *run, Survey *survey)
{
    bool *done = NULL;
    return for_each_track(run, survey, join_one, survey, &done);
}
