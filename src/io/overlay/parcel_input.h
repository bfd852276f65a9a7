/* Reads parcels one by one, from cadastral GML or any polygon layer. */
#ifndef TA_IO_OVERLAY_PARCEL_INPUT_H
#define TA_IO_OVERLAY_PARCEL_INPUT_H

#include "geometry/alignment.h"
#include "io/overlay/areas.h"
#include "io/table/table.h"

/* NULL where not given. */
typedef struct {
    const char *id_field, *where, *crs;
    Crs working;
} ParcelRequest;

typedef struct {
    Table table;
    ParcelRequest request;
    int id, ended[2], text; /* columns */
    Transform transform;
    bool is_placed;
    void *geometry;                    /* OGRGeometryH, in the working CRS */
    Box box;                           /* of the present parcel */
    size_t count, superseded, skipped; /* so far; the last have no polygon */
} Parcels;

/* Messages do not name the file. */
bool parcels_open(Context *context, const char *input, const ParcelRequest *request,
                  Parcels **parcels);
/* False at the end or on failure, which the context tells apart. */
bool parcels_next(Parcels *parcels);

const char *parcel_id(const Parcels *parcels, Pool *pool);
/* It may be invalid. See areas.h. */
Area *parcel_area(const Parcels *parcels, Overlay *overlay);

#endif
