/* The changes that the search tries on one level. */
#ifndef TA_REALIGN_SEARCH_EDITS_H
#define TA_REALIGN_SEARCH_EDITS_H

#include "realign/solver/sketch.h"

typedef struct {
    /* False, perhaps with the sketch spoilt, where it does not apply. */
    bool (*try_make)(Sketch *sketch, size_t index, int way);
    int way; /* 1 for more, or ahead; -1 for less, or behind; 0 for both */
} Edit;

typedef struct {
    const Edit *items;
    size_t count;
} Edits;

/* Other round values. */
extern const Edits VALUE_EDITS;
/* Other elements, which never touch what is locked. The sketch must have SPARE_LEVELS. */
extern const Edits SEQUENCE_EDITS;

/* Frees what rounding holds on some levels and their neighbours, with the ramps of both. */
void release_around(Draft *draft, size_t first, size_t end);

#endif
