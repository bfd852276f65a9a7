#include "io/survey/column_guess.h"

#include <string.h>

/* What the preview shows of one column. */
typedef struct {
    size_t filled, numbers, fractions, clocks, angles;
    double size; /* mean magnitude of its numbers */
} Profile;

static Profile profile_of(const Table *table, size_t column)
{
    Profile profile = {.filled = 0};
    for (size_t i = 0; i < table->preview.count; i++) {
        const char *cell = preview_text(table, i, (int)column);
        double value = 0;
        profile.filled += *cell != '\0';
        bool is_angle = is_spelt_as_angle(cell);
        profile.angles += is_angle;
        profile.clocks += !is_angle && is_digit(*cell) && strchr(cell, ':');
        if (parse_number(cell, &value)) {
            profile.size += (fabs(value) - profile.size) / (double)++profile.numbers;
            profile.fractions += strpbrk(cell, ".,") != NULL;
        }
    }
    return profile;
}

static bool is_numeric(Profile profile)
{
    return 2 * profile.numbers > profile.filled;
}

/* The coordinates are the neighbouring columns of angles or else of large numbers, with decimals if
 * any have them. */
static int guess_coordinates(const Table *table)
{
    int best = NO_COLUMN;
    double best_score = 0;
    for (size_t i = 0; i + 1 < table->names.count; i++) {
        Profile a = profile_of(table, i), b = profile_of(table, i + 1);
        double size = lesser(a.size, b.size);
        double score = (size > 1e4 ? 4 : 1) + (a.fractions > 0) + (b.fractions > 0) +
                       (size > 5e6 && greater(a.size, b.size) < 9e6);
        if (2 * a.angles > a.filled && 2 * b.angles > b.filled)
            return (int)i;
        if (is_numeric(a) && is_numeric(b) && score > best_score) {
            best = (int)i;
            best_score = score;
        }
    }
    return best;
}

void guess_columns(const Table *table, Columns *columns)
{
    int first = guess_coordinates(table), count = (int)table->names.count, next = first + 2;
    if (first == NO_COLUMN)
        return;
    columns->of[ROLE_X] = first;
    columns->of[ROLE_Y] = first + 1;
    for (int i = count - 1; i >= 0; i--)
        if (profile_of(table, (size_t)i).clocks > 0)
            columns->of[ROLE_TIME] = i;
    int name = first > 0 ? 0 : count - 1;
    Profile third = profile_of(table, (size_t)next);
    if (is_numeric(third) && (next != name || third.fractions > 0))
        columns->of[ROLE_HEIGHT] = next++;
    if ((name < first || name >= next) && name != columns->of[ROLE_TIME])
        columns->of[ROLE_NAME] = name;
    if (next < count && next != name && next != columns->of[ROLE_TIME] &&
        !profile_of(table, (size_t)next).fractions)
        columns->of[ROLE_CODE] = next;
}
