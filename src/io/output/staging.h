/* Output files are made out of sight and moved into place when all are whole. */
#ifndef TA_IO_OUTPUT_STAGING_H
#define TA_IO_OUTPUT_STAGING_H

#include "base/context.h"

typedef struct {
    Context *context;
    const char *target;
    const char *folder; /* hidden, beside the target; NULL until needed */
    const char *memory; /* a folder under /vsimem/ */
    bool overwrite;
    Messages inputs; /* which are never replaced */
    /* Set where the target is changed in place, in a transaction that this commits. */
    bool (*commit_in_place)(void *change);
    void *change;
} Staging;

/* Checks that the target may be written. What is staged goes with the context's pool. */
bool staging_open(Context *context, const char *target, bool overwrite, Messages inputs,
                  Staging **staging);

/* The path of a file beside the target. */
const char *staging_target(const Staging *staging, const char *name);
/* Fails if a file of this name beside the target may not be replaced. */
bool staging_check(const Staging *staging, const char *name);

/* Where to make the file that will have this name, or NULL after a failure. Many of GDAL's
 * drivers miss a full disk, so they write `in_memory` and we do the copying. */
const char *staging_path(Staging *staging, const char *name, bool in_memory);
bool staging_write(Staging *staging, const char *name, const char *bytes, size_t count);

/* Brings everything to the disk. */
bool staging_flush(Staging *staging);
/* Moves several into place, the main one last, or leaves all as it was. */
bool staging_commit(Staging *const *stagings, size_t count);

const char *file_name_of(const char *path);

#endif
