/* A receiver's error is not all smooth: it also swerves by a decimetre within a few tens of
 * metres. Under the usual noise that passes for short curves on plain line. */
#ifndef TA_FIT_BLIPS_H
#define TA_FIT_BLIPS_H

#include "levels/samples.h"

/* Raises the scale of the samples around each such curve, and unsettles the levels there and no
 * others. A real one, such as a turnout's, turns the line far too much to go in the next search.
 * Returns how many there are. */
size_t distrust_blips(LevelChain *chain, Samples *samples);

#endif
