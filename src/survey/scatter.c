#include "survey/scatter.h"

#include "geometry/vec.h"
#include "numerics/statistics.h"

#include <stdbool.h>

/* Medians are taken over two blocks. A spike spoils five sizes and a burst eight, so neither
 * passes for noise. */
#define LEAST_BLOCK 12
#define MOST_BLOCK 48
/* m; trees and cuttings last longer than two blocks, and bursts do not */
#define BLOCK_LENGTH 25.0
#define WINDOWS 4         /* that hold a block or end at it */
#define CLEARLY_MORE 1.75 /* even noise seldom gives the largest of four medians more */

/* Of the two blocks from `first`; 0 if they hold too little. */
static double window_scatter(const float *sizes, size_t count, size_t first, size_t block)
{
    double values[2 * MOST_BLOCK];
    size_t known = 0;
    for (size_t i = first; i < first + 2 * block && i < count; i++)
        if (!isnan(sizes[i]))
            values[known++] = sizes[i];
    return known > block ? MAD_TO_SIGMA * median(values, known) : 0;
}

void local_scatter(float *sizes, size_t count, double usual, double spacing)
{
    size_t block = (size_t)clamp(BLOCK_LENGTH / greater(spacing, 1e-3), LEAST_BLOCK, MOST_BLOCK);
    /* The newest window begins after the block that is overwritten. */
    double windows[WINDOWS] = {window_scatter(sizes, count, 0, block)};
    for (size_t first = 0, turn = 1; first < count; first += block, turn++) {
        windows[turn % WINDOWS] = window_scatter(sizes, count, first + block, block);
        double local = 0;
        for (size_t i = 0; i < WINDOWS; i++)
            local = greater(local, windows[i]);
        bool differs = local > CLEARLY_MORE * usual || (local > 0 && local < usual / CLEARLY_MORE);
        for (size_t i = first; i < first + block && i < count; i++)
            sizes[i] = (float)(differs ? local : usual);
    }
}
