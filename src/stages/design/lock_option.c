#include "stages/design/lock_option.h"

#include "base/number.h"

const Option LOCK = {
    "lock", "Locked elements", OPTION_TEXT,
    .help = "Elements of the start or of the fit, by seq. `3,5-7` keeps them as and where they "
            "are; `9:radius`, `10:length` or `9:cant` keeps one value; `9:radius=1200` sets it."};

/* Beyond these, a value is a slip of the hand. */
#define LEAST_METRES 1.0
#define MOST_METRES 1e6
#define MOST_CANT 300.0 /* mm */

static bool parse_range(const char *text, size_t count, size_t *first, size_t *last)
{
    char word[40];
    double from = 0, to = 0;
    if (!next_item(&text, '-', word, sizeof word) || !parse_number(word, &from) ||
        !parse_number(text ? text : word, &to))
        return false;
    if (!(from >= 1 && to >= from && to <= (double)count && from == floor(from) && to == floor(to)))
        return false;
    *first = (size_t)from - 1;
    *last = (size_t)to - 1;
    return true;
}

/* `text` is what follows the colon, or NULL. */
static bool parse_lock(const char *text, const Element *element, Lock *lock)
{
    char word[40];
    if (!next_item(&text, '=', word, sizeof word)) {
        lock->place = lock->radius = lock->length = lock->cant = true;
        return true;
    }
    double value = NAN;
    if (text && !parse_number(text, &value))
        return false;
    value = fabs(value);
    bool is_arc = element_type(element) == ELEMENT_ARC;
    bool suits_metres = !(value < LEAST_METRES || value > MOST_METRES);
    if (same_name(word, "length") && suits_metres) {
        lock->length = true;
        lock->length_value = value;
    } else if (same_name(word, "radius") && is_arc && suits_metres) {
        lock->radius = true;
        lock->radius_value = value;
    } else if (same_name(word, "cant") && is_arc && !(value > MOST_CANT)) {
        lock->cant = true;
        lock->cant_value = value;
    } else {
        return false;
    }
    return true;
}

bool take_locks(Run *run, const Alignment *alignment, bool is_only, Lock **locks)
{
    const char *list = option_text(run, &LOCK);
    char item[100], range[100];
    if (!(*locks = POOL_NEW(&run->context.pool, Lock, alignment->count)))
        return FAIL_MEMORY(&run->context);
    for (size_t i = 0; i < alignment->count; i++)
        (*locks)[i] = NO_LOCK;
    if (list && !is_only)
        return FAIL(&run->context, "--lock needs a single alignment, and there are several; pick "
                                   "one with --start and --track");
    while (next_item(&list, ',', item, sizeof item)) {
        const char *value = item;
        size_t first = 0, last = 0;
        bool sound = next_item(&value, ':', range, sizeof range) &&
                     parse_range(range, alignment->count, &first, &last);
        for (size_t i = first; sound && i <= last; i++)
            sound = parse_lock(value, &alignment->elements[i], &(*locks)[i]);
        if (!sound)
            return FAIL_USAGE(&run->context,
                              "--lock: \"%s\" is not like 3, 5-7, 9:radius or 10:length=120, with "
                              "elements from 1 to %zu. Only an arc has a radius or a cant to lock",
                              item, alignment->count);
    }
    return true;
}
