/* The hidden folders in which outputs are made, and what killed runs leave of them. */
#ifndef TA_IO_OUTPUT_HIDDEN_FOLDER_H
#define TA_IO_OUTPUT_HIDDEN_FOLDER_H

#include "base/context.h"

#define SET_ASIDE "old" /* the extension of an earlier output while it is being replaced */

/* One that no other run has; `owner` is any address of this run. */
const char *hidden_folder_name(Pool *pool, const void *owner);

/* `beside` is a folder with its last separator, or empty for the current one. */
void remove_stale_folders(Context *context, const char *beside);

#endif
