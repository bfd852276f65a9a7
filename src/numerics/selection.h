/* Finding the item of a rank without sorting, by Hoare's selection. It is inline so that each
 * caller's size of item is a constant. */
#ifndef TA_NUMERICS_SELECTION_H
#define TA_NUMERICS_SELECTION_H

#include "numerics/random.h"

#include <stddef.h>
#include <string.h>

#define MAX_RANKED_SIZE 32 /* bytes: the room for an item while it is swapped */

/* Items of `size` bytes, each ranked by the double at `key_offset` within it. No key may be NaN. */
typedef struct {
    void *items;
    size_t count, size, key_offset;
} RankedItems;

static inline char *ranked_item(RankedItems array, ptrdiff_t index)
{
    return (char *)array.items + (size_t)index * array.size;
}

static inline double ranked_key(RankedItems array, ptrdiff_t index)
{
    double key;
    memcpy(&key, ranked_item(array, index) + array.key_offset, sizeof key);
    return key;
}

static inline void swap_ranked(RankedItems array, ptrdiff_t a, ptrdiff_t b)
{
    char kept[MAX_RANKED_SIZE];
    memcpy(kept, ranked_item(array, a), array.size);
    memmove(ranked_item(array, a), ranked_item(array, b), array.size);
    memcpy(ranked_item(array, b), kept, array.size);
}

/* Reorders the items so that none before `rank` is greater than the one there, and none after it is
 * less. Random pivots keep it linear on any order of input. */
static inline void select_rank(RankedItems array, ptrdiff_t rank, Random *random)
{
    ptrdiff_t low = 0, high = (ptrdiff_t)array.count - 1;
    while (low < high) {
        double pivot =
            ranked_key(array, (ptrdiff_t)random_uniform(random, (double)low, (double)high));
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (ranked_key(array, i) < pivot)
                i++;
            while (ranked_key(array, j) > pivot)
                j--;
            if (i <= j)
                swap_ranked(array, i++, j--);
        }
        if (j < rank)
            low = i;
        if (rank < i)
            high = j;
    }
}

#endif
