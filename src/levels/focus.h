/* The few levels around one that is being judged, as a window. */
#ifndef TA_LEVELS_FOCUS_H
#define TA_LEVELS_FOCUS_H

#include "levels/search_terms.h"
#include "levels/window.h"

#define SEARCH_PRECISION 0.05 /* in the sum of squares; decisions turn on whole units */

typedef struct {
    size_t first, last;
} Range;

/* The levels that an edit at `focus` touches, with a margin. */
Range range_around(const LevelSearch *search, const LevelChain *chain, size_t focus);

/* Opens the window on a range, less what its outer levels do not need. */
bool open_range(const LevelSearch *search, const LevelChain *chain, Range range, size_t focus,
                Window *window);

/* Puts a model in the place of a range. */
bool splice_range(const LevelSearch *search, LevelChain *chain, Range range, const Model *model);

/* Edited models compete to beat a score: their sum of squares, and what their structure costs. */
typedef struct {
    Window *window;
    const LevelSearch *search;
    Model best;
    double score; /* to beat */
    bool found;
} Contest;

/* Of a solved model. */
double model_score(const LevelSearch *search, const Model *model);

/* An Editor's `consider`, whose data is a Contest. */
void enter_contest(Model *model, void *data);

#endif
