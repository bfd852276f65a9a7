#include "io/overlay/corridor.h"

#include "geometry/drawing.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#define TILE_LENGTH 150.0     /* m; a tile then meets few parcels */
#define TILE_TURN 0.25        /* rad; its box then stays close around it */
#define EDGE_TOLERANCE 0.0005 /* m; boundaries are known to a centimetre */

typedef struct {
    Area *area;
    const GEOSPreparedGeometry *prepared; /* when first needed */
} Tile;

struct Corridor {
    Overlay *overlay;
    LIST(Tile) tiles;
    GEOSSTRtree *tree;
    LIST(Tile *) near;
    LIST(Area *) touching;
    Box box;
};

static void destroy(void *handle)
{
    const Corridor *corridor = handle;
    for (size_t i = 0; i < corridor->tiles.count; i++)
        if (corridor->tiles.items[i].prepared)
            GEOSPreparedGeom_destroy_r(corridor->overlay->geos, corridor->tiles.items[i].prepared);
    if (corridor->tree)
        GEOSSTRtree_destroy_r(corridor->overlay->geos, corridor->tree);
}

/* Neighbouring tiles share their corners exactly, as both come from the same station. */
static bool add_tile(Corridor *corridor, const LandStrip *strip, Drawing *drawing,
                     Transform transform)
{
    Overlay *overlay = corridor->overlay;
    size_t count = drawing->stations.count;
    Vec *ring = POOL_NEW(overlay->scope, Vec, 2 * count + 1);
    if (!ring)
        return FAIL_MEMORY(overlay->context);
    for (size_t i = 0; i < count; i++) {
        Pose pose = alignment_pose(strip->alignment, drawing->stations.items[i]);
        Vec left = vec_left(vec_from_heading(pose.heading));
        ring[i] = vec_step(pose.point, left, -strip->right);
        ring[2 * count - 1 - i] = vec_step(pose.point, left, strip->left);
    }
    ring[2 * count] = ring[0];
    transform_points(transform, ring, sizeof *ring, 2 * count + 1);
    Tile tile = {NULL, NULL};
    for (size_t i = 0; i < 2 * count; i++) {
        if (isnan(ring[i].east))
            return FAIL(overlay->context,
                        "the two alignments cannot be brought into one CRS; check both");
        corridor->box = box_union(corridor->box, (Box){ring[i], ring[i]});
    }
    TRY(tile.area = area_repaired(overlay, area_from_ring(overlay, ring, 2 * count + 1)));
    pool_release(overlay->scope, ring);
    return LIST_PUSH(overlay->scope, corridor->tiles, tile) || FAIL_MEMORY(overlay->context);
}

static bool add_tiles(Corridor *corridor, const LandStrip *strip, Transform transform)
{
    Context *context = corridor->overlay->context;
    const Alignment *alignment = strip->alignment;
    Drawing drawing = {0};
    double from = strip->from;
    for (const Element *element = &alignment->elements[alignment_piece(alignment, from)->element];
         element < alignment->elements + alignment->count && from < strip->to; element++) {
        double curvature = tightest_curvature(element);
        int count = (int)ceil(
            greater(element->length / TILE_LENGTH, element->length * curvature / TILE_TURN));
        for (int i = 1; i <= count; i++) {
            double to = lesser(element->station + element->length * i / count, strip->to);
            if (to <= from)
                continue;
            if (!draw_stretch(&context->pool, alignment, from, to, EDGE_TOLERANCE, &drawing))
                return FAIL_MEMORY(context);
            drawing.stations.items[0] = from;
            drawing.stations.items[drawing.stations.count - 1] = from = to;
            TRY(add_tile(corridor, strip, &drawing, transform) && keep_going(context, 0));
        }
    }
    return true;
}

bool corridor_make(Overlay *overlay, const LandStrips *strips, Transform transform,
                   Corridor **result)
{
    Corridor *corridor = *result = POOL_NEW(overlay->scope, Corridor, 1);
    if (!corridor)
        return FAIL_MEMORY(overlay->context);
    *corridor = (Corridor){overlay, .box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}};
    for (size_t i = 0; i < strips->count; i++)
        TRY(add_tiles(corridor, &strips->items[i], transform));
    size_t count = corridor->tiles.count;
    if (!LIST_RESERVE(overlay->scope, corridor->near, count) ||
        !LIST_RESERVE(overlay->scope, corridor->touching, count) ||
        !pool_own(overlay->scope, corridor, destroy) ||
        !(corridor->tree = GEOSSTRtree_create_r(overlay->geos, 10)))
        return FAIL_MEMORY(overlay->context);
    for (Tile *tile = corridor->tiles.items; tile < corridor->tiles.items + count; tile++)
        GEOSSTRtree_insert_r(overlay->geos, corridor->tree, tile->area, tile);
    return true;
}

static void add_near(void *tile, void *data)
{
    Corridor *corridor = data;
    corridor->near.items[corridor->near.count++] = tile;
}

static bool find_near(Corridor *corridor, const Area *area)
{
    corridor->near.count = 0;
    GEOSSTRtree_query_r(corridor->overlay->geos, corridor->tree, area, add_near, corridor);
    return corridor->near.count > 0;
}

bool corridor_is_near(Corridor *corridor, Box box)
{
    GEOSContextHandle_t geos = corridor->overlay->geos;
    if (box.low.east > corridor->box.high.east || box.high.east < corridor->box.low.east ||
        box.low.north > corridor->box.high.north || box.high.north < corridor->box.low.north)
        return false;
    GEOSCoordSequence *corners = GEOSCoordSeq_copyFromBuffer_r(
        geos, (double[]){box.low.east, box.low.north, box.high.east, box.high.north}, 2, 0, 0);
    Area *diagonal = corners ? GEOSGeom_createLineString_r(geos, corners) : NULL;
    bool near = !diagonal || find_near(corridor, diagonal);
    GEOSGeom_destroy_r(geos, diagonal);
    return near;
}

Area *corridor_clip(Corridor *corridor, Area *area)
{
    Overlay *overlay = corridor->overlay;
    corridor->touching.count = 0;
    if (!area)
        return NULL;
    find_near(corridor, area);
    for (size_t i = 0; i < corridor->near.count; i++) {
        Tile *tile = corridor->near.items[i];
        tile->prepared = tile->prepared ? tile->prepared : GEOSPrepare_r(overlay->geos, tile->area);
        if (tile->prepared && !GEOSPreparedIntersects_r(overlay->geos, tile->prepared, area))
            continue;
        if (tile->prepared &&
            GEOSPreparedContainsProperly_r(overlay->geos, tile->prepared, area) == 1)
            return area;
        corridor->touching.items[corridor->touching.count++] = tile->area;
    }
    Area *tiles = area_union(overlay, corridor->touching.items, corridor->touching.count);
    return corridor->touching.count ? area_intersection(overlay, area, tiles) : tiles;
}

Area *corridor_whole(const Corridor *corridor)
{
    for (size_t i = 0; i < corridor->tiles.count; i++)
        corridor->touching.items[i] = corridor->tiles.items[i].area;
    return area_union(corridor->overlay, corridor->touching.items, corridor->tiles.count);
}
