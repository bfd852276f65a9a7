/* Closing the joints of an alignment that has been edited. */
#ifndef TA_IO_ALIGNMENT_RECHAIN_H
#define TA_IO_ALIGNMENT_RECHAIN_H

#include "geometry/alignment.h"

/* Lays each element on from the one before, and says how far that moves it. Call it before
 * alignment_index. `title` names the file and the track. */
void rechain(Context *context, const char *title, Alignment *alignment);

#endif
