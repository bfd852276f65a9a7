#include "stages/design/lock_option.h"

#include "base/number.h"

const Option LOCK = {
    "lock", "Locked elements", OPTION_TEXT,
    .help = "Elements of the start or of the fit, by seq. `3,5-7` keeps them as and where they "
            "are; `9:radius`, `10:length` or `9:cant` keeps one value; `9:radius=1200` sets it."};

static bool parse_range(const char *text, size_t count, size_t *first, size_t *last)
{
    char word[40];
    double from = 0, to = 0;
    TRY(next_item(&text, '-', word, sizeof word) && parse_number(word, &from) &&
        parse_number(text ? text : word, &to));
    TRY(from >= 1 && to >= from && to <= (double)count && from == floor(from) && to == floor(to));
    *first = (size_t)from - 1;
    *last = (size_t)to - 1;
    return true;
}

static bool apply(const char *text, const Element *element, Lock *lock)
{
    char word[40];
    double value = NAN;
    if (!next_item(&text, '=', word, sizeof word))
        return lock->place = lock->radius = lock->length = lock->cant = true;
    TRY(!text || parse_number(text, &value));
    int kind = name_index((const char *const[]){"radius", "length", "cant", NULL}, word);
    value = fabs(value);
    TRY(kind >= 0 && !(value < (kind == 2 ? 0 : 1)) && !(value > (kind == 2 ? 300 : 1e6)) &&
        (kind == 1 || element_type(element) == ELEMENT_ARC));
    *(kind == 0 ? &lock->radius : kind == 1 ? &lock->length : &lock->cant) = true;
    *(kind == 0   ? &lock->radius_value
      : kind == 1 ? &lock->length_value
                  : &lock->cant_value) = value;
    return true;
}

bool take_locks(Run *run, const Alignment *alignment, bool is_only, Lock **locks)
{
    const char *list = option_text(run, &LOCK);
    char item[100], range[100];
    if (!(*locks = POOL_NEW(&run->context.pool, Lock, alignment->count)))
        return FAIL_MEMORY(&run->context);
    for (size_t i = 0; i < alignment->count; i++)
        (*locks)[i] = (Lock){.radius_value = NAN, .length_value = NAN, .cant_value = NAN};
    if (list && !is_only)
        return FAIL(&run->context, "--lock needs a single alignment, and there are several; pick "
                                   "one with --start and --track");
    while (next_item(&list, ',', item, sizeof item)) {
        const char *value = item;
        size_t first = 0, last = 0;
        bool sound = next_item(&value, ':', range, sizeof range) &&
                     parse_range(range, alignment->count, &first, &last);
        for (size_t i = first; sound && i <= last; i++)
            sound = apply(value, &alignment->elements[i], &(*locks)[i]);
        if (!sound)
            return FAIL_USAGE(&run->context,
                              "--lock: \"%s\" is not like 3, 5-7, 9:radius or 10:length=120, with "
                              "elements from 1 to %zu. Only an arc has a radius or a cant to lock",
                              item, alignment->count);
    }
    return true;
}
