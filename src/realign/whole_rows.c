#include "realign/whole_rows.h"

#include "geometry/cant.h"
#include "geometry/element_rows.h"

static bool can_join(const Alignment *start, const Lock *locks, bool keeps_run_offs,
                     const WholeElement *whole)
{
    bool is_straight = element_type(&whole->element) == ELEMENT_STRAIGHT;
    for (size_t row = whole->first; row <= whole->last; row++)
        if ((locks && holds_any(locks[row])) ||
            (keeps_run_offs && is_straight &&
             fabs(middle_cant(start, &start->elements[row]) -
                  middle_cant(start, &start->elements[whole->first])) > 0))
            return false;
    return true;
}

bool join_rows(Pool *pool, const Alignment *start, const Lock *locks, bool keeps_run_offs,
               WholeRows *joined)
{
    Alignment *line = &joined->line;
    *line = (Alignment){.elements = POOL_NEW(pool, Element, start->count), .cant = start->cant};
    joined->locks = POOL_NEW(pool, Lock, start->count);
    TRY(line->elements && joined->locks);
    for (size_t row = 0; row < start->count;) {
        WholeElement whole = whole_element(start, row);
        bool joins = can_join(start, locks, keeps_run_offs, &whole);
        for (size_t last = joins ? row : whole.last; row <= last; row++) {
            joined->locks[line->count] = locks ? locks[row] : NO_LOCK;
            line->elements[line->count++] = joins ? whole.element : start->elements[row];
        }
        row = whole.last + 1;
    }
    return true;
}
