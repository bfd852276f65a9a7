/* Sorting by a number, and sets that can be united. */
#ifndef TA_BASE_SORTING_H
#define TA_BASE_SORTING_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    double key;
    uint32_t index, other;
} Keyed;

/* By key, then by index, so the order is the same on every platform. No key may be NaN. */
void sort_keyed(Keyed *items, size_t count);

/* `parents` starts as 0, 1, 2, ... */
static inline uint32_t set_of(uint32_t *parents, uint32_t item)
{
    while (parents[item] != item) {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    return item;
}

#endif
