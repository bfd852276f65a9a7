#include "io/alignment/table_stations.h"

#include "base/layer.h"
#include "io/table/open_table.h"

#include <cpl_vsi.h>
#include <ogr_api.h>
#include <string.h>

#define DBASE_TEXT_BYTES 254 /* the widest field of a shapefile, and of MapInfo */

void text_add_equation(Text *text, Equation equation)
{
    text_format(text, "%s=%s%s%s", exact_number(equation.station).text,
                exact_number(equation.ahead).text, equation.decreasing ? " decreasing" : "",
                equation.is_post ? " post" : "");
}

/* Other programs, and release 1.0, leave no mark. A space at the cut is lost as well. */
static bool fills_its_field(Column column, size_t length)
{
    return column.table->feature && length + 1 >= DBASE_TEXT_BYTES && length <= DBASE_TEXT_BYTES &&
           OGR_Fld_GetWidth(OGR_F_GetFieldDefnRef(column.table->feature, column.index)) ==
               DBASE_TEXT_BYTES;
}

bool equations_are_cut(Column equations)
{
    const char *text = cell_text(equations);
    size_t length = strlen(text);
    if (fills_its_field(equations, length))
        return true;
    return length >= strlen(CUT_MARK) && strcmp(text + length - strlen(CUT_MARK), CUT_MARK) == 0;
}

/* Takes the last word off the text if it is one of these. */
static bool try_take_word(char *text, const char *words)
{
    char *last = strrchr(text, ' ');
    if (!last || !word_in(words, last + 1))
        return false;
    *last = '\0';
    return true;
}

static bool parse_equation(char *text, Equation *equation)
{
    char station[100];
    const char *ahead = text;
    equation->is_post = try_take_word(text, "post,s\xC5\x82upek,slupek");
    equation->decreasing = try_take_word(text, "decreasing,malej\xC4\x85"
                                               "co,malejaco");
    return next_item(&ahead, '=', station, sizeof station) && ahead &&
           !comma_is_ambiguous(station) && !comma_is_ambiguous(ahead) &&
           parse_station(station, &equation->station) && parse_station(ahead, &equation->ahead) &&
           fabs(equation->station) <= MAX_STATION && fabs(equation->ahead) <= MAX_STATION;
}

bool read_equations(const Table *table, const char *text, Kilometrage *kilometrage)
{
    char item[100];
    while (next_item(&text, ';', item, sizeof item)) {
        Equation equation;
        if (!*item)
            continue;
        if (!parse_equation(item, &equation))
            return FAIL_AT_ROW(
                table,
                "the equation \"%s\" is not of the form STATION=KILOMETRAGE, such as "
                "1200=1+250, 0=41+900 decreasing or 352.5=42+000 post",
                item);
        if (equation.is_post && fmod(equation.ahead, 1000) != 0)
            return FAIL_AT_ROW(
                table,
                "the post \"%s\" is at no whole kilometre; correct it, or drop the word post",
                item);
        if (!kilometrage_add(&table->context->pool, kilometrage, equation))
            return FAIL_MEMORY(table->context);
    }
    return true;
}

static bool read_layer(Context *context, Pool *scratch, const char *path, Alignment *alignment)
{
    Table table;
    VSIStatBufL status;
    if (VSIStatL(path, &status) != 0)
        return FAIL(context,
                    "its format cut the equations short, and %s, which has them all, is missing; "
                    "put that beside it, or write a GeoPackage from the original",
                    path);
    TRY(table_open(context, scratch, source_of(scratch, path),
                   &(TableRequest){.headings = "equation,track"}, &table));
    int equation = table_find(&table, "equation"), track = table_find(&table, "track");
    alignment->kilometrage = (Kilometrage){0};
    while (table_next(&table))
        if (strcmp(table_text(&table, track), alignment->name ? alignment->name : "") == 0)
            TRY(read_equations(&table, table_text(&table, equation), &alignment->kilometrage));
    TRY(context->status == TA_OK);
    return alignment->kilometrage.equations.count > 0 ||
           FAIL(context, "%s has no equations of this track; write both files again", path);
}

bool read_equations_layer(Context *context, const char *elements_path, Alignment *alignment)
{
    Pool scratch = {.owner = &context->pool};
    const char *extension = strrchr(elements_path, '.');
    int stem = extension ? (int)(extension - elements_path) : (int)strlen(elements_path);
    const char *path =
        format_new(&scratch, "%.*s_equations%s", stem, elements_path, elements_path + stem);
    bool done = read_layer(context, &scratch, path, alignment);
    pool_free(&scratch);
    return done;
}
