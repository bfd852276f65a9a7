#include "survey/scatter.h"

#include "base/statistics.h"
#include "geometry/vec.h"

#include <stdbool.h>

/* Medians are taken over two blocks. A spike spoils five sizes and a burst eight, so neither
 * passes for noise. */
#define BLOCK ((size_t)12)
#define WINDOWS 4         /* that hold a block or end at it */
#define CLEARLY_MORE 1.75 /* even noise seldom gives the largest of four medians more */

/* Of the two blocks from `first`; 0 if they hold too little. */
static double window_scatter(const float *sizes, size_t count, size_t first)
{
    double values[2 * BLOCK];
    size_t known = 0;
    for (size_t i = first; i < first + 2 * BLOCK && i < count; i++)
        if (!isnan(sizes[i]))
            values[known++] = sizes[i];
    return known > BLOCK ? MAD_TO_SIGMA * median(values, known) : 0;
}

void local_scatter(float *sizes, size_t count, double usual)
{
    double windows[WINDOWS] = {window_scatter(sizes, count, 0)};
    for (size_t block = 0; block * BLOCK < count; block++) {
        windows[(block + 1) % WINDOWS] = window_scatter(sizes, count, (block + 1) * BLOCK);
        double local = 0;
        for (size_t i = 0; i < WINDOWS; i++)
            local = greater(local, windows[i]);
        bool differs = local > CLEARLY_MORE * usual || (local > 0 && local < usual / CLEARLY_MORE);
        for (size_t i = block * BLOCK; i < (block + 1) * BLOCK && i < count; i++)
            sizes[i] = (float)(differs ? local : usual);
    }
}
