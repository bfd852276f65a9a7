/* The blocks of a DXF drawing. A small one is a symbol, which marks its insertion point and whose
 * strokes are no track; a large one is a part of the drawing, and is opened. */
#ifndef TA_IO_SURVEY_DRAWING_BLOCKS_H
#define TA_IO_SURVEY_DRAWING_BLOCKS_H

#include "io/table/table.h"

/* Is given an OGRGeometryH, which lasts until it returns. */
typedef bool (*GeometryTaker)(void *data, void *geometry);

/* Start from {table, path, take, data}. */
typedef struct {
    const Table *table;
    const char *path;
    GeometryTaker take;
    void *data;
    bool is_loaded;
    LIST(void *) features; /* OGRFeatureH, of all the blocks */
    LIST(struct Block) blocks;
    size_t symbols;
    Cells symbol_names; /* the first few */
} Blocks;

/* Call it before a drawing is opened, so that OGR leaves its blocks closed. */
void keep_blocks_closed(Pool *pool, Source *source);

bool is_block_insert(const Table *table);
/* Hands on what the table's current row, an insert, stands for. */
bool take_block_insert(Blocks *blocks);
void note_symbols(const Blocks *blocks);

#endif
