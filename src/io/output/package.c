#include "io/output/package.h"

#include "base/resources.h"
#include "io/gdal_session.h"
#include "io/output/copying.h"
#include "io/output/styles.h"

#include <gdal.h>
#include <ogr_api.h>
#include <string.h>

#define OWN_TABLES                                                                                 \
    "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'gpkg_*' "   \
    "AND name NOT GLOB 'rtree_*' AND name NOT GLOB 'sqlite_*' ORDER BY rowid"
#define OUR_STYLES "SELECT f_table_name FROM layer_styles WHERE description = '" STYLE_MARK "'"
#define OTHER_STYLES "SELECT styleName FROM layer_styles WHERE description IS NOT '" STYLE_MARK "'"

/* The tables of the target. */
typedef struct {
    Messages ours, theirs;
    bool has_styles, has_their_styles;
} PackageContents;

static bool fail_to_change(const Staging *staging)
{
    return FAIL_OUTPUT(staging->context,
                       "%s cannot be changed (%s), and is left as it was; close it in other "
                       "programs and check that there is room, or give another name",
                       staging->target, host_reason());
}

static bool is_database(const char *path)
{
    char start[32];
    peek_file(path, start, sizeof start);
    return starts_with(start, "SQLite format 3");
}

static GDALDatasetH open_package(Pool *pool, const char *path, unsigned access)
{
    static const char *const DRIVERS[] = {"GPKG", NULL};
    CPLErrorReset();
    /* Without the raster flag, one that holds only tiles does not open. */
    return own_dataset(
        pool, GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR | access,
                         DRIVERS, NULL, NULL));
}

static bool try_query(Pool *pool, GDALDatasetH dataset, const char *query, Messages *values)
{
    CPLErrorReset();
    OGRLayerH result = GDALDatasetExecuteSQL(dataset, query, NULL, NULL);
    for (OGRFeatureH row = NULL; result && (row = OGR_L_GetNextFeature(result)); OGR_F_Destroy(row))
        (void)LIST_PUSH(pool, *values, format_new(pool, "%s", OGR_F_GetFieldAsString(row, 0)));
    if (result)
        GDALDatasetReleaseResultSet(dataset, result);
    return CPLGetLastErrorType() < CE_Failure && !pool->failed;
}

static bool lists(Messages names, const char *name)
{
    for (size_t i = 0; i < names.count; i++)
        if (EQUAL(names.items[i], name))
            return true;
    return false;
}

static bool has_layer(LayerList layers, const char *name)
{
    for (size_t i = 0; i < layers.count; i++)
        if (EQUAL(layers.items[i]->name, name))
            return true;
    return false;
}

/* An earlier release wrote fewer fields, and the user may have added some. */
static bool has_most_fields(OGRLayerH table, const Layer *layer)
{
    int count = 0, found = 0;
    for (; layer->fields[count].name; count++)
        found += OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(table), layer->fields[count].name) >= 0;
    return 2 * found > count;
}

static bool looks_like_ours(GDALDatasetH dataset, const char *name, LayerList known)
{
    for (size_t i = 0; i < known.count; i++) {
        OGRLayerH table = strcmp(known.items[i]->name, name) == 0
                              ? GDALDatasetGetLayerByName(dataset, name)
                              : NULL;
        if (table && has_most_fields(table, known.items[i]))
            return true;
    }
    return false;
}

static bool list_contents(const Staging *staging, GDALDatasetH dataset, LayerList known,
                          LayerList wanted, PackageContents *contents)
{
    Pool *pool = &staging->context->pool;
    Messages tables = {0}, styled = {0}, their_styles = {0};
    *contents = (PackageContents){0};
    if (!dataset || !try_query(pool, dataset, OWN_TABLES, &tables))
        return fail_to_change(staging);
    contents->has_styles = lists(tables, "layer_styles");
    if (contents->has_styles && !(try_query(pool, dataset, OUR_STYLES, &styled) &&
                                  try_query(pool, dataset, OTHER_STYLES, &their_styles)))
        return fail_to_change(staging);
    contents->has_their_styles = their_styles.count > 0;
    for (size_t i = 0; i < tables.count; i++) {
        const char *name = tables.items[i];
        bool is_wanted = has_layer(wanted, name);
        /* One without the style that we store was copied here by the user. */
        bool is_ours = looks_like_ours(dataset, name, known) &&
                       (is_wanted || lists(styled, name) || !find_resource(name, "qml"));
        if (is_wanted && !is_ours)
            return FAIL_OUTPUT(staging->context,
                               "%s has a layer \"%s\" that trackaxis did not write, and ours would "
                               "replace it; rename it, leave ours out with --layers, or give "
                               "another name",
                               staging->target, name);
        if (is_ours)
            (void)LIST_PUSH(pool, contents->ours, name);
        else if (!EQUAL(name, "layer_styles") && !EQUAL(name, "ogr_empty_table"))
            (void)LIST_PUSH(pool, contents->theirs, name);
    }
    return !pool->failed || FAIL_MEMORY(staging->context);
}

static bool read_contents(const Staging *staging, LayerList known, LayerList wanted,
                          PackageContents *contents)
{
    Pool scratch = {.owner = &staging->context->pool};
    *contents = (PackageContents){0};
    bool done = !is_database(staging->target) ||
                list_contents(staging, open_package(&scratch, staging->target, GDAL_OF_READONLY),
                              known, wanted, contents);
    pool_free(&scratch);
    return done;
}

bool package_check(const Staging *staging, LayerList known, LayerList wanted)
{
    PackageContents contents;
    return read_contents(staging, known, wanted, &contents);
}

static void tell_of_changes(const Staging *staging, const PackageContents *contents,
                            LayerList written)
{
    Text kept = {.pool = &staging->context->pool}, stale = {.pool = kept.pool};
    for (size_t i = 0; i < contents->theirs.count; i++)
        text_add_item(&kept, contents->theirs.items[i]);
    if (contents->has_their_styles)
        text_add_item(&kept, "your styles");
    for (size_t i = 0; i < contents->ours.count; i++)
        if (!has_layer(written, contents->ours.items[i]))
            text_add_item(&stale, contents->ours.items[i]);
    note(staging->context, "Kept in %s: %s.", staging->target, text_string(&kept));
    if (stale.length)
        note(staging->context, "Removed the layers of an earlier run: %s.", text_string(&stale));
}

static bool try_remove_ours(Pool *pool, GDALDatasetH target, const PackageContents *contents)
{
    for (int i = GDALDatasetGetLayerCount(target); i-- > 0;)
        if (lists(contents->ours, OGR_L_GetName(GDALDatasetGetLayer(target, i))) &&
            GDALDatasetDeleteLayer(target, i) != OGRERR_NONE)
            return false;
    return !contents->has_styles ||
           try_query(pool, target, "DELETE FROM layer_styles WHERE description = '" STYLE_MARK "'",
                     &(Messages){0});
}

static bool try_add_layers(Staging *staging, Pool *scratch, GDALDatasetH target, LayerList written)
{
    const char *path = staging_path(staging, file_name_of(staging->target), false);
    GDALDatasetH staged = path ? open_package(scratch, path, GDAL_OF_READONLY) : NULL;
    for (size_t i = 0; staged && i < written.count; i++) {
        OGRLayerH layer = GDALDatasetGetLayerByName(staged, written.items[i]->name);
        bool is_large = layer && OGR_L_GetFeatureCount(layer, TRUE) > MAX_INDEXED_POINTS;
        const char *options[] = {is_large ? "SPATIAL_INDEX=NO" : NULL, NULL};
        /* An empty table, and a spatial index, are otherwise made only after the commit. */
        if (!layer || !try_copy_layer(staging->context, layer, target, options) ||
            OGR_L_SyncToDisk(GDALDatasetGetLayerByName(target, written.items[i]->name)) !=
                OGRERR_NONE)
            return false;
    }
    return staged && try_store_styles(target, written.items, written.count);
}

typedef struct {
    const Staging *staging;
    GDALDatasetH target;
    bool is_open; /* the transaction */
} PackageChange;

static bool commit_change(void *data)
{
    PackageChange *change = data;
    CPLErrorReset();
    if (GDALDatasetCommitTransaction(change->target) != OGRERR_NONE ||
        CPLGetLastErrorType() >= CE_Failure)
        return fail_to_change(change->staging);
    change->is_open = false;
    return true;
}

static void drop_change(void *data)
{
    const PackageChange *change = data;
    if (!change->is_open)
        return;
    (void)GDALDatasetRollbackTransaction(change->target);
    /* On closing, GDAL would still store the counts and dates of what it had written. */
    OGRLayerH result = GDALDatasetExecuteSQL(change->target, "PRAGMA query_only = 1", NULL, NULL);
    if (result)
        GDALDatasetReleaseResultSet(change->target, result);
}

bool package_merge(Staging *staging, LayerList known, LayerList written)
{
    Context *context = staging->context;
    Pool *pool = &context->pool, scratch = {.owner = pool};
    PackageContents contents;
    TRY(read_contents(staging, known, written, &contents));
    if (!contents.theirs.count && !contents.has_their_styles)
        return true;
    GDALDatasetH target = open_package(pool, staging->target, GDAL_OF_UPDATE);
    PackageChange *change = pool_own(pool, POOL_NEW(pool, PackageChange, 1), drop_change);
    if (!change)
        return FAIL_MEMORY(context);
    *change = (PackageChange){staging, target,
                              target && GDALDatasetStartTransaction(target, FALSE) == OGRERR_NONE};
    bool done = change->is_open && try_remove_ours(pool, target, &contents) &&
                try_add_layers(staging, &scratch, target, written);
    done = (done && CPLGetLastErrorType() < CE_Failure) || fail_to_change(staging);
    pool_free(&scratch);
    TRY(done);
    tell_of_changes(staging, &contents, written);
    staging->commit_in_place = commit_change;
    staging->change = change;
    return true;
}
