#include "io/alignment/table_drawing.h"

#include "io/crs/area.h"
#include "io/crs/datums.h"

#include <ogr_api.h>

/* The point, or the only line, that a geometry consists of; or NULL. */
static OGRGeometryH single_part(OGRGeometryH geometry)
{
    while (OGR_G_GetGeometryCount(geometry) == 1)
        geometry = OGR_G_GetGeometryRef(geometry, 0);
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    bool has_vertices = type == wkbPoint || type == wkbLineString || type == wkbCircularString;
    return has_vertices && !OGR_G_IsEmpty(geometry) ? geometry : NULL;
}

/* From the coordinates of a geometry to those of the attributes, as they were read. */
typedef struct {
    Transform transform;
    double scale;
} DrawingFrame;

/* Attributes that name their unit have been made metres, and the geometry is in that of its CRS. */
static DrawingFrame frame_of(const DrawingJudge *judge, Transform transform, Crs crs)
{
    return (DrawingFrame){transform, judge->unit == 0 ? 1
                                     : crs.handle     ? crs_unit(crs)
                                                      : judge->unit};
}

static Vec vertex_of(OGRGeometryH part, int index, DrawingFrame frame)
{
    Vec drawn = {OGR_G_GetX(part, index), OGR_G_GetY(part, index)};
    return vec_scale(transform_point(frame.transform, drawn), frame.scale);
}

/* Moves a pose along the element until it is abeam of a point. A vertex of a drawing is reached
 * in two steps; the rest are for one that has had its neighbours deleted. */
static void come_abeam(const Element *element, Vec point, double *distance, Pose *pose)
{
    for (int step = 0; step < 8; step++) {
        double ahead = vec_dot(vec_sub(point, pose->point), vec_from_heading(pose->heading));
        double next = clamp(*distance + ahead, 0, element->length);
        if (!(fabs(next - *distance) > DRAWING_SLACK / 10))
            return;
        *pose = element_advance(element, *distance, *pose, next);
        *distance = next;
    }
}

/* A point stands for the start, as when a GIS has made it from easting and northing. */
static DrawingMiss miss_of(const Element *element, OGRGeometryH part, DrawingFrame frame)
{
    int last = OGR_G_GetPointCount(part) - 1;
    double start = vec_distance(vertex_of(part, 0, frame), element->start), most = start;
    if (last > 0)
        most =
            greater(most, vec_distance(vertex_of(part, last, frame), element_end(element).point));
    Pose pose = element_pose(element, 0);
    double distance = 0;
    for (int i = 1; i < last; i++) {
        Vec vertex = vertex_of(part, i, frame);
        come_abeam(element, vertex, &distance, &pose);
        most = greater(most, vec_distance(vertex, pose.point));
    }
    return isnan(start + most) ? (DrawingMiss){INFINITY, INFINITY} : (DrawingMiss){start, most};
}

static bool try_stated_crs(const Table *table, DrawingJudge *judge, Vec drawn_at, Vec start)
{
    if (judge->has_tried_it || !judge->stated_crs)
        return true;
    judge->has_tried_it = true;
    TRY(crs_from_text(table->context, judge->stated_crs, &judge->stated));
    if (!table->crs.handle || !judge->stated.handle || crs_same(table->crs, judge->stated))
        return true;
    /* The program that reprojected it may have made no change of datum. */
    TRY(transform_without_shift(table->context, table->crs, judge->stated, &judge->to_stated));
    double scale = frame_of(judge, judge->to_stated, judge->stated).scale;
    if (vec_distance(vec_scale(transform_point(judge->to_stated, drawn_at), scale), start) <=
        DRAWING_SLACK)
        return true;
    return locate_job(table->context, table->crs, &drawn_at, sizeof drawn_at, 1) &&
           transform_open(table->context, table->crs, judge->stated, &judge->to_stated);
}

bool measure_drawing(const Table *table, DrawingJudge *judge, const Element *element,
                     DrawingMiss *miss)
{
    *miss = (DrawingMiss){NAN, NAN};
    OGRGeometryH part = table->geometry ? single_part(table->geometry) : NULL;
    Element placed = *element;
    placed.station = 0;
    if (!part || isnan(placed.start.east + placed.heading) || element_fault(&placed))
        return true;
    *miss = miss_of(&placed, part, frame_of(judge, (Transform){0}, table->crs));
    if (miss->start <= DRAWING_SLACK)
        return true;
    TRY(try_stated_crs(table, judge, vertex_of(part, 0, (DrawingFrame){.scale = 1}), placed.start));
    if (!judge->to_stated.handle)
        return true;
    DrawingMiss in_stated =
        miss_of(&placed, part, frame_of(judge, judge->to_stated, judge->stated));
    if (in_stated.start < miss->start / 2) {
        *miss = in_stated;
        judge->is_reprojected = true;
    }
    return true;
}
