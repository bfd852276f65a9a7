#include "io/survey/fixes.h"

#include "io/survey/fix_numbering.h"
#include "numerics/statistics.h"

#include <string.h>

#define LEAST_SHARE 0.1   /* of the points, for a kind of fix to be the one relied on */
#define POOR_ACCURACY 8.0 /* times the usual one */
#define LEAST_POOR 0.05   /* m; an RTK fix may state this much */
/* A tenth of the usual error; a receiver that states less is not believed. */
#define MAX_WEIGHT 100.0
#define MAX_EXAMPLES 4 /* of unknown words, in a warning */

/* Words that we do not know are no reason to doubt a point, but the user must hear of them. */
typedef struct {
    size_t count, listed;
    const char *examples[MAX_EXAMPLES];
} UnknownFixes;

static void add_example(UnknownFixes *unknown, const char *text)
{
    for (size_t i = 0; i < unknown->listed; i++)
        if (strcmp(unknown->examples[i], text) == 0)
            return;
    if (unknown->listed < MAX_EXAMPLES)
        unknown->examples[unknown->listed++] = text;
}

static void warn_of_unknown(Context *context, const Survey *survey, const char *heading,
                            const UnknownFixes *unknown)
{
    Text examples = {.pool = &context->pool};
    for (size_t i = 0; i < unknown->listed; i++)
        text_add_item(&examples, format_new(&context->pool, "\"%.40s\"", unknown->examples[i]));
    warn(context,
         "%s: %zu value%s in the column \"%s\", such as %s, %s no type of fix that is known, and "
         "counted as good. Leave poor points out with --where, or give the column another role "
         "with --columns (fix=none, or accuracy=COLUMN)",
         survey->path, unknown->count, plural(unknown->count), heading, text_string(&examples),
         unknown->count == 1 ? "is" : "are");
}

/* Fills `kinds`, by record. */
static void read_kinds(Context *context, const Survey *survey, const char *heading,
                       FixNumbering numbering, unsigned char *kinds)
{
    const char *const *texts = survey->texts[ROLE_FIX].items;
    UnknownFixes unknown = {.count = 0};
    FixKind kind = FIX_EXACT;
    for (size_t i = 0; i < survey->count; i++) {
        if (i == 0 || strcmp(texts[i], texts[i - 1]) != 0) {
            int code = fix_code(texts[i]);
            kind = code == NO_FIX_CODE ? kind_of_words(texts[i]) : kind_of_code(code, numbering);
        }
        if (kind == FIX_UNKNOWN)
            add_example(&unknown, texts[i]);
        unknown.count += kind == FIX_UNKNOWN;
        kinds[i] = (unsigned char)(kind == FIX_UNKNOWN ? FIX_EXACT : kind);
    }
    if (unknown.count)
        warn_of_unknown(context, survey, heading, &unknown);
}

static bool flag_by_kind(Context *context, Survey *survey, const char *heading,
                         FixNumbering numbering, TrackPoint *points)
{
    if (!LIST_RESERVE(&context->pool, survey->fix_kinds, survey->count))
        return FAIL_MEMORY(context);
    unsigned char *kinds = survey->fix_kinds.items;
    survey->fix_kinds.count = survey->count;
    if (numbering == CODES_UNSTATED)
        numbering = choose_numbering(context, survey, heading);
    read_kinds(context, survey, heading, numbering, kinds);
    size_t counts[FIX_KINDS] = {0}, kept = 0;
    for (size_t i = 0; i < survey->count; i++)
        counts[kinds[i]]++;
    FixKind worst = FIX_EXACT;
    while ((double)(kept += counts[worst]) < LEAST_SHARE * (double)survey->count)
        worst++;
    for (size_t i = 0; i < survey->count; i++)
        if (kinds[i] > worst)
            points[i].status = POINT_POOR_FIX;
    if (worst > FIX_EXACT)
        warn(context,
             "%s: hardly any point is an RTK fix, so poorer ones are used; expect errors of "
             "decimetres or more",
             survey->path);
    return true;
}

/* Stated accuracies are often optimistic, so only their ratios are used. */
static bool weigh(Context *context, const Survey *survey, Role role, TrackPoint *points)
{
    const double *values = survey->numbers[role].items;
    double *known = POOL_NEW(&context->pool, double, survey->count);
    if (!known)
        return FAIL_MEMORY(context);
    size_t count = 0;
    for (size_t i = 0; i < survey->count; i++) {
        if (values[i] < 0)
            return FAIL(context,
                        "%s %u: the %s is negative; correct it, or ignore the column with "
                        "--columns %s=none",
                        survey->row_word, survey->rows.items[i],
                        role == ROLE_WEIGHT ? "weight" : "accuracy",
                        role == ROLE_WEIGHT ? "weight" : "accuracy");
        if (values[i] > 0 && points[i].status == POINT_USED)
            known[count++] = values[i];
    }
    double usual = quantile(known, count, role == ROLE_WEIGHT ? 0.6 : 0.4);
    for (size_t i = 0; i < survey->count && count > 0; i++) {
        double value = values[i];
        if (role == ROLE_WEIGHT ? value == 0 : value > greater(POOR_ACCURACY * usual, LEAST_POOR))
            points[i].status = POINT_POOR_FIX;
        if (value > 0)
            points[i].weight = (float)clamp(
                role == ROLE_WEIGHT ? value / usual : square(usual / value), 1e-6, MAX_WEIGHT);
    }
    pool_release(&context->pool, known);
    return true;
}

bool weigh_fixes(Context *context, Survey *survey, const char *heading, FixNumbering numbering,
                 TrackPoint *points)
{
    if (survey->texts[ROLE_FIX].count)
        TRY(flag_by_kind(context, survey, heading, numbering, points));
    Role role = survey->numbers[ROLE_WEIGHT].count ? ROLE_WEIGHT : ROLE_ACCURACY;
    return !survey->numbers[role].count || weigh(context, survey, role, points);
}
