#include "io/survey/fixes.h"

#include "base/number.h"
#include "io/table/headings.h"
#include "numerics/statistics.h"

#include <string.h>

#define LEAST_SHARE 0.1   /* of the points, for a kind of fix to be the one relied on */
#define POOR_ACCURACY 8.0 /* times the usual one */
#define LEAST_POOR 0.05   /* m; an RTK fix may state this much */
/* A tenth of the usual error; a receiver that states less is not believed. */
#define MAX_WEIGHT 100.0

typedef enum { FIX_EXACT, FIX_FLOAT, FIX_DIFFERENTIAL, FIX_SINGLE, FIX_NONE, FIX_KINDS } FixKind;

/* Words that we do not know are no reason to doubt a point. */
static FixKind kind_of(const char *text, bool gga_codes)
{
    static const FixKind GGA[] = {FIX_NONE,  FIX_SINGLE, FIX_DIFFERENTIAL, FIX_SINGLE,
                                  FIX_EXACT, FIX_FLOAT,  FIX_NONE,         FIX_NONE};
    static const FixKind RTKLIB[] = {FIX_NONE,         FIX_EXACT,  FIX_FLOAT, FIX_DIFFERENTIAL,
                                     FIX_DIFFERENTIAL, FIX_SINGLE, FIX_FLOAT, FIX_NONE};
    if (is_digit(*text) && !text[1])
        return *text > '7' ? FIX_NONE : (gga_codes ? GGA : RTKLIB)[*text - '0'];
    Heading word = heading_of_text(text);
    if (mentions(word.key,
                 "propagat,invalid,estimated,none,nofix,deadreck,brak,outlier,poorfix,unused"))
        return FIX_NONE;
    if (mentions(word.key, "single,autonom,standalone,nawigac") ||
        word_in("2d,3d,gps,sps,pps", word.key))
        return FIX_SINGLE;
    if (mentions(word.key, "dgps,dgnss,sbas,waas,psrdiff"))
        return FIX_DIFFERENTIAL;
    return mentions(word.key, "float,ppp,przybliz") ? FIX_FLOAT : FIX_EXACT;
}

/* Codes 1 and 5 mean opposite things in the two numberings; only GGA has many fixes at 4. */
static bool has_gga_codes(Context *context, const Survey *survey, const char *heading)
{
    size_t codes = 0, fours = 0;
    for (uint32_t i = 0; i < survey->count; i++) {
        const char *text = survey->texts[ROLE_FIX].items[i];
        codes += is_digit(*text) && !text[1];
        fours += strcmp(text, "4") == 0;
    }
    bool gga = (double)fours > (same_name(heading, "q") ? 0.5 : LEAST_SHARE) * (double)codes;
    if (codes > 0)
        note(context, "Read the codes in \"%s\" as %s.", heading,
             gga ? "NMEA's, where 4 is an RTK fix" : "RTKLIB's, where 1 is an RTK fix");
    return gga;
}

static void flag_by_kind(Context *context, const Survey *survey, const char *heading,
                         TrackPoint *points)
{
    const char *const *texts = survey->texts[ROLE_FIX].items;
    bool gga = has_gga_codes(context, survey, heading);
    size_t counts[FIX_KINDS] = {0}, kept = 0;
    FixKind kind = FIX_EXACT, worst = FIX_EXACT;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < survey->count; i++) {
            kind = i > 0 && strcmp(texts[i], texts[i - 1]) == 0 ? kind : kind_of(texts[i], gga);
            counts[kind] += pass == 0;
            if (pass == 1 && kind > worst)
                points[i].status = POINT_POOR_FIX;
        }
        while (pass == 0 && (double)(kept += counts[worst]) < LEAST_SHARE * (double)survey->count)
            worst++;
    }
    if (worst > FIX_EXACT)
        warn(context,
             "%s: hardly any point is an RTK fix, so poorer ones are used; expect errors of "
             "decimetres or more",
             survey->path);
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

bool weigh_fixes(Context *context, const Survey *survey, const char *heading, TrackPoint *points)
{
    if (survey->texts[ROLE_FIX].count)
        flag_by_kind(context, survey, heading, points);
    Role role = survey->numbers[ROLE_WEIGHT].count ? ROLE_WEIGHT : ROLE_ACCURACY;
    return !survey->numbers[role].count || weigh(context, survey, role, points);
}
