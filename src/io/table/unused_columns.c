/* Telling the user of the columns that a reader passes over. */
#include "io/table/column.h"

#define MAX_LISTED 400 /* bytes of headings in one warning */

/* Row numbers, remarks, and what the table itself or a GIS deals with. */
static const char HARMLESS[] =
    "id,fid,ogcfid,gmlid,objectid,lp,nr,no,wkt,geometry,geom,crs,shapeleng,shapelength,shapearea,"
    "name,nazwa,label,description,opis,comment,comments,komentarz,remark,remarks,note,notes,uwagi,"
    "bemerkung,layer,path";

/* GDAL gives these to every layer of a KML file. */
static const char KML_FIELDS[] =
    "timestamp,begin,end,altitudemode,tessellate,extrude,visibility,draworder,icon";

static bool is_bound(const TableSpec *spec, const Column *columns, int index)
{
    for (size_t i = 0; i < spec->count; i++)
        if (columns[i].index == index)
            return true;
    return false;
}

/* Only a table that its preview holds whole is known to have nothing in a column. */
static bool is_empty(const Table *table, size_t index)
{
    for (size_t i = 0; i < table->preview.count; i++)
        if (index < table->preview.items[i].count && *table->preview.items[i].items[index])
            return false;
    return table->is_previewed_whole;
}

/* The column that a key may have been meant for, one that the table lacks before one that it has;
 * or the count. */
static size_t meant_column(const TableSpec *spec, const Column *columns, const char *key)
{
    size_t meant = spec->count;
    for (size_t i = 0; i < spec->count; i++)
        if (heading_rank(spec->columns[i].keys, key) >= 0)
            return i;
    for (size_t i = 0; i < spec->count; i++) {
        const ColumnSpec *known = &spec->columns[i];
        if (!is_misspelt(known->keys, key) && !mentions(key, known->resembles))
            continue;
        if (!is_present(columns[i]))
            return i;
        meant = meant < i ? meant : i;
    }
    return meant;
}

bool report_unused_columns(const char *path, const TableSpec *spec, const Column *columns)
{
    const Table *table = columns->table;
    Text others = {.pool = table->pool};
    const char *imposed = table_find(table, "altitudemode") == NO_COLUMN ? NULL : KML_FIELDS;
    for (size_t i = 0; i < table->names.count; i++) {
        const char *name = table->names.items[i];
        Heading heading = heading_of_text(name);
        if (is_bound(spec, columns, (int)i) || is_empty(table, i) ||
            heading_rank(HARMLESS, heading.key) >= 0 || heading_rank(imposed, heading.key) >= 0 ||
            heading_rank(spec->harmless, heading.key) >= 0)
            continue;
        size_t meant = meant_column(spec, columns, heading.key);
        if (meant == spec->count) {
            if (others.length < MAX_LISTED)
                text_add_item(&others, *name ? name : format_new(table->pool, "column %zu", i + 1));
        } else if (is_present(columns[meant])) {
            warn(table->context, "%s: the column \"%s\" is not used; %s is read from \"%s\"", path,
                 name, spec->columns[meant].name, table->names.items[columns[meant].index]);
        } else if (spec->is_strict) {
            return FAIL(table->context,
                        "the column \"%s\" is not known; if it is meant as %s, name it so, or else "
                        "remove it",
                        name, spec->columns[meant].name);
        } else {
            warn(table->context,
                 "%s: the column \"%s\" is not used; if it is meant as %s, name it so", path, name,
                 spec->columns[meant].name);
        }
    }
    for (size_t i = 0; i < table->preview.count; i++)
        if (table->preview.items[i].count > table->names.count) {
            text_add_item(&others, "those beyond the last heading");
            break;
        }
    if (others.length)
        warn(table->context, "%s: these columns are not used: %s", path, text_string(&others));
    return true;
}
