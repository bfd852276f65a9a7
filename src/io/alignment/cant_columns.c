#include "io/alignment/cant_columns.h"

bool read_cant_cell(Column column, double *cant)
{
    TRY(cell_number(column, cant));
    return !(fabs(*cant) > GREATEST_CANT) ||
           FAIL_AT_ROW(column.table, "a cant is over %g mm; give it in millimetres", GREATEST_CANT);
}

/* One value does for a straight or an arc, and a transition's straight end may be left empty. */
static EndCants complete_cells(const Element *element, CantCells cells)
{
    double *cant = cells.at;
    if (element_type(element) != ELEMENT_TRANSITION && isnan(cant[0] + cant[1]))
        cant[0] = cant[1] = fmax(fmax(cant[0], cant[1]), cells.single);
    for (int end = 0; end < 2; end++)
        if (isnan(cant[end]) && !isnan(cant[!end]) && element->curvature[end] == 0)
            cant[end] = 0;
    return cants_from_outer(element, cant[0], cant[1]);
}

/* A straight has no outer rail, and a positive cant there raises the right one. Where that would
 * meet the cant of a right-hand curve in a step from one side to the other, the curve's own run-off
 * is meant. This follows such run-offs away from each curve's end, or else from its start, and
 * returns how many rows it turned over. */
static size_t turn_run_offs(const Alignment *alignment, EndCants *cants, int end)
{
    size_t turned = 0;
    bool is_running_off = false;
    for (size_t step = 0; step < alignment->count; step++) {
        size_t i = end ? step : alignment->count - 1 - step;
        const Element *element = &alignment->elements[i];
        double *cant = cants[i].at;
        if (element_type(element) != ELEMENT_STRAIGHT) {
            is_running_off = outer_side(element, end) < 0 && cant[end] < 0;
            continue;
        }
        is_running_off &= cant[!end] > 0;
        if (!is_running_off)
            continue;
        size_t next = end ? i + 1 : i - 1;
        bool meets_left_curve = step + 1 < alignment->count &&
                                element_type(&alignment->elements[next]) != ELEMENT_STRAIGHT &&
                                cants[next].at[!end] > 0;
        cant[!end] = -cant[!end];
        is_running_off = cant[end] > 0 && !meets_left_curve;
        if (is_running_off)
            cant[end] = -cant[end];
        turned++;
    }
    return turned;
}

void warn_of_cant_in_metres(Context *context, const char *title, const CantLine *line)
{
    double greatest = greatest_cant(line);
    if (greatest > 0 && greatest < LEAST_REAL_CANT)
        warn(context,
             "%s: no cant reaches 1 mm; if it is in metres, end the headings of its columns with "
             "\"[m]\"",
             title);
}

bool cant_from_cells(Context *context, const char *title, const CantCells *cells,
                     Alignment *alignment)
{
    EndCants *cants = POOL_NEW(&context->pool, EndCants, alignment->count);
    if (!cants)
        return FAIL_MEMORY(context);
    size_t unused = 0;
    for (size_t i = 0; i < alignment->count; i++) {
        cants[i] = complete_cells(&alignment->elements[i], cells[i]);
        unused += isnan(cants[i].at[0] + cants[i].at[1]) &&
                  fmax(fabs(cells[i].single), fmax(fabs(cells[i].at[0]), fabs(cells[i].at[1]))) > 0;
    }
    if (unused)
        warn(context,
             "%s: the cant of %zu transition%s is not used, since it is one value; give cant_start "
             "and cant_end there",
             title, unused, plural(unused));
    size_t turned = turn_run_offs(alignment, cants, 0);
    turned += turn_run_offs(alignment, cants, 1);
    for (size_t i = 0; i < alignment->count; i++)
        if (!cant_add_element(&context->pool, &alignment->cant, &alignment->elements[i], cants[i]))
            return FAIL_MEMORY(context);
    pool_release(&context->pool, cants);
    if (turned)
        note(context,
             "Took the cant on %zu straight%s as the run-off of a right-hand curve, with the left "
             "rail higher.",
             turned, plural(turned));
    warn_of_cant_in_metres(context, title, &alignment->cant);
    return true;
}
