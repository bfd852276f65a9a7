#include "stages/design/limit_options.h"

#include "io/demands/limit_input.h"

const Option SPEED = {"speed",        "Speed",    OPTION_REAL, .help = "Of the fastest trains.",
                      .unit = "km/h", .least = 1, .most = 600, .required = true};
const Option DESIGN_SPEED = {
    "speed",        "Speed",
    OPTION_REAL,    .help = "Of the fastest trains. Given this, the limit set applies.",
    .unit = "km/h", .least = 1,
    .most = 600};
const Option LIMITS = {"limits", "Limit set", OPTION_TEXT,
                       .help = "`plk-p0`, `plk-p1` or `plk-p2` (PKP PLK: recommended, normal, "
                               "extreme), `pl-2014`, `tsi-inf`, or the path of your own file.",
                       .fallback = "plk-p1"};
const Option CONDITIONS = {
    "conditions", "Conditions", OPTION_TEXT,
    .help = "Circumstances that the limit set knows, separated by commas, such "
            "as `platform`, `slab`, `siding`, `turnout`, `freight` or `difficult`.",
    .advanced = true};
const Option SLOW_SPEED = {
    "slow-speed",   "Speed of slow trains",
    OPTION_REAL,    .help = "For the cant excess; by default the speed itself.",
    .unit = "km/h", .least = 0,
    .most = 600,    .advanced = true};
const Option LOAD = {"load",
                     "Traffic load",
                     OPTION_REAL,
                     .help = "For the limit of cant excess; by default the strictest applies.",
                     .unit = "Tg/year",
                     .least = 0,
                     .most = 1000,
                     .advanced = true};

bool take_traffic_at(Run *run, double speed, const Traffic **traffic)
{
    Context *context = &run->context;
    double slow = option_number(run, &SLOW_SPEED);
    if (slow > speed)
        return FAIL_USAGE(context, "--slow-speed must not be above --speed");
    LimitSet *set = POOL_NEW(&context->pool, LimitSet, 1);
    Traffic *made = POOL_NEW(&context->pool, Traffic, 1);
    if (!set || !made)
        return FAIL_MEMORY(context);
    TRY(read_limit_set(context, option_text(run, &LIMITS), option_text(run, &CONDITIONS), set));
    *made = (Traffic){.set = set,
                      .speed = speed,
                      .slow_speed = isnan(slow) ? speed : slow,
                      .load = option_number(run, &LOAD),
                      .is_slow_speed_given = !isnan(slow)};
    *traffic = made;
    note(context, "Limits: %s (%s).%s", set->name, set->date,
         set->is_secondary
             ? " They come from a secondary source: confirm them against the standard."
             : "");
    json_string(&run->figures, "limit_set", set->name);
    json_bool(&run->figures, "secondary_source", set->is_secondary);
    return true;
}

bool take_traffic(Run *run, const Traffic **traffic)
{
    double speed = option_number(run, &DESIGN_SPEED);
    *traffic = NULL;
    if (!isnan(speed))
        return take_traffic_at(run, speed, traffic);
    return !(option_given(run, &LIMITS) || option_given(run, &CONDITIONS) ||
             option_given(run, &SLOW_SPEED)) ||
           FAIL_USAGE(&run->context, "a limit set applies only with --speed; give one");
}
