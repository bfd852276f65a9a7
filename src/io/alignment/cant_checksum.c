#include "io/alignment/cant_checksum.h"

#include "geometry/cant_stretch.h"
#include "io/alignment/hash.h"

#include <string.h>

#define LENGTH_UNIT 1e-3 /* m */
#define CANT_UNIT 1e-2   /* mm */

/* Without `cells`, of the columns as they would be written. */
static NumberText elements_part(const Alignment *alignment, const CantCells *cells)
{
    uint32_t hash = hash_number(FNV_START, alignment_start(alignment) / LENGTH_UNIT);
    for (size_t i = 0; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        hash = hash_number(hash, element->length / LENGTH_UNIT);
        for (int end = 0; end < 2; end++) {
            double cant = cells ? cells[i].at[end] : outer_cant(alignment, i, end);
            hash = hash_number(hash, outer_side(element, end));
            hash = hash_number(hash, cant / CANT_UNIT);
        }
        /* The columns imply this shape of ramp. */
        hash = hash_number(hash, ramp_shape_of(element));
    }
    NumberText text;
    format_into(text.text, sizeof text.text, "e%08x", (unsigned)hash);
    return text;
}

static NumberText line_part(const CantLine *line)
{
    uint32_t hash = FNV_START;
    for (size_t i = 0; i < line->points.count; i++) {
        const CantPoint *point = &line->points.items[i];
        bool ramps = is_ramp_designed(line, i) && point[0].cant != point[1].cant;
        hash = hash_number(hash, point->station / LENGTH_UNIT);
        hash = hash_number(hash, point->cant / CANT_UNIT);
        hash = hash_number(hash, ramps ? point->shape : RAMP_LINEAR);
    }
    NumberText text;
    format_into(text.text, sizeof text.text, "c%08x", (unsigned)hash);
    return text;
}

bool can_columns_hold(const Alignment *alignment)
{
    for (size_t i = 0; i < alignment->count; i++) {
        CantStretch stretch = stretch_before(alignment, &alignment->elements[i]);
        (void)try_next_stretch(&stretch);
        if (!is_in_step(&stretch) || try_next_stretch(&stretch))
            return false;
    }
    return true;
}

NumberText cant_checksum(const Alignment *alignment)
{
    NumberText text;
    NumberText line = can_columns_hold(alignment) ? line_part(&alignment->cant) : (NumberText){""};
    format_into(text.text, sizeof text.text, "%s%s", elements_part(alignment, NULL).text,
                line.text);
    return text;
}

bool has_same_elements(const char *checksum, const Alignment *alignment, const CantCells *cells)
{
    return starts_with(checksum, elements_part(alignment, cells).text);
}

bool is_mere_copy(const char *checksum, const CantLine *line)
{
    NumberText part = line_part(line);
    size_t length = strlen(part.text);
    return strlen(checksum) == 2 * length && strcmp(checksum + length, part.text) == 0;
}
