/* Feeds bytes to the reader that FUZZ_READER names, as a folder of corpus/ does. */
#include "io/alignment/alignment_input.h"
#include "io/alignment/curves_input.h"
#include "io/alignment/exchange.h"
#include "io/demands/constraint_input.h"
#include "io/demands/hint_input.h"
#include "io/demands/limit_input.h"
#include "io/demands/section_input.h"
#include "io/survey/survey_input.h"
#include "io/table/open_table.h"

#include <cpl_vsi.h>
#include <stdlib.h>
#include <string.h>

static bool read_points(Context *context, const char *path)
{
    return read_survey(context, path, &(SurveyRequest){.crs = "local"}, &(Survey){0});
}

static bool read_log(Context *context, const char *path)
{
    return read_survey(context, path, &(SurveyRequest){0}, &(Survey){0});
}

/* Stops at the rows, as placing each input on Earth would leave the parser a few runs a second. */
static bool read_rows(Context *context, const char *path)
{
    Table table;
    TRY(table_open(context, &context->pool, (Source){.path = path}, &(TableRequest){.headings = ""},
                   &table));
    while (table_next(&table))
        for (int i = 0; i < (int)table.names.count; i++)
            (void)fix_code(table_text(&table, i));
    return context->status == TA_OK;
}

/* Angles, and a grid beside them, are followed through only where no CRS is given. */
static bool read_any_points(Context *context, const char *path)
{
    Context other = {0};
    bool read = read_log(&other, path);
    pool_free(&other.pool);
    return read_points(context, path) || read;
}

/* Whatever is read must also be writable. */
static bool read_line(Context *context, const char *path)
{
    AlignmentFile file;
    Text text = {.pool = &context->pool};
    return read_alignments(context, path, "local", NULL, false, &file) &&
           write_landxml(context, &file.alignments, file.crs, &text) &&
           write_ifc(context, &file.alignments, file.crs, &text);
}

/* The bytes are the layer cant, beside elements that have none of their own. */
static bool read_cant_layer(Context *context, const char *path)
{
    static const char ELEMENTS[] =
        "type,length,radius_start,radius_end,easting,northing,azimuth\n"
        "straight,100,,,0,0,90\npolynomial,80,,-600\narc,100,-600,-600\n";
    static const char ELEMENTS_PATH[] = "/vsimem/line.csv";
    (void)path;
    (void)VSIFCloseL(
        VSIFileFromMemBuffer(ELEMENTS_PATH, (GByte *)ELEMENTS, strlen(ELEMENTS), FALSE));
    bool read = read_line(context, ELEMENTS_PATH);
    (void)VSIUnlink(ELEMENTS_PATH);
    return read;
}

static bool read_limits(Context *context, const char *path)
{
    return read_limit_set(context, path, NULL, &(LimitSet){0});
}

static bool read_section_table(Context *context, const char *path)
{
    return read_sections(context, path, &(StatedSections){0});
}

static bool read_design_tables(Context *context, const char *path)
{
    Context other = {0};
    CurveRow rows[4] = {0};
    bool read = read_curve_table(&other, path, rows, COUNT_OF(rows));
    pool_free(&other.pool);
    return read_constraints(context, path, crs_local(), &(Constraints){0}) || read;
}

static bool read_hint_table(Context *context, const char *path)
{
    return read_hints(context, path, crs_local(), &(Hints){0});
}

/* The extensions keep the bytes from GDAL's own drivers, some of which open other files. */
static const struct {
    const char *name, *path;
    bool (*read)(Context *context, const char *path);
} READERS[] = {{"points", "/vsimem/fuzz.txt", read_any_points},
               {"nmea", "/vsimem/fuzz.txt", read_rows},
               {"pos", "/vsimem/fuzz.txt", read_rows},
               {"gsi", "/vsimem/fuzz.gsi", read_points},
               {"cgpoints", "/vsimem/fuzz.landxml", read_points},
               {"landxml", "/vsimem/fuzz.xml", read_line},
               {"ifc", "/vsimem/fuzz.ifc", read_line},
               {"elements", "/vsimem/fuzz.csv", read_line},
               {"cant", "/vsimem/line_cant.csv", read_cant_layer},
               {"limits", "/vsimem/fuzz.csv", read_limits},
               {"sections", "/vsimem/fuzz.csv", read_section_table},
               {"hints", "/vsimem/fuzz.csv", read_hint_table},
               {"constraints", "/vsimem/fuzz.csv", read_design_tables}};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *name = getenv("FUZZ_READER");
    size_t i = 0;
    while (!name || strcmp(READERS[i].name, name) != 0)
        if (++i == COUNT_OF(READERS))
            abort();
    Context context = {0};
    host_enter();
    (void)VSIFCloseL(VSIFileFromMemBuffer(READERS[i].path, (GByte *)data, size, FALSE));
    /* A failure must say why. */
    if (!READERS[i].read(&context, READERS[i].path) && !*context.error)
        abort();
    pool_free(&context.pool);
    (void)VSIUnlink(READERS[i].path);
    host_leave();
    return 0;
}
