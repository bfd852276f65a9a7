#include "engine/output.h"
#include "geometry/projection.h"
#include "io/overlay/corridor.h"
#include "io/overlay/parcel_input.h"
#include "io/overlay/replacement.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/layers/alignment_layers.h"
#include "stages/survey/survey_stage.h"

#define LEAST_AREA 1e-4   /* m^2; less is a shared boundary */
#define ON_AXIS 0.002     /* m; twice the tolerance that the corridor is drawn with */
#define OUTLINE_STEP 10.0 /* m; a long side of a parcel may come nearest between its corners */
#define LISTED_REPAIRS 5  /* more would bury the other warnings */

static const Option WIDTH = {
    "width",      "Corridor width",
    OPTION_REAL,  .help = "Of the whole corridor, half to each side of the axis.",
    .unit = "m",  .least = 0.01,
    .most = 10000};
static const Option LEFT = {"left",      "Width to the left",
                            OPTION_REAL, .help = "From the axis, in place of half the width.",
                            .unit = "m", .least = 0,
                            .most = 5000};
static const Option RIGHT = {"right",     "Width to the right",
                             OPTION_REAL, .help = "From the axis, in place of half the width.",
                             .unit = "m", .least = 0,
                             .most = 5000};
static const Option EXISTING = {
    "existing", "Existing alignment", OPTION_ALIGNMENT,
    .help =
        "Compare with the same corridor along this one, for the land newly taken and released."};
static const Option ID_FIELD = {
    "id-field", "Identifier field", OPTION_FIELD,
    .help = "Of the parcels. By default idDzialki, ID_DZIALKI, teryt or the like.",
    .advanced = true};
static const Option PARCELS_CRS = {"parcels-crs", "CRS of the parcels", OPTION_CRS,
                                   .help = "It overrules the one that their file states.",
                                   .advanced = true};

static const Layer PARCELS_LAYER = {
    "parcels", GEOMETRY_AREA,
    "Every parcel that is touched, drawn as its part inside the corridor, or else the part "
    "released.",
    (const Field[]){
        {"parcel_id", FIELD_TEXT, NULL, "As in the input."},
        {"station_from", FIELD_REAL, "m", "Of that part."},
        {"station_to", FIELD_REAL, "m", "Of that part."},
        {"km_from", FIELD_TEXT, NULL, "The same as kilometrage."},
        {"km_to", FIELD_TEXT, NULL, "The same as kilometrage."},
        {"side", FIELD_TEXT, NULL, "left, right or both."},
        {"area", FIELD_REAL, "m2", "Inside the corridor, on the grid."},
        {"parcel_area", FIELD_REAL, "m2", "Of the whole parcel, from its geometry."},
        {"share", FIELD_REAL, NULL, "Of the parcel that is inside, from 0 to 1."},
        {"taken", FIELD_REAL, "m2", "Inside the corridor, but outside the existing one."},
        {"released", FIELD_REAL, "m2", "Inside the existing corridor only."},
        {"repaired", FIELD_INTEGER, NULL, "1 where the polygon was invalid."},
        {"track", FIELD_TEXT, NULL, "The nearest, which the stations refer to."},
        {0}}};

static const Layer CORRIDOR_LAYER = {
    "corridor", GEOMETRY_AREA, "The corridor, and how it differs from the existing one.",
    (const Field[]){{"kind", FIELD_TEXT, NULL, "corridor, taken or released."},
                    {"area", FIELD_REAL, "m2", "On the grid."},
                    {0}}};

enum { INSIDE, TAKEN, RELEASED, KINDS };

typedef struct {
    Run *run;
    Alignments alignments;
    Overlay *overlay;
    Corridor *corridor, *existing;
    Parcels *parcels;
    size_t touched, repaired;
    Text repairs;
    double totals[KINDS];
} Job;

static bool end_area(Job *job, const Area *area)
{
    Text wkb;
    return area_wkb(job->overlay, area, &wkb) &&
           end_row(job->run,
                   (Geometry){.count = wkb.length, .wkb = (const unsigned char *)wkb.data});
}

/* Sets `alignment` to the one that the place refers to. */
static bool put_place(Job *job, const Area *part, const Alignment **alignment, NumberText *marks)
{
    Outline outline = {0};
    Foot foot;
    double from = INFINITY, to = -INFINITY, left = 0, right = 0;
    TRY(area_outline(job->overlay, part, OUTLINE_STEP, &outline) && outline.count);
    *alignment = nearest_alignment(&job->alignments, outline.items[0], &foot);
    for (size_t i = 0; i < outline.count; i++) {
        foot = alignment_project(*alignment, outline.items[i]);
        from = lesser(from, greater(foot.station, alignment_start(*alignment)));
        to = greater(to, lesser(foot.station, alignment_end(*alignment)));
        left = greater(left, foot.offset);
        right = greater(right, -foot.offset);
    }
    put_numbers(job->run, 2, (double[]){from, to});
    for (int end = 0; end < 2; end++) {
        marks[end] = kilometrage_on(*alignment, end ? to : from);
        put_text(job->run, marks[end].text);
    }
    put_text(job->run, lesser(left, right) > ON_AXIS ? "both" : left > right ? "left" : "right");
    return true;
}

static bool overlay_parcel(Job *job)
{
    Run *run = job->run;
    Overlay *overlay = job->overlay;
    Area *given = parcel_area(job->parcels, overlay), *parcel = area_repaired(overlay, given),
         *inside = corridor_clip(job->corridor, parcel);
    Area *before = job->existing ? corridor_clip(job->existing, parcel) : inside;
    TRY(inside && before);
    double sizes[KINDS] = {area_size(overlay, inside), NAN, NAN};
    if (greater(sizes[INSIDE], area_size(overlay, before)) < LEAST_AREA)
        return true;
    if (job->existing) {
        double kept = area_size(overlay, area_intersection(overlay, inside, before));
        sizes[TAKEN] = greater(sizes[INSIDE] - kept, 0);
        sizes[RELEASED] = greater(area_size(overlay, before) - kept, 0);
    }
    const char *id = parcel_id(job->parcels, overlay->scope);
    job->touched++;
    for (int kind = 0; kind < KINDS; kind++)
        job->totals[kind] += sizes[kind];
    if (parcel != given && job->repaired++ < LISTED_REPAIRS)
        text_add_item(&job->repairs, id);
    if (run->context.status != TA_OK || !wants_layer(run, &PARCELS_LAYER))
        return run->context.status == TA_OK;
    const Area *part = sizes[INSIDE] < LEAST_AREA ? before : inside;
    const Alignment *alignment = NULL;
    NumberText marks[2];
    double whole = area_size(overlay, parcel);
    put_text(run, id);
    TRY(put_place(job, part, &alignment, marks));
    put_numbers(run, 6,
                (double[]){sizes[INSIDE], whole, lesser(sizes[INSIDE] / whole, 1), sizes[TAKEN],
                           sizes[RELEASED], parcel != given});
    put_text(run, alignment->name);
    return end_area(job, part);
}

static bool overlay_parcels(Job *job)
{
    Run *run = job->run;
    Context *context = &run->context;
    ParcelRequest request = {option_text(run, &ID_FIELD), option_text(run, &WHERE),
                             option_text(run, &PARCELS_CRS), run->crs};
    TRY(parcels_open(context, run->inputs.items[1], &request, &job->parcels));
    Parcels *parcels = job->parcels;
    while (parcels_next(parcels)) {
        if (!corridor_is_near(job->corridor, parcels->box) &&
            !(job->existing && corridor_is_near(job->existing, parcels->box)))
            continue;
        Pool scope = {.owner = &context->pool};
        job->overlay->scope = &scope;
        bool done = overlay_parcel(job);
        job->overlay->scope = &context->pool;
        pool_free(&scope);
        TRY(done || FAIL_WITHIN(context, "%s %zu", parcels->table.row_word, parcels->table.row));
    }
    TRY(context->status == TA_OK);
    return parcels->count > 0 ||
           FAIL(context,
                "it holds no polygons; give the layer of parcels as \"FILE|layername=NAME\"");
}

static bool make_corridors(Job *job)
{
    Run *run = job->run;
    Context *context = &run->context;
    double half = option_number(run, &WIDTH) / 2,
           left = option_given(run, &LEFT) ? option_number(run, &LEFT) : half,
           right = option_given(run, &RIGHT) ? option_number(run, &RIGHT) : half;
    if (!(left + right > 0))
        return FAIL_USAGE(context, "parcels needs --width, or both --left and --right, not both 0");
    TRY(take_alignments(run, run->inputs.items[0], &job->alignments) &&
        overlay_open(context, &job->overlay));
    LandStrips strips = {0}, existing = {0};
    for (const Alignment *line = job->alignments.items;
         line < job->alignments.items + job->alignments.count; line++)
        if (!LIST_PUSH(
                &context->pool, strips,
                ((LandStrip){line, alignment_start(line), alignment_end(line), left, right})))
            return FAIL_MEMORY(context);
    TRY(corridor_make(job->overlay, &strips, (Transform){0}, &job->corridor));
    if (!option_given(run, &EXISTING))
        return true;
    AlignmentFile file;
    Transform transform = {0};
    TRY(read_alignments(context, option_text(run, &EXISTING), option_text(run, &CRS), NULL, false,
                        &file));
    TRY(!file.crs.handle || !run->crs.handle ||
        transform_open(context, file.crs, run->crs, &transform));
    if (file.alignments.count != job->alignments.count)
        warn(context,
             "%s has %zu track%s and the new alignment %zu; the corridors of all of them are "
             "compared",
             file.path, file.alignments.count, plural(file.alignments.count),
             job->alignments.count);
    Replacement replacement = {&job->alignments, &file.alignments, transform, left, right};
    return (replaced_strips(context, &replacement, file.path, &existing) &&
            corridor_make(job->overlay, &existing, transform, &job->existing));
}

static bool write_corridor(Job *job, double *size)
{
    static const char *const NAMES[KINDS] = {"corridor", "taken", "released"};
    Run *run = job->run;
    Area *now = corridor_whole(job->corridor),
         *before = job->existing ? corridor_whole(job->existing) : NULL;
    Area *areas[KINDS] = {now, area_difference(job->overlay, now, before),
                          area_difference(job->overlay, before, now)};
    bool writes = wants_layer(run, &CORRIDOR_LAYER);
    TRY(run->context.status == TA_OK && (!writes || begin_layer(run, &CORRIDOR_LAYER, 0)));
    *size = area_size(job->overlay, now);
    for (int kind = 0; kind < KINDS && writes && areas[kind]; kind++) {
        put_text(run, NAMES[kind]);
        put_number(run, area_size(job->overlay, areas[kind]));
        TRY(end_area(job, areas[kind]));
    }
    return true;
}

static void sum_up(Job *job, double corridor)
{
    Run *run = job->run;
    const Parcels *parcels = job->parcels;
    const char *path = run->inputs.items[1];
    double cover = job->totals[INSIDE] / corridor;
    if (parcels->superseded)
        note(&run->context, "Left out %zu superseded version%s of parcels.", parcels->superseded,
             plural(parcels->superseded));
    if (parcels->skipped)
        warn(&run->context, "%s: skipped %zu feature%s without a polygon", path, parcels->skipped,
             plural(parcels->skipped));
    if (job->repaired)
        warn(&run->context, "%s: repaired %zu invalid polygon%s (%s%s); check their areas", path,
             job->repaired, plural(job->repaired), text_string(&job->repairs),
             job->repaired > LISTED_REPAIRS ? " and others" : "");
    if (!job->touched)
        warn(&run->context,
             "%s: the corridor touches no parcel. One of them lies at about %.0f, %.0f; if that is "
             "far off, check the CRS and the axis order",
             path, parcels->box.low.east, parcels->box.low.north);
    else if (cover < 0.999 || cover > 1.001)
        warn(&run->context, "%s: the parcels add up to %.1f %% of the corridor, so some %s", path,
             100 * cover, cover < 1 ? "land is on no parcel of this file" : "overlap");
    say(run, "The corridor of %.1f m2 touches %zu of %zu parcels, and covers %.1f m2 of them.",
        corridor, job->touched, parcels->count, job->totals[INSIDE]);
    if (job->existing)
        say(run, "Newly taken: %.1f m2. Released: %.1f m2.", job->totals[TAKEN],
            job->totals[RELEASED]);
    json_count(&run->figures, "parcels", job->touched);
    json_number(&run->figures, "corridor_area", corridor);
    json_number(&run->figures, "area", job->totals[INSIDE]);
    json_number(&run->figures, "taken", job->existing ? job->totals[TAKEN] : NAN);
    json_number(&run->figures, "released", job->existing ? job->totals[RELEASED] : NAN);
}

static bool run_parcels(Run *run)
{
    Job job = {run, .repairs = {.pool = &run->context.pool}};
    double corridor = 0;
    begin_stage(&run->context, 0, 0);
    TRY(make_corridors(&job) &&
        (!wants_layer(run, &PARCELS_LAYER) || begin_layer(run, &PARCELS_LAYER, 0)));
    begin_stage(&run->context, 0, 0.9);
    TRY(overlay_parcels(&job) || FAIL_WITHIN(&run->context, "%s", run->inputs.items[1]));
    TRY(write_corridor(&job, &corridor));
    sum_up(&job, corridor);
    return true;
}

const Algorithm PARCELS = {
    .name = "parcels",
    .label = "Parcels touched",
    .group = "Realignment",
    .summary =
        "Finds the parcels that a corridor along an alignment touches, and the area of each.",
    .help = "It reads cadastral GML (EGiB) and any polygon layer, in any CRS. Invalid polygons are "
            "repaired, and named.",
    .example = "design.gpkg parcels.gml land.gpkg --width 12 --existing line.gpkg",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}, {"parcels", INPUT_PARCELS, false}},
    .options = {&WIDTH, &LEFT, &RIGHT, &EXISTING, &ID_FIELD, &PARCELS_CRS},
    .layers = {&PARCELS_LAYER, &CORRIDOR_LAYER},
    .run = run_parcels,
};
