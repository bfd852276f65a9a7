#include "stages/design/verdict.h"

#include "design/sections.h"

#include <string.h>

/* Each pair measures one thing in two units, so a set needs only one of them. */
static const Quantity TWINS[][2] = {{LIMIT_DEFICIENCY, LIMIT_ACCELERATION},
                                    {LIMIT_EXCESS, LIMIT_EXCESS_ACCELERATION},
                                    {LIMIT_DEFICIENCY_RATE, LIMIT_ACCELERATION_RATE},
                                    {LIMIT_ABRUPT_DEFICIENCY, LIMIT_ABRUPT_RATE}};

void count_finding(CheckTally *tally, const Finding *finding)
{
    bool is_limited = !isnan(finding->limit);
    tally->checks += is_limited;
    tally->failures += finding_fails(finding);
    tally->has_limit[finding->quantity] |= is_limited;
    tally->lacks_limit[finding->quantity] |= !is_limited;
}

void count_speeds(CheckTally *tally, const Traffic *traffic, double from, double to)
{
    for (TrafficPart part = {.to = from}; try_next_part(traffic, to, &part);) {
        tally->speeds[0] = fmin(tally->speeds[0], part.traffic.speed);
        tally->speeds[1] = fmax(tally->speeds[1], part.traffic.speed);
        tally->lacks_speed |= isnan(part.traffic.speed);
    }
}

static const char *speed_range(Pool *pool, const double speeds[2])
{
    if (isnan(speeds[0]))
        return NULL;
    return speeds[0] < speeds[1] ? format_new(pool, "%g-%g", speeds[0], speeds[1])
                                 : format_new(pool, "%g", speeds[0]);
}

void give_verdict(Run *run, const CheckTally *tally, const Traffic *traffic)
{
    const char *speeds = speed_range(&run->context.pool, tally->speeds);
    if (tally->failures && speeds)
        say(run, "FAILS at %s km/h: %zu of %zu checks.", speeds, tally->failures, tally->checks);
    else if (tally->failures)
        say(run, "FAILS at any speed: %zu of %zu checks.", tally->failures, tally->checks);
    else if (tally->checks == 0)
        say(run, "No limit applies to this line, so only its joints were checked.");
    else if (tally->lacks_speed)
        say(run, "None of %zu checks fails.", tally->checks);
    else
        say(run, "Passes all %zu checks at %s km/h.", tally->checks, speeds);
    if (tally->lacks_speed)
        say(run, speeds ? "Where no section gives a speed, only what needs none was checked."
                        : "No speed is given, so only what needs none was checked.");
    bool is_whole = tally->checks > 0 && !tally->lacks_speed;
    json_string(&run->figures, "verdict",
                tally->failures ? "fail"
                : is_whole      ? "pass"
                                : "incomplete");
    json_count(&run->figures, "failures", tally->failures);
    json_number(&run->figures, "speed", traffic->speed);
    Report *report = run->output.report;
    if (!report)
        return;
    report->limits = traffic->set;
    report->speed = speeds;
    report->lacks_speed = tally->lacks_speed;
}

static bool is_unchecked(const CheckTally *tally, Quantity quantity)
{
    for (size_t i = 0; i < COUNT_OF(TWINS); i++) {
        Quantity twin = TWINS[i][TWINS[i][0] == quantity];
        if (quantity != TWINS[i][0] && quantity != TWINS[i][1])
            continue;
        bool stands_in = tally->has_limit[twin] && !tally->lacks_limit[twin];
        /* Where both lack a limit, the one that the set uses elsewhere is named, else the first. */
        bool is_named_instead = tally->has_limit[twin] != tally->has_limit[quantity]
                                    ? tally->has_limit[twin]
                                    : twin == TWINS[i][0];
        if (stands_in || (is_named_instead && tally->lacks_limit[twin]))
            return false;
    }
    return tally->lacks_limit[quantity];
}

static bool add_remarks(Pool *pool, const LimitSet *set, Messages *remarks)
{
    for (size_t i = 0; i < set->remarks.count; i++) {
        size_t same = 0;
        while (same < remarks->count && strcmp(remarks->items[same], set->remarks.items[i]) != 0)
            same++;
        TRY(same < remarks->count || LIST_PUSH(pool, *remarks, set->remarks.items[i]));
    }
    return true;
}

static void add_array(Json *json, const char *key, const Messages *texts)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < texts->count; i++)
        json_string(json, NULL, texts->items[i]);
    json_close(json, ']');
}

bool give_caveats(Run *run, const CheckTally *tally, const Traffic *by_track, size_t tracks)
{
    Pool *pool = &run->context.pool;
    Messages unchecked = {0};
    Messages remarks = {0};
    Text names = {.pool = pool};
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        if (!is_unchecked(tally, quantity))
            continue;
        text_add_item(&names, QUANTITIES[quantity].name);
        TRY(LIST_PUSH(pool, unchecked, QUANTITIES[quantity].name));
    }
    for (const Traffic *traffic = by_track; traffic < by_track + tracks; traffic++) {
        TRY(add_remarks(pool, traffic->set, &remarks));
        for (size_t i = 0; i < traffic->sections.count; i++)
            TRY(add_remarks(pool, traffic->sections.items[i].set, &remarks));
    }
    if (unchecked.count)
        say(run, "Not checked, where the set has no limit: %s.", text_string(&names));
    for (size_t i = 0; i < remarks.count; i++)
        say(run, "Remark: %s.", remarks.items[i]);
    add_array(&run->figures, "not_checked", &unchecked);
    add_array(&run->figures, "remarks", &remarks);
    if (run->output.report) {
        run->output.report->unchecked = unchecked;
        run->output.report->remarks = remarks;
    }
    return true;
}
