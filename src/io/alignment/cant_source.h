/* Where the layer `cant` of an elements table lies. */
#ifndef TA_IO_ALIGNMENT_CANT_SOURCE_H
#define TA_IO_ALIGNMENT_CANT_SOURCE_H

#include "io/gdal_session.h"

/* In the file of the elements, or beside one that has a single layer. Its path is NULL if there is
 * none. `is_text` says that the elements are in a text file. */
bool find_cant_source(Context *context, Pool *pool, Source elements, bool is_text, Source *cant);

/* Whether a file's format stores an empty number as 0. */
bool has_no_nulls(const char *path);

#endif
