/* The vertices of an OGR curve, with each true arc as its start, a middle and its end. */
#ifndef TA_IO_SURVEY_LINE_VERTICES_H
#define TA_IO_SURVEY_LINE_VERTICES_H

#include "io/table/table.h"

typedef struct {
    Vec at;
    double height;  /* or NaN */
    bool is_middle; /* of an arc from the vertex before to the one after */
} LineVertex;

typedef LIST(LineVertex) LineVertices;

/* Call it before the first row is read, so that the arcs of a drawing can be told. */
void expect_arcs(const Table *table);

/* Appends those of an OGRGeometryH. False if memory ran out. */
bool read_line_vertices(const Table *table, void *curve, LineVertices *vertices);

#endif
