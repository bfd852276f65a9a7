#include "stages/fit/fit_stage.h"

#include "fit/drawn/doubles.h"
#include "stages/fit/true_arcs.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/slew_layer.h"

#define GROSS_SCATTER 0.5 /* m; points on both rails scatter by more */
#define GROSS_WANDER 0.25 /* m; no track that trains run on is this far from its geometry */

static const char *const FITTED_SHAPES[] = {"clothoid", "bloss", "cosine", "sine",
                                            "helmert",  "cubic", "auto",   NULL};

const Option FITTED_SHAPE = {
    "shape",
    "Transition shape",
    OPTION_CHOICE,
    .help = "The shape of the transitions; `auto` picks the one that the points support.",
    .fallback = "clothoid",
    .choices = FITTED_SHAPES};
const Option TOLERANCE = {"tolerance",
                          "Tolerance",
                          OPTION_REAL,
                          .help = "Departures from the line that count as slews and not as "
                                  "geometry. By default it follows from the survey's own error; "
                                  "less gives a closer line and more a simpler one.",
                          .unit = "m",
                          .least = 0.0001,
                          .most = 20};

/* True arcs are then fitted like any other line. */
static bool is_overruled(const FitOptions *options, const Track *track)
{
    bool overruled = !isnan(options->tolerance);
    for (size_t i = 0; i < options->hints.count; i++)
        overruled |= options->hints.items[i].track == track->name;
    for (size_t i = 0; i < track->count; i++)
        overruled |= track->points[i].status == POINT_IGNORED;
    return overruled;
}

static bool fit_one(Context *context, size_t index, void *data)
{
    SurveyFit *fitting = data;
    Track *track = &fitting->survey.tracks.items[index];
    if (is_drawn_exactly(track, &fitting->linework) && !is_overruled(&fitting->options, track))
        return take_as_drawn(context, track, &fitting->linework, &fitting->options,
                             &fitting->tracks[index], &fitting->as_drawn[index]);
    if (fitting->survey.pieces.count > 0)
        return fit_without_doubles(context, track, &fitting->linework, &fitting->options,
                                   &fitting->tracks[index]);
    return fit_track(context, track, &fitting->options, &fitting->tracks[index]);
}

static void warn_if_loose(Run *run, const SurveyFit *fitting)
{
    Context *context = &run->context;
    size_t loose = 0;
    for (size_t i = 0; i < fitting->survey.tracks.count && !option_given(run, &TOLERANCE); i++)
        for (size_t j = 0; j < fitting->tracks[i].parts.count; j++) {
            const PartFit *line = &fitting->tracks[i].parts.items[j].line;
            const char *name = line->alignment.name;
            bool drawn = fitting->survey.tracks.items[i].points[0].drawn;
            bool wanders = line->noise.wander > GROSS_WANDER,
                 scatters = line->point_noise > GROSS_SCATTER;
            if (!drawn && (wanders || scatters) && loose++ < LISTED_TRACKS)
                warn(context,
                     "%sfrom km %s the points %s by about %.1f m around the alignment, so its "
                     "elements are only a sketch; %s",
                     name ? format_new(&context->pool, "track %s, ", name) : "",
                     kilometrage_on(&line->alignment, alignment_start(&line->alignment)).text,
                     scatters ? "scatter" : "wander",
                     scatters ? line->point_noise : line->noise.wander,
                     scatters
                         ? "if they are on two rails or tracks, tell those apart with --group-by"
                         : "check the survey with prepare, or give a --tolerance");
        }
    if (loose > LISTED_TRACKS)
        warn(context, "%zu more alignments are only a sketch", loose - LISTED_TRACKS);
}

/* A name has one slash at most, so the parts of the chain NAME/1 are NAME/1.1 and NAME/1.2. */
static const char *part_name(Pool *pool, const Survey *survey, size_t track, size_t part)
{
    const char *name = survey->tracks.items[track].name;
    const char *group = survey->groups ? survey->groups[track] : NULL;
    if (!name)
        return format_new(pool, "%zu", part + 1);
    return format_new(pool, "%s%s%zu", name, group && group != name ? "." : "/", part + 1);
}

bool fit_survey_around(Run *run, SurveyFit *fitting, PlacedHints hints)
{
    Pool *pool = &run->context.pool;
    double shape = fmax(option_number(run, &FITTED_SHAPE), 0), gap = option_number(run, &MAX_GAP),
           start = option_number(run, &START_STATION);
    bool automatic = shape == SHAPE_CUBIC + 1, *done = NULL;
    fitting->options = (FitOptions){.shape = automatic ? SHAPE_CLOTHOID : (Shape)shape,
                                    .choose_shape = automatic,
                                    .tolerance = option_number(run, &TOLERANCE),
                                    .max_gap = isnan(gap) ? DEFAULT_MAX_GAP : gap,
                                    .start_station = isnan(start) ? 0 : start,
                                    .hints = hints,
                                    .stored = fitting->stored};
    fitting->tracks = POOL_NEW(pool, TrackFit, fitting->survey.tracks.count);
    fitting->as_drawn = POOL_NEW(pool, AsDrawn, fitting->survey.tracks.count);
    fitting->linework = linework_of(run, &fitting->survey);
    if (!fitting->tracks || !fitting->as_drawn)
        return FAIL_MEMORY(&run->context);
    TRY(for_each_track(run, &fitting->survey, fit_one, fitting, &done));
    for (size_t i = 0; i < fitting->survey.tracks.count; i++) {
        Track *track = &fitting->survey.tracks.items[i];
        TrackFit *fit = &fitting->tracks[i];
        if (!done[i]) {
            *fit = (TrackFit){0};
            set_aside(track, (Section){0, track->count}, POINT_UNUSED);
        }
        for (size_t j = 0; j < fit->parts.count; j++)
            fit->parts.items[j].line.alignment.name =
                fit->parts.count == 1 ? track->name : part_name(pool, &fitting->survey, i, j);
    }
    if (fitting->survey.circles.count > 0 && option_given(run, &TOLERANCE))
        note(&run->context, "Fitted the true arcs like any other line, as --tolerance is given.");
    tell_of_true_arcs(run, fitting);
    warn_if_loose(run, fitting);
    return true;
}

bool fit_survey(Run *run, SurveyFit *fitting)
{
    return fit_survey_around(run, fitting, (PlacedHints){0});
}

bool fitted_alignments(Run *run, const SurveyFit *fitting, Alignments *alignments)
{
    *alignments = (Alignments){0};
    for (const TrackFit *fit = fitting->tracks;
         fit < fitting->tracks + fitting->survey.tracks.count; fit++)
        for (size_t i = 0; i < fit->parts.count; i++)
            if (!LIST_PUSH(&run->context.pool, *alignments, fit->parts.items[i].line.alignment))
                return FAIL_MEMORY(&run->context);
    return true;
}

bool write_fitted_slews(Run *run, const SurveyFit *fitting)
{
    Slews slews;
    TRY(slews_begin(run, &fitting->survey, fitting->survey.count, &slews));
    for (size_t t = 0; t < fitting->survey.tracks.count; t++) {
        const Track *track = &fitting->survey.tracks.items[t];
        const TrackFit *fit = &fitting->tracks[t];
        for (size_t i = 0, part = 0; i < track->count; i++) {
            while (part < fit->parts.count && i >= fit->parts.items[part].section.end)
                part++;
            bool on_line = part < fit->parts.count && i >= fit->parts.items[part].section.first;
            if (track->points[i].record != NO_RECORD)
                TRY(slews_add(&slews, track->name,
                              on_line ? &fit->parts.items[part].line.alignment : NULL,
                              &track->points[i], on_line ? fit->feet[i] : (Foot){0, 0, 0}));
        }
    }
    for (size_t i = 0; i < fitting->survey.unused.count; i++)
        TRY(slews_add(&slews, NULL, NULL, &fitting->survey.unused.items[i], (Foot){0}));
    slews_end(&slews);
    return true;
}
