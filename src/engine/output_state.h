/* What a run holds of its outputs while it makes them. */
#ifndef TA_ENGINE_OUTPUT_STATE_H
#define TA_ENGINE_OUTPUT_STATE_H

#include "engine/algorithm.h"
#include "io/output/layer_output.h"
#include "io/output/staging.h"
#include "report/contents.h"

typedef enum {
    DOCUMENT_NONE,
    DOCUMENT_LANDXML,
    DOCUMENT_IFC,
    DOCUMENT_DXF,
    DOCUMENT_POINT_LIST,
    DOCUMENT_REPORT
} Document;

/* The file that an option such as --report names. */
typedef struct {
    const Option *option;
    Staging *staging;
} SideFile;

typedef LIST(SideFile) SideFiles;

typedef struct {
    const Layer *layer;
    const char *path;
    size_t rows;
} Written;

typedef struct {
    Staging *staging;
    SideFiles side_files;
    Document document;
    LayerOutput *layers; /* NULL if the output is a document */
    LayerList wanted;    /* the first goes to the target itself */
    LIST(Written) written;
    Report *report;   /* or NULL */
    Messages covered; /* see cover_warnings */
    /* The layer and the row being made. */
    const Layer *layer;
    bool is_stored; /* and not only reported */
    size_t expected, rows, filled;
    Value values[MAX_FIELDS];
} Output;

#endif
