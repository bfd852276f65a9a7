#include "io/alignment/row_checksum.h"

#include "io/alignment/cant_checksum.h"
#include "io/alignment/hash.h"

#include <string.h>

/* Each is coarser than the ten digits that a spreadsheet keeps, and finer than an edit. */
#define LENGTH_UNIT 1e-3  /* m */
#define RADIUS_UNIT 1e-5  /* of the radius */
#define PLACE_UNIT 1e-2   /* m */
#define BEARING_UNIT 1e-5 /* of the sine and the cosine, which do not jump at north */

#define PART_LENGTH 9 /* a letter and eight digits */
#define CANT_MARK "+cant"

bool needs_cant_layer(const Alignment *alignment)
{
    TrackForm form = alignment->cant.form;
    return has_cant(alignment) &&
           (!can_columns_hold(alignment) || !has_standard_gauge(form) ||
            (form.rotation != ROTATION_UNSTATED && form.rotation != ROTATION_INSIDE_RAIL));
}

static uint32_t form_hash(const Element *element)
{
    uint32_t hash = hash_number(FNV_START, element->length / LENGTH_UNIT);
    for (int end = 0; end < 2; end++) {
        double curvature = element->curvature[end];
        hash = hash_number(hash, curvature < 0);
        hash = hash_number(hash, curvature == 0 ? 0 : log(fabs(curvature)) / RADIUS_UNIT);
    }
    if (element_type(element) == ELEMENT_TRANSITION)
        for (const char *c = SHAPE_NAMES[element->shape]; *c; c++)
            hash = hash_number(hash, *c);
    return hash;
}

static uint32_t place_hash(const Element *element)
{
    uint32_t hash = hash_number(FNV_START, element->start.east / PLACE_UNIT);
    hash = hash_number(hash, element->start.north / PLACE_UNIT);
    hash = hash_number(hash, cos(element->heading) / BEARING_UNIT);
    return hash_number(hash, sin(element->heading) / BEARING_UNIT);
}

NumberText row_checksum(const Element *element, bool has_cant_layer)
{
    NumberText text;
    format_into(text.text, sizeof text.text, "f%08xp%08x%s", (unsigned)form_hash(element),
                (unsigned)place_hash(element), has_cant_layer ? CANT_MARK : "");
    return text;
}

RowHistory row_history(const char *checksum, const Element *element)
{
    if (strlen(checksum) / 2 < PART_LENGTH || checksum[0] != 'f' || checksum[PART_LENGTH] != 'p')
        return (RowHistory){.is_known = false};
    NumberText now = row_checksum(element, false);
    return (RowHistory){
        .is_known = true,
        .is_reshaped = strncmp(checksum, now.text, PART_LENGTH) != 0,
        .is_moved = strncmp(checksum + PART_LENGTH, now.text + PART_LENGTH, PART_LENGTH) != 0,
        .has_cant_layer = strstr(checksum, CANT_MARK) != NULL};
}
