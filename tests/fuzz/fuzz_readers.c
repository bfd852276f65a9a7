/* Feeds bytes to the reader that FUZZ_READER names, as a folder of corpus/ does. */
#include "io/alignment/alignment_input.h"
#include "io/alignment/curves_input.h"
#include "io/alignment/exchange.h"
#include "io/crs/given_shift.h"
#include "io/crs/layer_order.h"
#include "io/demands/constraint_input.h"
#include "io/demands/hint_input.h"
#include "io/demands/limit_input.h"
#include "io/demands/section_input.h"
#include "io/survey/survey_input.h"
#include "io/table/open_table.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <ogr_srs_api.h>
#include <proj.h>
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

/* GDAL and PROJ open the files and addresses that an option names. What is left after these is at
 * most a name in the working folder. */
static bool may_name_a_file(const char *text)
{
    static const char *const SIGNS[] = {"/",    "\\",   "..",    "~",    "grid",
                                        "file", "init", "model", "dict", "http"};
    for (; *text; text++)
        for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
            if (EQUALN(text, SIGNS[i], strlen(SIGNS[i])))
                return true;
    return false;
}

/* The first line is the value of --crs, and the rest that of --transformation. */
static bool read_datum_options(Context *context, const char *path)
{
    char text[8192];
    peek_file(path, text, sizeof text);
    if (may_name_a_file(text))
        return true;
    JobSite *site = site_of(context);
    TRY(site);
    OSRSetPROJEnableNetwork(FALSE);
    (void)proj_context_set_enable_network(site->proj, FALSE);
    site->is_located = true;
    site->centre = site->low = site->high = (Vec){18, 53};
    char *rest = text + strcspn(text, "\n");
    if (*rest)
        *rest++ = '\0';
    DatumShift shift = {0};
    TRY(crs_from_text(context, text, &shift.from) && read_given_shifts(context, rest));
    return !shift.from.handle || site->given.count == 0 ||
           (crs_from_epsg(context, 25834, &shift.to) && find_given_shift(context, &shift));
}

/* The file is searched in blocks of 16 KiB, and the answer must not depend on where they end. GDAL
 * never sees the bytes, as GML can name other files. */
static bool read_gml_naming(Context *context, const char *path)
{
    static const char PADDED_PATH[] = "/vsimem/padded.gml";
    char text[8192];
    (void)gml_naming(path);
    peek_file(path, text, sizeof text);
    int length = (int)strlen(text), paddings[] = {0, 16384 - length / 2, 16384 - 512 - length / 2};
    GmlNaming namings[COUNT_OF(paddings)];
    for (size_t i = 0; i < COUNT_OF(paddings); i++) {
        const char *padded = format_new(&context->pool, "%*s%s", paddings[i], "", text);
        (void)VSIFCloseL(VSIFileFromMemBuffer(PADDED_PATH, (GByte *)padded, strlen(padded), FALSE));
        namings[i] = gml_naming(PADDED_PATH);
        (void)VSIUnlink(PADDED_PATH);
        if (namings[i] != namings[0])
            abort();
    }
    return true;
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
               {"transformation", "/vsimem/fuzz.txt", read_datum_options},
               {"gml", "/vsimem/fuzz.gml", read_gml_naming},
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
