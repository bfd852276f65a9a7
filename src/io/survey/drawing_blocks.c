#include "io/survey/drawing_blocks.h"

#include <gdal.h>
#include <ogr_api.h>
#include <stdlib.h>
#include <string.h>

#define SYMBOL_REACH 25.0 /* m from the insertion point: 5 mm on a plan at 1:5000 */
#define MAX_NESTING 32    /* deeper than any drawing; a block that holds itself ends here */
#define MAX_NAMED 8       /* symbols in a message */

typedef struct Block {
    const char *name;
    size_t first, end; /* among the features */
    double reach;      /* of its strokes from its base point; NaN until it is measured */
} Block;

/* Where a block's own origin and axes lie in the drawing. */
typedef struct {
    Vec origin, east, north;
    double height, rise;
} BlockPlacement;

void keep_blocks_closed(Pool *pool, Source *source)
{
    if (!has_extension(source->path, "dxf"))
        return;
    host_set_option(pool, "DXF_INLINE_BLOCKS", "FALSE");
    source->layer = source->layer ? source->layer : "entities";
}

static const char *field_text(OGRFeatureH feature, const char *name)
{
    int index = OGR_F_GetFieldIndex(feature, name);
    return index < 0 ? "" : OGR_F_GetFieldAsString(feature, index);
}

/* One of three numbers, or 1. */
static double field_item(OGRFeatureH feature, const char *name, int item)
{
    int index = OGR_F_GetFieldIndex(feature, name), count = 0;
    const double *items = index < 0 ? NULL : OGR_F_GetFieldAsDoubleList(feature, index, &count);
    return items && item < count ? items[item] : 1;
}

static bool is_insert(OGRFeatureH feature)
{
    OGRGeometryH at = OGR_F_GetGeometryRef(feature);
    return *field_text(feature, "BlockName") && at &&
           wkbFlatten(OGR_G_GetGeometryType(at)) == wkbPoint;
}

bool is_block_insert(const Table *table)
{
    return table->is_drawing && is_insert(table->feature);
}

/* Names are the same in any case. */
static int by_name(const void *a, const void *b)
{
    const char *x = ((const Block *)a)->name, *y = ((const Block *)b)->name;
    for (; *x && ascii_lower(*x) == ascii_lower(*y); x++)
        y++;
    return ascii_lower(*x) - ascii_lower(*y);
}

static void destroy_feature(void *feature)
{
    OGR_F_Destroy(feature);
}

/* Labels are left out. */
static bool load_blocks(Blocks *blocks)
{
    Pool *pool = blocks->table->pool;
    host_set_option(pool, "DXF_MERGE_BLOCK_GEOMETRIES", "FALSE");
    GDALDatasetH dataset = open_dataset(blocks->table->context, pool, blocks->path, NULL);
    TRY(dataset);
    OGRLayerH layer = GDALDatasetGetLayerByName(dataset, "blocks");
    OGRFeatureH feature = NULL;
    while (layer && !pool->failed &&
           (feature = pool_own(pool, OGR_L_GetNextFeature(layer), destroy_feature))) {
        if (*field_text(feature, "Text") || !OGR_F_GetGeometryRef(feature))
            continue;
        Block next = {field_text(feature, "Block"), blocks->features.count, 0, NAN};
        size_t count = blocks->blocks.count;
        if (count == 0 || strcmp(blocks->blocks.items[count - 1].name, next.name) != 0) {
            next.name = format_new(pool, "%s", next.name);
            (void)LIST_PUSH(pool, blocks->blocks, next);
        }
        if (!pool->failed && LIST_PUSH(pool, blocks->features, feature))
            blocks->blocks.items[blocks->blocks.count - 1].end = blocks->features.count;
    }
    if (blocks->blocks.count)
        qsort(blocks->blocks.items, blocks->blocks.count, sizeof(Block), by_name);
    blocks->is_loaded = true;
    return !pool->failed || FAIL_MEMORY(blocks->table->context);
}

/* NULL for a block of nothing but labels. */
static Block *block_of(const Blocks *blocks, OGRFeatureH insert)
{
    Block wanted = {.name = field_text(insert, "BlockName")};
    return blocks->blocks.count ? bsearch(&wanted, blocks->blocks.items, blocks->blocks.count,
                                          sizeof(Block), by_name)
                                : NULL;
}

static Vec along_axes(BlockPlacement placement, Vec step)
{
    return vec_add(vec_scale(placement.east, step.east), vec_scale(placement.north, step.north));
}

/* A mirrored insert is seen from below, which turns its first axis round. */
static BlockPlacement placement_of(OGRFeatureH insert, BlockPlacement outer)
{
    OGRGeometryH at = OGR_F_GetGeometryRef(insert);
    double angle =
        DEGREE * OGR_F_GetFieldAsDouble(insert, OGR_F_GetFieldIndex(insert, "BlockAngle"));
    double side = field_item(insert, "BlockOCSNormal", 2) < 0 ? -1 : 1;
    Vec east = vec_scale((Vec){side * cos(angle), sin(angle)}, field_item(insert, "BlockScale", 0));
    Vec north =
        vec_scale((Vec){-side * sin(angle), cos(angle)}, field_item(insert, "BlockScale", 1));
    return (BlockPlacement){
        .origin =
            vec_add(outer.origin, along_axes(outer, (Vec){OGR_G_GetX(at, 0), OGR_G_GetY(at, 0)})),
        .east = along_axes(outer, east),
        .north = along_axes(outer, north),
        .height = outer.height + outer.rise * OGR_G_GetZ(at, 0),
        .rise = outer.rise * side * field_item(insert, "BlockScale", 2)};
}

static double scale_of(BlockPlacement placement)
{
    return greater(vec_length(placement.east), vec_length(placement.north));
}

static const BlockPlacement IN_PLACE = {.east = {1, 0}, .north = {0, 1}, .rise = 1};

/* NOLINTNEXTLINE(misc-no-recursion): MAX_NESTING bounds it. */
static double reach_of(const Blocks *blocks, Block *block, int depth)
{
    if (!block || !isnan(block->reach))
        return block ? block->reach : 0;
    double reach = block->reach = 0;
    for (size_t i = block->first; i < block->end; i++) {
        OGRFeatureH feature = blocks->features.items[i];
        OGREnvelope box;
        OGR_G_GetEnvelope(OGR_F_GetGeometryRef(feature), &box);
        double own =
            hypot(greater(fabs(box.MinX), fabs(box.MaxX)), greater(fabs(box.MinY), fabs(box.MaxY)));
        if (is_insert(feature) && depth < MAX_NESTING)
            own += scale_of(placement_of(feature, IN_PLACE)) *
                   reach_of(blocks, block_of(blocks, feature), depth + 1);
        reach = greater(reach, own);
    }
    return block->reach = reach;
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections. */
static void move_geometry(OGRGeometryH geometry, BlockPlacement placement)
{
    int parts = OGR_G_GetGeometryCount(geometry);
    for (int i = 0; i < parts; i++)
        move_geometry(OGR_G_GetGeometryRef(geometry, i), placement);
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (type != wkbPoint && type != wkbLineString)
        return;
    for (int i = 0; i < OGR_G_GetPointCount(geometry); i++) {
        Vec own = {OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i)};
        Vec at = vec_add(placement.origin, along_axes(placement, own));
        OGR_G_SetPoint(geometry, i, at.east, at.north,
                       placement.height + placement.rise * OGR_G_GetZ(geometry, i));
    }
}

static bool take_placed(const Blocks *blocks, OGRFeatureH feature, BlockPlacement placement)
{
    OGRGeometryH copy = OGR_G_Clone(OGR_F_GetGeometryRef(feature));
    if (!copy)
        return FAIL_MEMORY(blocks->table->context);
    move_geometry(copy, placement);
    bool taken = blocks->take(blocks->data, copy);
    OGR_G_DestroyGeometry(copy);
    return taken;
}

static void count_symbol(Blocks *blocks, const char *name)
{
    Cells *names = &blocks->symbol_names;
    blocks->symbols++;
    for (size_t i = 0; i < names->count; i++)
        if (same_name(names->items[i], name))
            return;
    if (names->count < MAX_NAMED)
        (void)LIST_PUSH(blocks->table->pool, *names, format_new(blocks->table->pool, "%s", name));
}

/* NOLINTNEXTLINE(misc-no-recursion): MAX_NESTING bounds it. */
static bool take_insert(Blocks *blocks, OGRFeatureH insert, BlockPlacement outer, int depth)
{
    Block *block = block_of(blocks, insert);
    BlockPlacement placement = placement_of(insert, outer);
    if (!block || scale_of(placement) * reach_of(blocks, block, 0) <= SYMBOL_REACH) {
        count_symbol(blocks, field_text(insert, "BlockName"));
        return take_placed(blocks, insert, outer);
    }
    if (depth == MAX_NESTING)
        return FAIL_AT_ROW(blocks->table, "the block \"%.60s\" holds itself; explode or delete it",
                           block->name);
    for (size_t i = block->first; i < block->end; i++) {
        OGRFeatureH feature = blocks->features.items[i];
        TRY(is_insert(feature) ? take_insert(blocks, feature, placement, depth + 1)
                               : take_placed(blocks, feature, placement));
    }
    return keep_going(blocks->table->context, blocks->table->fraction);
}

bool take_block_insert(Blocks *blocks)
{
    return (blocks->is_loaded || load_blocks(blocks)) &&
           take_insert(blocks, blocks->table->feature, IN_PLACE, 0);
}

void note_symbols(const Blocks *blocks)
{
    Text names = {.pool = blocks->table->pool};
    for (size_t i = 0; i < blocks->symbol_names.count; i++)
        text_add_item(&names, blocks->symbol_names.items[i]);
    if (blocks->symbols)
        note(blocks->table->context, "Took %zu block%s (%s) for %s.%s", blocks->symbols,
             plural(blocks->symbols), text_string(&names),
             blocks->symbols == 1 ? "its insertion point" : "their insertion points",
             blocks->symbol_names.count > 1 ? " --where \"BlockName = 'NAME'\" picks one kind."
                                            : "");
}
