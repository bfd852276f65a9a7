/* The lines of a text file as UTF-8, from UTF-8, UTF-16 or Windows-1250, with any line ending. */
#ifndef TA_IO_TABLE_LINES_H
#define TA_IO_TABLE_LINES_H

#include "base/context.h"

#define MAX_LINE_BYTES (16u << 20) /* room for a parcel or an axis as WKT */

typedef struct {
    Context *context;
    void *file; /* NULL once all of it is in the buffer */
    int wide;   /* UTF-16: 1 little-endian, 2 big-endian */
    bool has_doubted_encoding;
    Text buffer, recoded;
    size_t position;
    size_t number; /* of the line returned last, from 1 */
    double bytes_read, size;
} Lines;

bool lines_open(Context *context, Pool *pool, const char *path, Lines *lines);
/* Takes over the text. */
void lines_from_text(Context *context, Text text, Lines *lines);

/* The next line, which the caller may change and which lasts until the next call.
 * NULL at the end or on failure, which the context tells apart. */
char *lines_next(Lines *lines);

/* A whole file of at most `limit` bytes, as UTF-8. An XML declaration may name another encoding. */
bool read_text_file(Context *context, Pool *pool, const char *path, size_t limit, Text *text);

#endif
