/* Our use of GDAL as a guest: its messages become ours, and its handles belong to pools. */
#ifndef TA_IO_GDAL_SESSION_H
#define TA_IO_GDAL_SESSION_H

#include "base/context.h"
#include "base/number.h"

/* Bracket all use of GDAL on this thread. */
void host_enter(void);
void host_leave(void);

/* GDAL's latest message on this thread, or a stand-in. */
const char *host_reason(void);

/* Sets one of GDAL's options for this thread, until the pool is freed. */
void host_set_option(Pool *pool, const char *name, const char *value);

/* An input as the user names it: "PATH", perhaps with "|layername=NAME" and "|first=easting". */
typedef struct {
    const char *path;
    const char *layer; /* NULL if none is named */
    const char *first; /* "easting" or "northing", for GML that leaves it open; or NULL */
} Source;

Source source_of(Pool *pool, const char *name);

/* Fails, with the reason, if the path is a missing or empty file. */
bool check_readable(Context *context, const char *path);

/* The first bytes of a file as a string, without the zero bytes of UTF-16. */
void peek_file(const char *path, char *start, size_t size);

/* A whole file with a zero byte after it, of at most `limit` bytes. */
bool read_file(Context *context, Pool *pool, const char *path, size_t limit, Text *content);

/* The present time in UTC, as 2030-01-31T12:00:00. */
NumberText time_now(void);

/* Has a GDALDatasetH closed with the pool; see pool_own. */
void *own_dataset(Pool *pool, void *dataset);

/* Opens vector data for reading, writing nothing beside it. Returns a GDALDatasetH, or NULL
 * after recording the failure. `options` may be NULL. */
void *open_dataset(Context *context, Pool *pool, const char *path, const char *const *options);

#endif
