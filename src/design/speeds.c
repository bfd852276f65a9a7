#include "design/speeds.h"

#include "design/proposal.h"

#define COARSE_SPEED_STEP 10 /* km/h; whole ones are tried after it */

typedef struct {
    Pool *pool; /* NULL if no cant is to be proposed */
    Alignment alignment;
    size_t first, last; /* rows */
    double from, to;    /* stations */
    Traffic traffic;
    double extra_cant; /* a share, by which the proposed cant is raised */
    /* What a crawl shows of each quantity. */
    bool fails_anyway[QUANTITY_COUNT];
    double least_length[QUANTITY_COUNT]; /* that some element falls short of; or 0 */
    bool has_limit[QUANTITY_COUNT];
    bool lacks_limit[QUANTITY_COUNT];
    Finding first_failure; /* of the last trial */
    double cant;           /* likewise, the greatest */
} SpeedSearch;

static void learn_from_crawl(const Finding *finding, void *data)
{
    SpeedSearch *search = data;
    Quantity quantity = finding->quantity;
    search->fails_anyway[quantity] |= finding_fails(finding) && !QUANTITIES[quantity].by_speed;
    if (finding_fails(finding) && QUANTITIES[quantity].is_least)
        search->least_length[quantity] = greater(search->least_length[quantity], finding->limit);
    search->has_limit[quantity] |= !isnan(finding->limit);
    search->lacks_limit[quantity] |= isnan(finding->limit);
}

static void keep_failure(const Finding *finding, void *data)
{
    SpeedSearch *search = data;
    if (search->first_failure.quantity == QUANTITY_COUNT && finding_fails(finding))
        search->first_failure = *finding;
}

/* An element that is too short for any speed counts as having the least length. */
static bool is_beyond_mending(const SpeedSearch *search, const Finding *finding)
{
    Quantity quantity = finding->quantity;
    return search->fails_anyway[quantity] ||
           (QUANTITIES[quantity].is_least && finding->limit <= search->least_length[quantity]);
}

/* A speed above all the bands of a quantity is not one that the set allows. */
static void keep_limiting(const Finding *finding, void *data)
{
    SpeedSearch *search = data;
    Quantity quantity = finding->quantity;
    if (search->first_failure.quantity != QUANTITY_COUNT || is_beyond_mending(search, finding))
        return;
    keep_failure(finding, data);
    if (isnan(finding->limit) && search->has_limit[quantity] && !search->lacks_limit[quantity]) {
        search->first_failure = *finding;
        search->first_failure.quantity = LIMIT_SPEED;
    }
}

/* The rows of the search with the element on either side, and the cant that is given there. */
static Alignment surroundings(const SpeedSearch *search)
{
    const Alignment *whole = &search->alignment;
    size_t first = whole_element(whole, search->first).first;
    size_t last = whole_element(whole, search->last).last;
    first = first > 0 ? whole_element(whole, first - 1).first : first;
    last = last + 1 < whole->count ? whole_element(whole, last + 1).last : last;
    Alignment part = {.elements = whole->elements + first, .count = last - first + 1};
    size_t begin = cant_points_before(&whole->cant, alignment_start(&part) - SAME_PLACE);
    size_t end = cant_points_before(&whole->cant, alignment_end(&part) + SAME_PLACE);
    begin -= begin > 0;
    end += end < whole->cant.points.count;
    if (end > begin) {
        part.cant.points.items = whole->cant.points.items + begin;
        part.cant.points.count = end - begin;
    }
    return part;
}

static double greatest_cant_between(const Alignment *alignment, double from, double to)
{
    const CantLine *line = &alignment->cant;
    double greatest = fmax(fabs(cant_after(alignment, from)), fabs(cant_before(alignment, to)));
    for (size_t i = cant_points_before(line, from + SAME_PLACE);
         i < line->points.count && line->points.items[i].station < to - SAME_PLACE; i++)
        greatest = fmax(greatest, fabs(line->points.items[i].cant));
    return cant_or_zero(greatest);
}

/* In place. */
static CantLine scaled_cant(CantLine line, double factor)
{
    for (size_t i = 0; i < line.points.count; i++)
        line.points.items[i].cant *= factor;
    return line;
}

/* Inspects the rows at one speed, with the cant that would be proposed for another. A want of
 * memory is left in the pool. */
static void run_trial(SpeedSearch *search, double speed, double design_speed,
                      void (*take)(const Finding *, void *))
{
    Pool scratch = {.owner = search->pool};
    Alignment trial = search->alignment;
    search->traffic.trial_speed = design_speed;
    if (search->pool) {
        Alignment part = surroundings(search);
        if (propose_cant(&scratch, &part, &search->traffic))
            trial.cant = scaled_cant(part.cant, 1 + search->extra_cant);
    }
    search->traffic.trial_speed = speed;
    search->first_failure = (Finding){.quantity = QUANTITY_COUNT};
    search->cant = greatest_cant_between(&trial, search->from, search->to);
    inspect_rows(&trial, search->first, search->last, &search->traffic,
                 (Inspector){.take = take, .data = search});
    pool_free(&scratch);
}

static bool can_carry(SpeedSearch *search, double speed)
{
    run_trial(search, speed, speed, keep_limiting);
    return search->first_failure.quantity == QUANTITY_COUNT;
}

static void crawl(SpeedSearch *search)
{
    run_trial(search, CRAWL, CRAWL, learn_from_crawl);
}

/* From below, so that the speeds under the answer are lawful too. */
static HighestSpeed climb(SpeedSearch *search, double most)
{
    HighestSpeed highest = {.limiting = {.quantity = QUANTITY_COUNT}};
    for (int step = COARSE_SPEED_STEP; step > 0; step /= COARSE_SPEED_STEP)
        while (highest.speed + step <= most && can_carry(search, highest.speed + step))
            highest.speed += step;
    double lawful = greater(highest.speed, CRAWL);
    if (highest.speed < TOP_SPEED) {
        run_trial(search, highest.speed + 1, lawful, keep_limiting);
        highest.limiting = search->first_failure;
    }
    run_trial(search, lawful, lawful, keep_failure);
    highest.failure = search->first_failure;
    highest.cant = search->cant;
    return highest;
}

static HighestSpeed highest_speed(SpeedSearch search)
{
    crawl(&search);
    return climb(&search, TOP_SPEED);
}

/* More cant would mend a deficiency, so what limits the best speed is what forbids more cant. */
static HighestSpeed best_speed(SpeedSearch search)
{
    crawl(&search);
    HighestSpeed best = climb(&search, TOP_SPEED);
    Quantity quantity = best.limiting.quantity;
    if (best.cant == 0 || (quantity != LIMIT_DEFICIENCY && quantity != LIMIT_ACCELERATION))
        return best;
    double lack = (best.limiting.value - best.limiting.limit) *
                  (quantity == LIMIT_ACCELERATION ? RAIL_SPACING / GRAVITY : 1);
    search.extra_cant = CANT_STEP * ceil(lack / CANT_STEP) / best.cant;
    search.fails_anyway[quantity] = true;
    run_trial(&search, best.speed + 1, best.speed, keep_limiting);
    if (search.first_failure.quantity != QUANTITY_COUNT)
        best.limiting = search.first_failure;
    return best;
}

static SpeedSearch search_on(const Alignment *alignment, const Curve *curve, const Traffic *traffic)
{
    return (SpeedSearch){.alignment = *alignment,
                         .first = curve->first,
                         .last = curve->last,
                         .from = curve->from,
                         .to = curve->to,
                         .traffic = *traffic};
}

/* Every trial would otherwise walk all the sections of the line, many times. */
static bool keep_near_sections(Pool *pool, const Alignment *near, Traffic *traffic)
{
    TrafficSections all = traffic->sections;
    double margin = 2 * SECTION_SLACK;
    traffic->sections = (TrafficSections){0};
    for (size_t i = 0; i < all.count; i++)
        if (reaches_into(&all.items[i], alignment_start(near) - margin,
                         alignment_end(near) + margin))
            TRY(LIST_PUSH(pool, traffic->sections, all.items[i]));
    return true;
}

static void keep_unlawful_cant(const Finding *finding, void *data)
{
    if (is_about_cant(finding->quantity))
        keep_failure(finding, data);
}

static bool is_cant_lawful(SpeedSearch *search, double speed)
{
    run_trial(search, speed, speed, keep_unlawful_cant);
    return search->first_failure.quantity == QUANTITY_COUNT;
}

/* Also through the ramps that follow from the cants beside them. */
static bool has_all_cant(Pool *pool, Alignment near, const Curve *curve, size_t first_row)
{
    if (!propose_cant(pool, &near, NULL))
        return false;
    near.elements += curve->first - first_row;
    near.count = curve->last - curve->first + 1;
    return count_uncanted(&near) == 0;
}

bool find_curve_speeds(Pool *pool, const Alignment *alignment, const Curve *curve,
                       const Traffic *traffic, Speeds *speeds)
{
    Pool scratch = {.owner = pool};
    SpeedSearch given = search_on(alignment, curve, traffic);
    Alignment near = surroundings(&given);
    given.pool = &scratch;
    (void)keep_near_sections(&scratch, &near, &given.traffic);
    SpeedSearch bare = given;
    bare.alignment.cant = (CantLine){0};
    speeds->is_cant_given =
        has_cant(&near) &&
        has_all_cant(&scratch, near, curve, (size_t)(near.elements - alignment->elements));
    speeds->best = best_speed(bare);
    speeds->present = has_cant(&near) ? highest_speed(given) : speeds->best;
    speeds->is_present_best =
        speeds->present.speed > speeds->best.speed && is_cant_lawful(&given, speeds->present.speed);
    if (speeds->is_present_best)
        speeds->best = speeds->present;
    pool_free(&scratch);
    return !pool->failed;
}

bool lower_to_line(Pool *pool, const Alignment *alignment, const Traffic *traffic,
                   bool is_cant_kept, HighestSpeed *slowest)
{
    Curve all = {.last = alignment->count - 1,
                 .from = alignment_start(alignment),
                 .to = alignment_end(alignment)};
    SpeedSearch search = search_on(alignment, &all, traffic);
    search.pool = pool;
    if (!is_cant_kept)
        search.alignment.cant = (CantLine){0};
    crawl(&search);
    if (slowest->speed > 0 && !can_carry(&search, slowest->speed))
        *slowest = climb(&search, slowest->speed);
    return !pool->failed;
}
