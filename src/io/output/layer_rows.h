/* One of OGR's layers being filled: its fields, and each row's values and geometry. */
#ifndef TA_IO_OUTPUT_LAYER_ROWS_H
#define TA_IO_OUTPUT_LAYER_ROWS_H

#include "base/layer.h"
#include "io/output/formats.h"

typedef struct {
    const Vec *points;
    const double *measures; /* of a measured line */
    size_t count;
    const unsigned char *wkb; /* of an area, `count` bytes */
} Geometry;

/* What the format has made of the layers so far, as lists of fields. */
typedef struct {
    Text renamed, dropped, zeroed;
} FieldLosses;

typedef struct {
    Context *context;
    const Format *format;
    const Layer *layer;
    FieldLosses *losses;
    void *handle;         /* OGRLayerH */
    const char *crs_text; /* for a column, where the format has no other place for it */
    Transform transform;  /* of the geometry alone */
    /* The rest starts from 0. */
    void *feature;               /* OGRFeatureH */
    void *shape;                 /* the feature's OGRGeometryH, or NULL */
    int columns[MAX_FIELDS + 1]; /* of the fields and then the CRS; -1 for none */
    bool is_told[MAX_FIELDS];    /* that the field loses something */
    Text guarded;
} LayerRows;

/* Both leave the reason of a failure with GDAL. `geometry_type` is an OGRwkbGeometryType. */
bool try_begin_rows(LayerRows *rows, unsigned geometry_type);
bool try_add_row(LayerRows *rows, const Value *values, Geometry geometry);
void end_rows(LayerRows *rows);

void warn_of_losses(Context *context, const char *target, const FieldLosses *losses);

#endif
