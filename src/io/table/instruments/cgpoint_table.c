/* The CgPoint elements of a LandXML file, as a table. Each holds "northing easting [height]". */
#include "io/alignment/landxml/xml.h"
#include "io/table/cells.h"
#include "io/table/instruments/instruments.h"
#include "io/table/instruments/own_columns.h"

#include <string.h>

#define MAX_FILE_BYTES ((size_t)256 << 20) /* two million points; the tree takes ten times that */
#define MAX_LISTED 200                     /* bytes of names in a message */

enum { NAME, NORTHING, EASTING, HEIGHT, CODE, DESCRIPTION, GROUP, STATE };

typedef struct {
    const CPLXMLNode *node, *group;
} CgPoint;

typedef struct {
    LIST(CgPoint) points;
    size_t served;
    bool is_in_degrees; /* by the attributes latitude and longitude, as no point has content */
    Text content;
    Cells values;
} CgPointTable;

bool is_landxml(const char *start)
{
    const char *name = strstr(start, "LandXML");
    while (name && (name == start || (name[-1] != '<' && name[-1] != ':')))
        name = strstr(name + 1, "LandXML");
    while (*start && ((unsigned char)*start > '~' || strchr(" \t\r\n", *start)))
        start++;
    return name && *start == '<';
}

static bool has_content(const CPLXMLNode *node)
{
    const char *content = xml_content(node);
    return content[strspn(content, " \t\r\n")] != '\0';
}

/* In the order of the file. A point that only refers to another is that other one again. */
/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of XML. */
static void gather_points(Pool *pool, const CPLXMLNode *group, CgPointTable *file)
{
    for (const CPLXMLNode *node = group->psChild; node; node = node->psNext)
        if (xml_is(node, "CgPoints") || xml_is(node, "Survey"))
            gather_points(pool, node, file);
        else if (xml_is(node, "CgPoint") && (has_content(node) || !*xml_attribute(node, "pntRef")))
            (void)LIST_PUSH(pool, file->points, ((CgPoint){node, group}));
}

static bool read_content(Table *table, CgPointTable *file, const CPLXMLNode *node)
{
    text_clear(&file->content);
    text_format(&file->content, " %s", xml_content(node));
    if (table->pool->failed)
        return FAIL_MEMORY(table->context);
    for (char *c = file->content.data; (c = strpbrk(c, "\r\n"));)
        *c = ' ';
    split_cells(table->pool, file->content.data, ' ', &file->values);
    if (file->values.count > 3 || count_numbers(file->values) < file->values.count)
        return FAIL_AT_ROW(table,
                           "\"%.60s\" is not a northing, an easting and perhaps a height; correct "
                           "it or delete the point",
                           xml_content(node));
    for (size_t i = 0; i < 3; i++)
        table->cells.items[NORTHING + i] = i < file->values.count ? file->values.items[i] : "";
    return true;
}

static bool advance(Table *table)
{
    CgPointTable *file = table->state;
    if (file->served == file->points.count)
        return false;
    CgPoint point = file->points.items[file->served++];
    const char **cells = table->cells.items;
    table->row = file->served;
    table->fraction = (double)file->served / (double)file->points.count;
    cells[NAME] = xml_attribute(point.node, "name");
    cells[DESCRIPTION] = xml_attribute(point.node, "desc");
    cells[CODE] = xml_attribute(point.node, "code");
    cells[CODE] = *cells[CODE] ? cells[CODE] : xml_attribute(point.group, "code");
    cells[CODE] = *cells[CODE] ? cells[CODE] : cells[DESCRIPTION];
    cells[GROUP] = xml_attribute(point.group, "name");
    cells[STATE] = xml_attribute(point.node, "state");
    cells[STATE] = *cells[STATE] ? cells[STATE] : xml_attribute(point.group, "state");
    if (!file->is_in_degrees)
        return read_content(table, file, point.node);
    cells[NORTHING] = xml_attribute(point.node, "latitude");
    cells[EASTING] = xml_attribute(point.node, "longitude");
    cells[HEIGHT] = xml_attribute(point.node, "ellipsoidHeight");
    return true;
}

static bool read_crs(Table *table, const CPLXMLNode *root)
{
    const CPLXMLNode *system = xml_child(root, "CoordinateSystem");
    const char *text = xml_attribute(system, "epsgCode");
    text = *text ? text : xml_attribute(system, "ogcWktCode");
    if (*text && crs_from_file_text(table->context, text, &table->crs))
        return true;
    TRY(table->context->status <= TA_ERROR_USAGE);
    forget_failure(table->context);
    table->crs = (Crs){0};
    text = *text ? text : xml_attribute(system, "name");
    if (*text)
        warn(table->context,
             "the CoordinateSystem \"%.40s\" has no known epsgCode, and is not used", text);
    return true;
}

/* The schema's default for heights is metres even among feet, which no program means. */
static bool read_units(Table *table, const CPLXMLNode *root, bool is_in_degrees)
{
    const CPLXMLNode *units = xml_child(root, "Units"), *metric = xml_child(units, "Metric");
    const CPLXMLNode *system = metric ? metric : xml_child(units, "Imperial");
    const char *length = xml_attribute(system, "linearUnit");
    const char *height = xml_attribute(system, "elevationUnit");
    const char *angle = xml_attribute(system, "latLongAngularUnit");
    const char *across = is_in_degrees || crs_is_geographic(table->crs) ? angle : length;
    if (!*length)
        warn(table->context, "the LandXML states no unit of length, so none is converted");
    return set_column_unit(table, NORTHING, across) && set_column_unit(table, EASTING, across) &&
           set_column_unit(table, HEIGHT, *height ? height : length);
}

static void note_groups(const Table *table, const CgPointTable *file)
{
    Text names = {.pool = table->pool};
    size_t count = 0;
    for (size_t i = 0; i < file->points.count; i++) {
        const CPLXMLNode *group = file->points.items[i].group;
        if (i > 0 && group == file->points.items[i - 1].group)
            continue;
        count++;
        if (names.length < MAX_LISTED && *xml_attribute(group, "name"))
            text_add_item(&names, xml_attribute(group, "name"));
    }
    if (count > 1 && names.length)
        note(table->context,
             "The points are in several groups (%s); --where \"group = 'NAME'\" "
             "picks one.",
             text_string(&names));
}

bool cgpoint_table_open(Table *table, const char *path)
{
    CgPointTable *file = POOL_NEW(table->pool, CgPointTable, 1);
    const CPLXMLNode *root = NULL;
    if (!file)
        return FAIL_MEMORY(table->context);
    TRY(read_xml(table->context, table->pool, path, MAX_FILE_BYTES, &root));
    if ((root = xml_find(root, "LandXML")))
        gather_points(table->pool, root, file);
    if (table->pool->failed)
        return FAIL_MEMORY(table->context);
    if (file->points.count == 0)
        return FAIL(table->context, "the LandXML holds no CgPoint%s",
                    xml_child(root, "Alignments")
                        ? ", only alignments; for points along one, run stakeout on it first"
                        : "; export the points as CgPoints, or as CSV");
    file->is_in_degrees = *xml_attribute(file->points.items[0].node, "latitude");
    for (size_t i = 0; i < file->points.count && file->is_in_degrees; i++)
        file->is_in_degrees = !has_content(file->points.items[i].node);
    file->content.pool = table->pool;
    table->row_word = "point";
    table->state = file;
    table->advance = advance;
    note_groups(table, file);

    const OwnColumn columns[] = {[NAME] = {"name", false},
                                 [NORTHING] = {file->is_in_degrees ? "latitude" : "northing", true},
                                 [EASTING] = {file->is_in_degrees ? "longitude" : "easting", true},
                                 [HEIGHT] = {"height", true},
                                 [CODE] = {"code", false},
                                 [DESCRIPTION] = {"description", false},
                                 [GROUP] = {"group", false},
                                 [STATE] = {"state", false}};
    TRY(set_own_columns(table, columns, COUNT_OF(columns)) && read_crs(table, root));
    if (file->is_in_degrees && !crs_is_geographic(table->crs))
        table->crs = (Crs){0};
    return read_units(table, root, file->is_in_degrees);
}
