#include "design/finding.h"

#include "base/number.h"

#include <math.h>

#define RELATIVE_SLACK 1e-6 /* of a limit: a value that was designed to it, and then stored */
#define ABSOLUTE_SLACK 1e-9 /* the same, for a limit of 0 */

bool finding_fails(const Finding *finding)
{
    double excess = finding->value - finding->limit;
    if (QUANTITIES[finding->quantity].is_least)
        excess = -excess;
    return excess > RELATIVE_SLACK * fabs(finding->limit) + ABSOLUTE_SLACK;
}

const char *finding_text(Pool *pool, const Finding *finding)
{
    QuantityInfo quantity = QUANTITIES[finding->quantity];
    return format_new(pool, "%s is %s %s, %s the limit of %s", quantity.name,
                      short_number(finding->value, fabs(finding->value) < 10 ? 3 : 1).text,
                      quantity.unit, quantity.is_least ? "under" : "over",
                      short_number(finding->limit, 3).text);
}

void tell_finding(const FindingSite *site, Quantity quantity, double value)
{
    Finding finding = site->place;
    finding.quantity = quantity;
    finding.value = value + 0.0; /* no negative zero */
    finding.limit = site->limits->values[quantity];
    finding.source = site->limits->sources[quantity];
    site->inspector.take(&finding, site->inspector.data);
}

void tell_if_limited(const FindingSite *site, Quantity quantity, double value)
{
    if (!isnan(site->limits->values[quantity]))
        tell_finding(site, quantity, value);
}
