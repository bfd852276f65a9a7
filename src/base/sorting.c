#include "base/sorting.h"

#include <stdlib.h>

static int by_key(const void *a, const void *b)
{
    const Keyed *x = a, *y = b;
    if (x->key != y->key)
        return x->key > y->key ? 1 : -1;
    if (x->index != y->index)
        return x->index > y->index ? 1 : -1;
    return (x->other > y->other) - (x->other < y->other);
}

void sort_keyed(Keyed *items, size_t count)
{
    if (count > 1)
        qsort(items, count, sizeof *items, by_key);
}
