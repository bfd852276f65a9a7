#include "io/survey/quality_columns.h"

#include <string.h>

#define THREE_DIMENSIONS 3 /* the code of any fix at all, where the column tells 2D from 3D */

/* A heading of accuracy joins one of these to a direction, in either order. */
static const char SPREADS[] = "rms,sd,sdv,std,stddev,stdev,standarddeviation,sigma,sig,prec,"
                              "precision,accuracy,cq,qlty,genauigkeit,dokladnosc";
static const char LEVEL[] = "hz,hor,horz,horiz,horizontal,2d,xy,en,ne,pos,posn,position,plan,lage,"
                            "pozioma";
static const char EAST[] = "e,east,easting,y,lon,long,longitude";
static const char NORTH[] = "n,north,northing,x,lat,latitude";
static const char UP[] =
    "v,vt,vert,vertical,u,up,z,h,1d,hgt,height,elev,elevation,alt,altitude,hohe";

/* A drawing has no preview, and counts as filled. */
static bool is_filled(const Table *table, int column)
{
    for (size_t i = 0; i < table->preview.count; i++)
        if (*preview_text(table, i, column))
            return true;
    return table->preview.count == 0;
}

/* Whether a column says more of the fix than that there is one. */
static bool tells_fix(const Table *table, int column)
{
    for (size_t i = 0; i < table->preview.count; i++) {
        const char *cell = preview_text(table, i, column);
        int code = fix_code(cell);
        if (code != NO_FIX_CODE ? code != THREE_DIMENSIONS
                                : *cell && kind_of_words(cell) != FIX_UNKNOWN)
            return true;
    }
    return !is_filled(table, column) || table->preview.count == 0;
}

static int find_likeliest(const Table *table, const char *keys, bool (*suits)(const Table *, int))
{
    int found = NO_COLUMN, best = 0;
    for (int i = 0; i < (int)table->names.count; i++) {
        int rank = heading_rank(keys, column_heading(table, i).key);
        if (rank >= 0 && (found == NO_COLUMN || rank < best) && suits(table, i)) {
            found = i;
            best = rank;
        }
    }
    return found != NO_COLUMN ? found : table_find(table, keys);
}

int find_filled(const Table *table, const char *keys)
{
    return find_likeliest(table, keys, is_filled);
}

/* Whether a key is a word of `heads` followed by one of `tails`. */
static bool is_joined(const char *key, const char *heads, const char *tails)
{
    char head[32];
    while (next_item(&heads, ',', head, sizeof head))
        if (starts_with(key, head) && heading_rank(tails, key + strlen(head)) >= 0)
            return true;
    return false;
}

static bool is_spread(const char *key, const char *directions)
{
    return is_joined(key, SPREADS, directions) || is_joined(key, directions, SPREADS);
}

/* H before the word is horizontal, as in HSDV; after it, it is the height. */
static bool is_level_spread(const char *key)
{
    return is_spread(key, LEVEL) || is_joined(key, "h", SPREADS) ||
           is_joined(key, LEVEL, "acc,err,error");
}

static bool is_east_spread(const char *key)
{
    return is_spread(key, EAST) || word_in("my,lonerr,lonerror", key);
}

static bool is_north_spread(const char *key)
{
    return is_spread(key, NORTH) || word_in("mx,laterr,laterror", key);
}

static bool is_whole_spread(const char *key)
{
    return is_spread(key, "3d") || word_in("rms,cq", key);
}

/* A like heading may stand over words, or over values of either sign: mx is also a magnetometer's.
 */
static bool holds_sizes(const Table *table, int column)
{
    size_t sizes = 0, others = 0;
    for (size_t i = 0; i < table->preview.count; i++) {
        const char *cell = preview_text(table, i, column);
        double value = 0;
        bool is_number = parse_number(cell, &value);
        if (is_number && value < 0)
            return false;
        sizes += is_number;
        others += !is_number && strlen(cell) > strlen("null");
    }
    return table->preview.count == 0 || sizes > others;
}

static int find_spread(const Table *table, bool (*is_wanted)(const char *key))
{
    for (int i = 0; i < (int)table->names.count; i++)
        if (is_wanted(column_heading(table, i).key) && holds_sizes(table, i))
            return i;
    return NO_COLUMN;
}

/* Whether a column is all words for types of fix. Single letters could be any codes. */
static bool holds_fix_words(const Table *table, int column)
{
    bool has_rtk = false;
    for (size_t i = 0; i < table->preview.count; i++) {
        const char *cell = preview_text(table, i, column);
        if (!*cell || (i > 0 && strcmp(cell, preview_text(table, i - 1, column)) == 0))
            continue;
        if (!cell[1] || kind_of_words(cell) == FIX_UNKNOWN)
            return false;
        has_rtk |= mentions(heading_of_text(cell).key, "fix,float");
    }
    return has_rtk;
}

static void find_accuracy(const Table *table, Columns *columns)
{
    int named = find_filled(table, KEYS_ACCURACY), *accuracy = &columns->of[ROLE_ACCURACY];
    int east = find_spread(table, is_east_spread), north = find_spread(table, is_north_spread);
    *accuracy =
        named != NO_COLUMN && is_filled(table, named) ? named : find_spread(table, is_level_spread);
    if (*accuracy == NO_COLUMN && east != NO_COLUMN && north != NO_COLUMN) {
        *accuracy = east;
        columns->cross_accuracy = north;
    }
    if (*accuracy == NO_COLUMN)
        *accuracy = find_spread(table, is_whole_spread);
    if (*accuracy == NO_COLUMN)
        *accuracy = named;
}

void find_quality_columns(const Table *table, Columns *columns)
{
    columns->of[ROLE_FIX] = find_likeliest(table, KEYS_FIX, tells_fix);
    for (int i = 0; i < (int)table->names.count && columns->of[ROLE_FIX] == NO_COLUMN; i++)
        if (i != columns->of[ROLE_NAME] && holds_fix_words(table, i))
            columns->of[ROLE_FIX] = i;
    find_accuracy(table, columns);
}

Role quality_role_of(const char *name)
{
    Heading heading = heading_of_text(name);
    const char *key = heading.key;
    if (is_spread(key, UP) || mentions(key, "vert,height,elev,prefix,suffix,time"))
        return ROLE_COUNT;
    if (mentions(key, "rms,sigma,stddev,stdev,accura,precis,uncertain,dokladn,genauig") ||
        is_east_spread(key) || is_north_spread(key))
        return ROLE_ACCURACY;
    return mentions(key, "fix,solution,soln,qual,qlty,rtk,ambigu,rozwiaz,losung") ? ROLE_FIX
                                                                                  : ROLE_COUNT;
}
