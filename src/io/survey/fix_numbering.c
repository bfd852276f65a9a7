#include "io/survey/fix_numbering.h"

#include "io/table/headings.h"

#define CLEARLY_BETTER 2.0 /* times in stated accuracy; kinds of fix differ by ten or more */
#define MANY_FOURS 0.1     /* of the codes; RTKLIB gives 4 only in a mode that gives no 1 or 2 */

typedef struct {
    size_t counts[FIX_CODES], total;
    size_t rated[FIX_CODES];
    double log_accuracy[FIX_CODES]; /* the sum, over those rated */
} CodeTally;

static CodeTally tally_codes(const Survey *survey)
{
    CodeTally tally = {.total = 0};
    for (uint32_t i = 0; i < survey->count; i++) {
        int code = fix_code(survey->texts[ROLE_FIX].items[i]);
        double accuracy = survey_number(survey, ROLE_ACCURACY, i);
        if (code == NO_FIX_CODE)
            continue;
        tally.total++;
        tally.counts[code]++;
        tally.rated[code] += accuracy > 0;
        tally.log_accuracy[code] += accuracy > 0 ? log(accuracy) : 0;
    }
    return tally;
}

/* Whether GGA has code `a` for the better fix, and RTKLIB has `b`. */
static bool are_opposed(int a, int b)
{
    return kind_of_code(a, CODES_GGA) < kind_of_code(b, CODES_GGA) &&
           kind_of_code(a, CODES_RTKLIB) > kind_of_code(b, CODES_RTKLIB);
}

static bool has_opposed_codes(const CodeTally *tally)
{
    for (int a = 0; a < FIX_CODES; a++)
        for (int b = 0; b < FIX_CODES; b++)
            if (tally->counts[a] && tally->counts[b] && are_opposed(a, b))
                return true;
    return false;
}

static FixNumbering by_accuracies(const CodeTally *tally)
{
    bool for_gga = false, for_rtklib = false;
    for (int a = 0; a < FIX_CODES; a++)
        for (int b = 0; b < FIX_CODES; b++) {
            if (!tally->rated[a] || !tally->rated[b] || !are_opposed(a, b))
                continue;
            double ratio = exp(tally->log_accuracy[b] / (double)tally->rated[b] -
                               tally->log_accuracy[a] / (double)tally->rated[a]);
            for_gga |= ratio > CLEARLY_BETTER;
            for_rtklib |= ratio < 1 / CLEARLY_BETTER;
        }
    return for_gga == for_rtklib ? CODES_UNSTATED : for_gga ? CODES_GGA : CODES_RTKLIB;
}

static FixNumbering by_heading(const char *heading)
{
    Heading name = heading_of_text(heading);
    if (same_name(name.key, "q") || mentions(name.key, "rtklib") || mentions(name.unit, "rtklib"))
        return CODES_RTKLIB;
    return mentions(name.key, "gga,nmea,fixqual,gpsqual,gnssqual,indicator,fixid") ||
                   mentions(name.unit, "gga,nmea")
               ? CODES_GGA
               : CODES_UNSTATED;
}

/* A survey of track is meant to be RTK, so the likelier numbering is the one that makes it so. */
static FixNumbering by_codes(const CodeTally *tally)
{
    const size_t *counts = tally->counts;
    bool is_gga = (double)counts[4] > MANY_FOURS * (double)tally->total ||
                  (counts[4] > 0 && counts[4] + counts[5] > counts[1] + counts[2]);
    return is_gga ? CODES_GGA : counts[1] + counts[2] > 0 ? CODES_RTKLIB : CODES_UNSTATED;
}

static const char *described(FixNumbering numbering)
{
    return numbering == CODES_GGA ? "NMEA's, where 4 is an RTK fix"
                                  : "RTKLIB's, where 1 is an RTK fix";
}

FixNumbering choose_numbering(Context *context, const Survey *survey, const char *heading)
{
    CodeTally tally = tally_codes(survey);
    if (tally.total == 0)
        return CODES_UNSTATED;
    if (same_name(heading, "carrSoln"))
        return CODES_CARRIER;
    FixNumbering chosen = by_accuracies(&tally), named = by_heading(heading),
                 likely = by_codes(&tally);
    bool is_sure = chosen != CODES_UNSTATED;
    if (!is_sure) {
        /* Q is also short for quality, in a column that is mostly GGA's 4. */
        bool is_misnamed = named == CODES_RTKLIB && 2 * tally.counts[4] > tally.total;
        chosen = named != CODES_UNSTATED && !is_misnamed ? named
                 : likely != CODES_UNSTATED              ? likely
                                                         : CODES_GGA;
        /* Nothing but 1 is all RTK to the one and all autonomous to the other. */
        bool matters = has_opposed_codes(&tally) || tally.counts[1] > 0;
        bool has_mostly_fours = chosen == CODES_GGA && 2 * tally.counts[4] > tally.total;
        is_sure = !matters || named == likely || (has_mostly_fours && !is_misnamed);
    }
    if (is_sure)
        note(context, "Read the codes in \"%s\" as %s.", heading, described(chosen));
    else
        warn(context,
             "%s: guessed that the codes in \"%s\" are %s, but they may be %s. Say which with "
             "--columns 'gga=%s' or 'rtklib=%s'",
             survey->path, heading, described(chosen),
             described(chosen == CODES_GGA ? CODES_RTKLIB : CODES_GGA), heading, heading);
    return chosen;
}
