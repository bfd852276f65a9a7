/* GDAL's warnings, passed on to the user with each kind once. */
#ifndef TA_IO_GDAL_MESSAGES_H
#define TA_IO_GDAL_MESSAGES_H

#include "base/context.h"

/* Keeps this thread's warnings until the context's pool is freed. */
bool host_listen(Context *context);

/* Names the file that those which follow are about. */
void host_attend(Context *context, const char *path);

/* Makes those so far warnings of the context. */
void host_pass_on(Context *context);

#endif
