#include "stages/survey/chord_stage.h"

#include "survey/drawing/drawn_cleaning.h"

typedef struct {
    Survey *survey;
    Measured *tracks;
    double start;
} Job;

static bool measure(Context *context, size_t index, void *data)
{
    Job *job = data;
    Track *track = &job->survey->tracks.items[index];
    Measured *measured = &job->tracks[index];
    if (track->count > 0 && track->points[0].drawn)
        TRY(bare_vertices(context, track));
    TRY(track->count > 0 && track->points[0].drawn
            ? accept_drawing(context, track, &measured->cleaned)
            : clean_track(context, track, &measured->cleaned));
    measured->stations = POOL_NEW(&context->pool, double, track->count);
    return measured->stations ? measure_stations(context, track, &measured->cleaned, job->start,
                                                 measured->stations)
                              : FAIL_MEMORY(context);
}

bool measure_survey(Run *run, Survey *survey, Measured **measured)
{
    Job job = {survey, POOL_NEW(&run->context.pool, Measured, survey->tracks.count),
               option_number(run, &START_STATION)};
    bool *done = NULL;
    *measured = job.tracks;
    return job.tracks ? for_each_track(run, survey, measure, &job, &done)
                      : FAIL_MEMORY(&run->context);
}
