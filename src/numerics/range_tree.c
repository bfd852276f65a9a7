#include "numerics/range_tree.h"

#include <math.h>

/* Of equal ones that of the first owner, so that the order of asking does not matter. */
static Peak higher(Peak a, Peak b)
{
    return b.value > a.value || (b.value == a.value && b.owner < a.owner) ? b : a;
}

bool range_tree_open(Pool *pool, size_t count, RangeTree *tree)
{
    *tree = (RangeTree){.nodes = POOL_NEW(pool, Peak, 2 * count + 1), .count = count};
    for (size_t i = 0; tree->nodes && i < 2 * count; i++)
        tree->nodes[i].value = -INFINITY;
    return tree->nodes != NULL;
}

void raise_place(RangeTree *tree, size_t place, Peak peak)
{
    for (size_t node = tree->count + place; node > 0 && tree->nodes[node].value <= peak.value;
         node /= 2)
        tree->nodes[node] = higher(tree->nodes[node], peak);
}

Peak peak_of_range(const RangeTree *tree, size_t first, size_t end)
{
    Peak peak = {.value = -INFINITY};
    for (first += tree->count, end += tree->count; first < end; first /= 2, end /= 2) {
        if (first % 2)
            peak = higher(peak, tree->nodes[first++]);
        if (end % 2)
            peak = higher(peak, tree->nodes[--end]);
    }
    return peak;
}

void raise_range(RangeTree *tree, size_t first, size_t end, Peak peak)
{
    for (first += tree->count, end += tree->count; first < end; first /= 2, end /= 2) {
        if (first % 2) {
            tree->nodes[first] = higher(tree->nodes[first], peak);
            first++;
        }
        if (end % 2) {
            end--;
            tree->nodes[end] = higher(tree->nodes[end], peak);
        }
    }
}

Peak peak_at_place(const RangeTree *tree, size_t place)
{
    Peak peak = {.value = -INFINITY};
    for (size_t node = tree->count + place; node > 0; node /= 2)
        peak = higher(peak, tree->nodes[node]);
    return peak;
}
