#include "stages/survey/antenna_stage.h"

#include "base/number.h"
#include "geometry/cant.h"
#include "geometry/projection.h"
#include "survey/cleaning/clean.h"
#include "survey/offsets.h"
#include "survey/ordering/spatial_order.h"
#include "survey/rolls.h"

#include <string.h>

#define MAX_CANT 500.0    /* mm */
#define MAX_OFFSET 20.0   /* m */
#define START_CHORD 10.0  /* m; gives a direction to a degree */
#define DISAGREEMENT 0.05 /* m between antennas, once they are on the axis */

const Option OFFSETS = {
    "offsets", "Offsets from the axis", OPTION_TEXT,
    .help = "Where the antennas are, in metres to the left of the axis: one number, or "
            "`A=0.75,B=-0.75` for the values of the track field. They are merged into one axis."};
const Option RAILS = {
    "rails", "Two rails", OPTION_FLAG,
    .help = "The track field tells two rails apart; make the axis midway between them."};
const Option CANT_FROM = {"alignment", "Alignment with design cant", OPTION_ALIGNMENT,
                          .help =
                              "Correct the lean by this alignment's cant, not by a cant column."};

static bool read_offsets(Run *run, const Survey *survey, double *offsets)
{
    const char *text = option_text(run, &OFFSETS);
    char separator = strchr(text, ';') ? ';' : ',', item[200], name[200];
    for (size_t i = 0; i < survey->tracks.count; i++)
        offsets[i] = NAN;
    for (size_t position = 0; next_item(&text, separator, item, sizeof item); position++) {
        const char *number = item;
        double value = 0;
        bool named = strchr(item, '=') && next_item(&number, '=', name, sizeof name), found = false;
        for (size_t i = 0;
             i < survey->tracks.count && parse_number(number + strspn(number, " "), &value) &&
             fabs(value) <= MAX_OFFSET;
             i++)
            if (named
                    ? survey->tracks.items[i].name && same_name(survey->tracks.items[i].name, name)
                    : i == position) {
                offsets[i] = value;
                found = true;
            }
        if (!found)
            return FAIL_USAGE(&run->context,
                              "--offsets: \"%s\" is not NAME=METRES for an antenna that --group-by "
                              "finds, or one number for each in the order of the file",
                              item);
    }
    for (size_t i = 0; i < survey->tracks.count; i++)
        if (isnan(offsets[i]))
            return FAIL_USAGE(&run->context,
                              "--offsets has no value for the antenna \"%s\"; give one, or leave "
                              "its rows out with --where",
                              survey->tracks.items[i].name);
    return true;
}

static void tell_of_left(Run *run, const Track *track)
{
    size_t start = next_used(track, 0);
    if (start == track->count)
        return;
    note(&run->context,
         "Took --offsets to the left of the way from easting %.0f, northing %.0f, with an azimuth "
         "of %.0f degrees, whichever way the stations run.",
         track->points[start].at.east, track->points[start].at.north,
         azimuth_of(vec_heading(chord_from(track, start, 1, START_CHORD))));
}

/* Turns all tracks the way of the first, and checks or measures how far apart they lie. */
static bool compare_tracks(Run *run, Survey *survey, double *offsets)
{
    for (size_t i = 1; i < survey->tracks.count; i++) {
        Track *track = &survey->tracks.items[i];
        Beside beside;
        if (!find_beside(&run->context.pool, survey->tracks.items, track, &beside))
            return FAIL_MEMORY(&run->context);
        if (isnan(beside.offset))
            return FAIL(
                &run->context,
                "%s: \"%s\" runs nowhere beside \"%s\", so they make no axis; check --group-by",
                survey->path, track->name, survey->tracks.items->name);
        if (beside.is_opposed)
            reverse_points(track->points, track->count);
        if (option_flag(run, &RAILS)) {
            offsets[1] = beside.offset / 2;
            offsets[0] = -offsets[1];
            say(run, "The rails are %.4f m apart.", fabs(beside.offset));
        } else if (fabs(beside.offset - (offsets[i] - offsets[0])) > DISAGREEMENT) {
            return FAIL(&run->context,
                        "%s: \"%s\" lies %.3f m to the left of \"%s\", but --offsets puts it at "
                        "%.3f m; check the values and their signs",
                        survey->path, track->name, beside.offset, survey->tracks.items->name,
                        offsets[i] - offsets[0]);
        }
    }
    return true;
}

/* `forms` takes the gauge and the rotation point at each point, as seen in travel order. */
static void design_rolls(const Track *track, const Alignments *design, double *rolls,
                         TrackForm *forms, size_t *missing)
{
    for (size_t i = 0; i < track->count; i++) {
        Foot foot;
        const Alignment *alignment = nearest_alignment(design, track->points[i].at, &foot);
        Vec travel = vec_sub(chord_from(track, i, 1, 3), chord_from(track, i, -1, 3));
        Vec ahead = vec_from_heading(alignment_pose(alignment, foot.station).heading);
        bool is_reversed = vec_dot(travel, ahead) < 0;
        rolls[i] = (is_reversed ? -1 : 1) * cant_at(alignment, foot.station);
        forms[i] = alignment->cant.form;
        if (is_reversed && forms[i].rotation == ROTATION_LEFT_RAIL)
            forms[i].rotation = ROTATION_RIGHT_RAIL;
        else if (is_reversed && forms[i].rotation == ROTATION_RIGHT_RAIL)
            forms[i].rotation = ROTATION_LEFT_RAIL;
        bool known = !isnan(rolls[i]) && foot_distance(alignment, foot) < MAX_OFFSET;
        rolls[i] = known ? rolls[i] : 0;
        *missing += !known && track->points[i].status == POINT_USED;
    }
}

/* A row without a value keeps that of the row before. */
static bool measured_rolls(Run *run, const Survey *survey, const Track *track, double *rolls,
                           size_t *missing)
{
    for (size_t i = 0; i < track->count; i++) {
        double cant = survey_number(survey, ROLE_CANT, track->points[i].record);
        if (fabs(cant) > MAX_CANT)
            return FAIL(&run->context, "%s: %s %u: a cant of %g mm is impossible; correct it",
                        survey_file(survey, track->points[i].record).path,
                        survey_file(survey, track->points[i].record).row_word,
                        survey->rows.items[track->points[i].record], cant);
        rolls[i] = !isnan(cant) ? cant : i ? rolls[i - 1] : 0;
        *missing += isnan(cant) && track->points[i].record != NO_RECORD;
    }
    DoubtfulRolls doubtful;
    if (!cants_to_rolls(&run->context.pool, track, rolls, &doubtful))
        return FAIL_MEMORY(&run->context);
    if (doubtful.count) {
        SurveyFile file = survey_file(survey, doubtful.record);
        warn(&run->context,
             "%s: from %s %u, %zu points have cant on a straight or against their curve, so their "
             "lean may be corrected to the wrong side. Check them; a cant that is signed as the "
             "right rail over the left, or an --alignment with design cant, leaves no doubt",
             file.path, file.row_word, survey->rows.items[doubtful.record], doubtful.count);
    }
    return true;
}

static bool centre_track(Run *run, const Survey *survey, Track *track, const Alignments *design,
                         double offset, double *moves)
{
    double height = option_number(run, &ANTENNA_HEIGHT),
           *values = POOL_NEW(&run->context.pool, double, track->count), greatest = 0;
    TrackForm *forms = POOL_NEW(&run->context.pool, TrackForm, track->count);
    size_t missing = 0;
    if (!values || !forms)
        return FAIL_MEMORY(&run->context);
    if (design->count)
        design_rolls(track, design, values, forms, &missing);
    else if (!isnan(height))
        TRY(measured_rolls(run, survey, track, values, &missing));
    for (size_t i = 0; i < track->count; i++) {
        greatest = greater(greatest, fabs(values[i]));
        values[i] = -offset * sqrt(1 - square(values[i] / rail_spacing(forms[i]))) -
                    (isnan(height) ? 0 : antenna_lean(forms[i], values[i], height));
        if (track->points[i].record != NO_RECORD)
            moves[track->points[i].record] = values[i];
    }
    if (missing)
        warn(&run->context, "%s: %zu points have no cant, so their lean is %s", survey->path,
             missing, design->count ? "not corrected" : "taken from the point before");
    if (!isnan(height) && greatest > 0 && greatest < 1)
        warn(&run->context,
             "%s: no cant reaches 1 mm; if the column is in metres, head it \"cant [m]\"",
             survey->path);
    return shift_left(&run->context.pool, track, values) || FAIL_MEMORY(&run->context);
}

static bool merge_tracks(Run *run, Survey *survey)
{
    LIST(TrackPoint) all = {0};
    const Track first = survey->tracks.items[0];
    for (const Track *track = survey->tracks.items;
         track < survey->tracks.items + survey->tracks.count; track++)
        for (size_t i = 0; i < track->count; i++)
            if (!LIST_PUSH(&run->context.pool, all, track->points[i]))
                return FAIL_MEMORY(&run->context);
    Track axis = {NULL, all.items, all.count};
    Beside beside;
    bool threaded = false;
    TRY(thread_points(&run->context, &axis, &threaded));
    if (!threaded)
        return FAIL(&run->context, "%s: the shifted points form no single line; check --offsets",
                    survey->path);
    if (!find_beside(&run->context.pool, &first, &axis, &beside))
        return FAIL_MEMORY(&run->context);
    if (beside.is_opposed)
        reverse_points(axis.points, axis.count);
    survey->tracks.items[0] = axis;
    survey->tracks.count = 1;
    return true;
}

static bool check_request(Run *run, const Survey *survey, const Alignments *design)
{
    Context *context = &run->context;
    bool leans = option_given(run, &ANTENNA_HEIGHT);
    if (option_flag(run, &RAILS) && option_given(run, &OFFSETS))
        return FAIL_USAGE(context, "give --rails or --offsets, not both");
    if (option_flag(run, &RAILS) && survey->tracks.count != 2)
        return FAIL(context,
                    "%s: --rails needs two rails, but there are %zu; name the column that tells "
                    "them apart with --group-by",
                    survey->path, survey->tracks.count);
    if (design->count && !leans)
        return FAIL_USAGE(context,
                          "--alignment is for correcting the lean, which needs --antenna-height");
    if (leans && !design->count && !survey->numbers[ROLE_CANT].count)
        return FAIL(context,
                    "%s has no cant column, which --antenna-height needs; name it with --columns "
                    "cant=NAME, or give an --alignment with design cant",
                    survey->path);
    return true;
}

/* Moves `part` on to what is next centred as one: a run that was kept apart, or else the whole
 * track. Start from {0}. */
static bool next_part(const Track *track, Track *part)
{
    TrackPoint *first = part->points ? part->points + part->count : track->points;
    size_t room = track->count - (size_t)(first - track->points),
           count = part->points || has_runs_in_turn(track) ? 0 : room;
    while (count < room && first[count].run == first->run)
        count++;
    *part = (Track){track->name, first, count};
    return count > 0;
}

static bool clean_one(Context *context, size_t index, void *data)
{
    Track *track = &((Survey *)data)->tracks.items[index];
    for (Track part = {0}; next_part(track, &part);) {
        if (part.count == track->count)
            return clean_track(context, track, &(Cleaned){0});
        /* A run that is no track is told of when the runs are merged. */
        Context trial = {.parent = context, .quiet = context->quiet};
        (void)clean_track(&trial, &part, &(Cleaned){0});
        TRY(end_trial(&trial));
    }
    return true;
}

bool centre_survey(Run *run, Survey *survey, const Alignments *design, double *moves)
{
    bool merges = option_flag(run, &RAILS) || option_given(run, &OFFSETS), *done = NULL;
    double *offsets = POOL_NEW(&run->context.pool, double, survey->tracks.count);
    if (!offsets)
        return FAIL_MEMORY(&run->context);
    TRY(check_request(run, survey, design));
    if (!merges && !option_given(run, &ANTENNA_HEIGHT))
        return true;
    TRY(!option_given(run, &OFFSETS) || read_offsets(run, survey, offsets));
    /* A spike would turn its neighbours' normals. */
    TRY(for_each_track(run, survey, clean_one, survey, &done));
    if (option_given(run, &OFFSETS))
        tell_of_left(run, survey->tracks.items);
    TRY(!merges || compare_tracks(run, survey, offsets));
    for (size_t i = 0; i < survey->tracks.count; i++)
        for (Track part = {0}; next_part(&survey->tracks.items[i], &part);)
            TRY(centre_track(run, survey, &part, design, offsets[i], moves));
    return !merges || survey->tracks.count == 1 || merge_tracks(run, survey);
}
