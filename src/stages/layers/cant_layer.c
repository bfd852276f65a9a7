#include "stages/layers/cant_layer.h"

#include "io/alignment/cant_checksum.h"
#include "stages/layers/alignment_layers.h"

const Layer CANT_LAYER = {
    "cant", GEOMETRY_POINT,
    "The break points of the cant, which is read back with the elements. Only where there is cant.",
    (const Field[]){
        {"station", FIELD_REAL, "m", "As in elements. Two rows at one station make a step."},
        {"cant", FIELD_REAL, "mm",
         "Right rail over left, so it has the sign of the curvature; empty where not designed."},
        {"shape", FIELD_TEXT, NULL,
         "Of the ramp that follows: linear, bloss, cosine, sine, helmert, viennese, or transition "
         "for one in step with the curvature."},
        TRACK_FIELD,
        {"gauge", FIELD_REAL, "m", "Empty if it is not stated; 1.435 is then assumed."},
        {"rotation", FIELD_TEXT, NULL,
         "What keeps its place: inside_rail (also if empty), outside_rail, centre, left_rail or "
         "right_rail."},
        KILOMETRAGE_FIELD,
        {"checksum", FIELD_TEXT, NULL,
         "Tells whether this layer or elements was edited. Leave it empty in a typed table."},
        {0}}};

static bool write_line(Run *run, const Alignment *alignment)
{
    const CantLine *line = &alignment->cant;
    NumberText checksum = cant_checksum(alignment);
    for (size_t i = 0; i < line->points.count; i++) {
        const CantPoint *point = &line->points.items[i];
        NumberText mark = kilometrage_on(alignment, point->station);
        put_number(run, point->station);
        put_number(run, point->cant);
        put_text(run, is_ramp_designed(line, i) ? RAMP_NAMES[point->shape] : NULL);
        put_text(run, alignment->name);
        put_number(run, line->form.gauge != 0 ? line->form.gauge : NAN);
        put_text(run, line->form.rotation ? ROTATION_NAMES[line->form.rotation] : NULL);
        put_text(run, mark.text);
        put_text(run, checksum.text);
        TRY(end_point(run, alignment_pose(alignment, point->station).point));
    }
    return true;
}

static bool is_asked_for(const Run *run, const Layer *layer)
{
    for (size_t i = 0; i < run->output.wanted.count; i++)
        if (run->output.wanted.items[i] == layer)
            return true;
    return false;
}

static void warn_of_loss(Run *run, const Alignments *alignments)
{
    for (size_t i = 0; i < alignments->count; i++) {
        const Alignment *alignment = &alignments->items[i];
        if (can_columns_hold(alignment) && has_standard_gauge(alignment->cant.form))
            continue;
        warn(&run->context, "cant_start and cant_end cannot hold the ramps or the gauge of this "
                            "cant; to keep them, add cant to --layers");
        return;
    }
}

/* A single-layer format needs its first layer, even if that is empty. */
bool write_cant(Run *run, const Alignments *alignments)
{
    if (!is_asked_for(run, &CANT_LAYER)) {
        if (is_asked_for(run, &ELEMENTS_LAYER) && any_has_cant(alignments))
            warn_of_loss(run, alignments);
        return true;
    }
    if (!any_has_cant(alignments) && run->output.wanted.items[0] != &CANT_LAYER)
        return true;
    TRY(begin_layer(run, &CANT_LAYER, 0));
    for (size_t i = 0; i < alignments->count; i++)
        TRY(!has_cant(&alignments->items[i]) || write_line(run, &alignments->items[i]));
    return true;
}
