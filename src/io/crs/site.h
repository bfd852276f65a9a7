/* What all of a job's inputs share: its place on Earth, and its way from one datum to another. */
#ifndef TA_IO_CRS_SITE_H
#define TA_IO_CRS_SITE_H

#include "io/crs/crs.h"

/* One of PROJ's operations, between points as (east, north). {0} leaves them as they are. */
typedef struct {
    void *handle; /* PJ */
    bool inverse;
    /* At the operation's own input and output. */
    bool swaps[2], in_radians[2];
} CrsOperation;

typedef enum {
    SHIFT_CHOSEN,  /* from PROJ's database */
    SHIFT_OWN,     /* part of a CRS: +towgs84, +nadgrids or a BOUNDCRS */
    SHIFT_GIVEN,   /* by --transformation */
    SHIFT_BALLPARK /* none is known, so latitude and longitude are kept */
} ShiftKind;

/* The job's one way between the datums of two CRSs. */
typedef struct {
    Crs from, to;
    CrsOperation legs[2]; /* the second is for a way through a third datum */
    ShiftKind kind;
    const char *name;
    double accuracy; /* m; NaN if it is not known */
} DatumShift;

/* An entry of --transformation. */
typedef struct {
    const char *text;
    void *handle; /* PJ */
    Crs from, to; /* unstated for a pipeline that names none */
    bool is_labelled, is_used;
} GivenShift;

typedef struct JobSite {
    void *proj; /* PJ_CONTEXT */
    /* Of the first input, in degrees. */
    bool is_located;
    Vec centre, low, high;
    bool is_crs_shared; /* --crs is for several inputs */
    LIST(GivenShift) given;
    LIST(DatumShift) shifts;
} JobSite;

/* Made at its first use, in the context's pool. NULL after a failure. */
JobSite *site_of(Context *context);

/* Has a PJ destroyed with the context's pool; see pool_own. */
void *own_proj(Context *context, void *object);

#endif
