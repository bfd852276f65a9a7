/* Changes to a draft's sequence of levels. Each keeps the line's turn and so its place, nearly. */
#ifndef TA_REALIGN_SPLICING_H
#define TA_REALIGN_SPLICING_H

#include "realign/draft.h"

/* Levels `first` to `last`, with the ramps between them, become one arc or one straight. */
void merge_levels(Draft *draft, size_t first, size_t last);

/* Makes two levels of one, with a bare joint at a share of its length. The draft must have room. */
void split_level(Draft *draft, size_t index, double share);

/* One ramp, or a bare joint, then leads from the level before it to the one after. */
void remove_level(Draft *draft, size_t index);

/* Both act on the joint before `own[0]`. */
void add_ramp(DraftLevel *own, Shape shape);
void remove_ramp(DraftLevel *own, bool is_last);

/* Its two sides then meet where its middle was. One of them must be a ramp. */
void shrink_to_point(DraftLevel *own);
/* Likewise, after giving each bare side a ramp. */
void shrink_between_ramps(DraftLevel *own, Shape shape);

/* That of the line's last ramp, which new ones take. */
Shape usual_shape(const Draft *draft);

/* Makes one of neighbouring arcs that have come to the same radius. Returns how often it did. */
size_t merge_twins(Draft *draft);

#endif
