#include "stages/layers/station_layer.h"

#include "io/alignment/table_stations.h"

const Layer EQUATIONS_LAYER = {
    .name = "equations",
    .geometry = GEOMETRY_POINT,
    .help = "Only where there are any: the station equations and kilometre posts.",
    .fields =
        (const Field[]){STATION_FIELD,
                        {"back", FIELD_TEXT, NULL, "The kilometrage that arrives here."},
                        {"ahead", FIELD_TEXT, NULL, "The kilometrage that goes on."},
                        {"equation", FIELD_TEXT, NULL,
                         "As in the field equations of the elements, which is the one to edit."},
                        TRACK_FIELD,
                        {0}}};

static bool write_equation(Run *run, const Alignment *alignment, size_t index)
{
    Equation equation = alignment->kilometrage.equations.items[index];
    NumberText back = chainage_text(chainage_before(&alignment->kilometrage, index));
    NumberText ahead = chainage_text(equation.ahead);
    Text text = {.pool = &run->context.pool};
    text_add_equation(&text, equation);
    put_number(run, equation.station);
    put_text(run, equation.station > alignment_start(alignment) ? back.text : NULL);
    put_text(run, ahead.text);
    put_text(run, text_string(&text));
    put_text(run, alignment->name);
    return end_point(run, alignment_pose(alignment, equation.station).point);
}

bool write_equations(Run *run, const Alignments *alignments)
{
    size_t total = 0;
    for (size_t i = 0; i < alignments->count; i++)
        total += alignments->items[i].kilometrage.equations.count;
    if (total == 0 || !wants_layer(run, &EQUATIONS_LAYER))
        return true;
    TRY(begin_layer(run, &EQUATIONS_LAYER, total));
    for (size_t i = 0; i < alignments->count; i++)
        for (size_t j = 0; j < alignments->items[i].kilometrage.equations.count; j++)
            TRY(write_equation(run, &alignments->items[i], j));
    return true;
}
