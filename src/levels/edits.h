/* The changes of structure that the search tries at one level. */
#ifndef TA_LEVELS_EDITS_H
#define TA_LEVELS_EDITS_H

#include "levels/rules.h"

typedef struct {
    const Model *base;
    size_t focus; /* edits concern this level and the junction before it */
    double worst; /* the station on that level where the offsets stray most */
    const LevelRules *rules;
    LineTraits traits;
    bool simplify_only; /* offer nothing that adds a level, a ramp or a curvature */
    bool keep_levels;   /* add none: they would only make up for what a hint costs */
    void (*consider)(Model *model, void *data);
    void *data;
} Editor;

/* Each calls `consider` on edited copies of the base, whose parameters are yet to be numbered. No
 * edit adds more than MOST_NEW_LEVELS. */
void offer_edits(const Editor *editor);
/* Only those that do away with the level. */
void offer_without_level(const Editor *editor);
/* Only the junction before it, with a ramp if it has none, and otherwise without. */
void offer_other_junction(const Editor *editor);

#endif
