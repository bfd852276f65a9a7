#include "realign/solver/speed_rules.h"

#include "design/proposal.h"
#include "geometry/cant.h"
#include "realign/solver/level_traffic.h"

#define PER_CURVATURE 1e5 /* m^2: brings a rule on curvature to the size of those in mm or m */
#define FLATTEST 1e-7     /* 1/m; it keeps an arc from changing hand, or becoming a straight */

/* Whatever the set allows, or if it names no limit: the highest cant that rounding can choose, 180
 * mm. */
#define HIGHEST_CANT ((CANT_STEPS - 1) * CANT_STEP) /* mm */

/* To tell whether the least radius is the edge of a band, the limits are read on both sides of it.
 */
#define JUST_BELOW 1e-6 /* m */
#define JUST_ABOVE 0.01 /* m */
#define CANT_JUMP 1.0   /* mm; a limit that only grows with the radius changes by far less */

#define SHIFT_MARGIN 1e-5 /* share of a length, for what the tangent to its rule leaves out */

/* The most rules for one level: of its shape, of itself, and of the junction before it. One more is
 * being built. */
enum { SHAPE_RULES = 4, LEVEL_RULES = 8, JUNCTION_RULES = 8 };
_Static_assert(SHAPE_RULES + LEVEL_RULES + JUNCTION_RULES < RULES_PER_LEVEL, "rules need room");

/* Each rule is built up as a sum that must not be negative. */
typedef struct {
    const Portion *portion;
    Inequality *next;
} Rules;

/* Something that a vehicle feels: per_curvature k - roll, in mm of cant. */
typedef struct {
    double per_curvature;
    double scale;       /* takes its limits to mm */
    double abrupt_time; /* s over which an abrupt change acts, if its limit is a rate; else 1 */
    Quantity outward, inward, rate, abrupt;
} Law;

/* Sets state the same thing as cant deficiency or as acceleration, and both are kept to. */
typedef enum { LAW_DEFICIENCY, LAW_ACCELERATION, LAW_COUNT } LawKind;

typedef enum { PART_LEVEL, PART_RAMP } LevelPart; /* the level itself, or the ramp to it */

static void begin(Rules *rules, double constant)
{
    *rules->next = (Inequality){.bound = -constant};
}

static void add_curvature(Rules *rules, size_t level, double factor)
{
    const Model *model = &rules->portion->model;
    rules->next->normal[model->index[level].curvature] += factor;
    rules->next->bound -= factor * model->levels[level].curvature;
}

static double hand_of(const Rules *rules, size_t level)
{
    return copysign(1, rules->portion->model.levels[level].curvature);
}

static void add_roll(Rules *rules, size_t level, double factor)
{
    rules->next->normal[rules->portion->cant_index[level]] += factor * hand_of(rules, level);
    rules->next->bound -= factor * hand_of(rules, level) * rules->portion->cants[level];
}

static void add_law(Rules *rules, size_t level, double per_curvature, double factor)
{
    add_curvature(rules, level, factor * per_curvature);
    add_roll(rules, level, -factor);
}

static void add_length(Rules *rules, size_t level, LevelPart part, double factor)
{
    const Level *own = &rules->portion->model.levels[level];
    const LevelIndex *index = &rules->portion->model.index[level];
    bool is_ramp = part == PART_RAMP;
    rules->next->normal[is_ramp ? index->start : index->end] += factor;
    rules->next->normal[is_ramp ? index[-1].end : index->start] -= factor;
    rules->next->bound -= factor * (is_ramp ? ramp_length(own) : level_length(own));
}

/* A rule without a limit is dropped, and so is one that nothing can mend: the check reports that.
 */
static void end(Rules *rules)
{
    bool movable = false;
    for (size_t j = 0; j < rules->portion->size; j++)
        movable |= rules->next->normal[j] != 0;
    if (movable && !isnan(rules->next->bound))
        rules->next++;
}

static void least_length(Rules *rules, size_t level, LevelPart part, double length)
{
    begin(rules, -length);
    add_length(rules, level, part, 1);
    end(rules);
}

static void least_curvature(Rules *rules, size_t level, double limit)
{
    begin(rules, -limit * PER_CURVATURE);
    add_curvature(rules, level, hand_of(rules, level) * PER_CURVATURE);
    end(rules);
}

static void most_curvature(Rules *rules, size_t level, double limit)
{
    begin(rules, limit * PER_CURVATURE);
    add_curvature(rules, level, -hand_of(rules, level) * PER_CURVATURE);
    end(rules);
}

static void forbid_adverse_cant(Rules *rules, size_t level)
{
    begin(rules, 0);
    add_roll(rules, level, hand_of(rules, level));
    end(rules);
}

static void most_cant(Rules *rules, size_t level, double limit)
{
    begin(rules, limit);
    add_roll(rules, level, -hand_of(rules, level));
    end(rules);
}

size_t shape_rules(const Portion *portion, Inequality *list)
{
    Rules rules = {.portion = portion, .next = list};
    for (size_t i = 0; i < portion->model.count; i++) {
        const Level *level = &portion->model.levels[i];
        bool floats = i + 1 == portion->model.count && has_floating_end(portion);
        if (i > 0 && !level->bare)
            least_length(&rules, i, PART_RAMP, MIN_PART_LENGTH);
        if (!level->point && !floats)
            least_length(&rules, i, PART_LEVEL, MIN_PART_LENGTH);
        least_curvature(&rules, i, FLATTEST);
        forbid_adverse_cant(&rules, i);
    }
    return (size_t)(rules.next - list);
}

/* `speed` is in km/h. */
static Law law_of(LawKind kind, double speed)
{
    if (kind == LAW_DEFICIENCY)
        return (Law){.per_curvature = EQUILIBRIUM * square(speed),
                     .scale = 1,
                     .abrupt_time = 1,
                     .outward = LIMIT_DEFICIENCY,
                     .inward = LIMIT_EXCESS,
                     .rate = LIMIT_DEFICIENCY_RATE,
                     .abrupt = LIMIT_ABRUPT_DEFICIENCY};
    return (Law){.per_curvature = square(speed * KMH) * RAIL_SPACING / GRAVITY,
                 .scale = RAIL_SPACING / GRAVITY,
                 .abrupt_time = VEHICLE_BASE / (speed * KMH),
                 .outward = LIMIT_ACCELERATION,
                 .inward = LIMIT_EXCESS_ACCELERATION,
                 .rate = LIMIT_ACCELERATION_RATE,
                 .abrupt = LIMIT_ABRUPT_RATE};
}

/* Where the least radius itself falls in a stricter band, a centimetre more is the real bound. */
static double greatest_curvature(const Traffic *traffic, double curvature)
{
    double least = limits_at(traffic, curvature).values[LIMIT_RADIUS];
    Limits at = limits_at(traffic, 1 / (least - JUST_BELOW));
    Limits above = limits_at(traffic, 1 / (least + JUST_ABOVE));
    bool is_edge = at.values[LIMIT_CANT] < above.values[LIMIT_CANT] - CANT_JUMP ||
                   at.values[LIMIT_DEFICIENCY] < above.values[LIMIT_DEFICIENCY];
    return 1 / (is_edge ? least + JUST_ABOVE : least);
}

/* The fast train may lean out, and the slow one in, only so far. */
static void balance_rules(Rules *rules, size_t i, const Traffic *traffic, const Limits *limits)
{
    for (LawKind kind = 0; kind < LAW_COUNT; kind++) {
        Law law = law_of(kind, traffic->speed);
        begin(rules, limits->values[law.outward] * law.scale);
        add_law(rules, i, law.per_curvature, -hand_of(rules, i));
        end(rules);
    }
    for (LawKind kind = 0; kind < LAW_COUNT; kind++) {
        Law law = law_of(kind, traffic->slow_speed);
        begin(rules, limits->values[law.inward] * law.scale);
        add_law(rules, i, law.per_curvature, hand_of(rules, i));
        end(rules);
    }
}

static void level_rules(Rules *rules, size_t i, const Traffic *traffic)
{
    const Portion *portion = rules->portion;
    const Level *level = &portion->model.levels[i];
    double curvature = greater(fabs(level->curvature), portion->tightest[i]);
    double bound = greatest_curvature(traffic, curvature);
    bool is_held = portion->model.index[i].curvature == HELD;
    Limits limits = limits_at(traffic, is_held ? curvature : fmin(curvature, bound));
    bool is_whole = portion->first + i > 0 && i + 1 < portion->model.count;
    if (!level->point && is_whole)
        least_length(rules, i, PART_LEVEL,
                     limits.values[level->straight ? LIMIT_STRAIGHT_LENGTH : LIMIT_ARC_LENGTH]);
    if (level->straight)
        return;
    most_curvature(rules, i, bound);
    if (!level->point)
        least_curvature(rules, i, 1 / limits.values[LIMIT_LARGEST_RADIUS]);
    most_cant(rules, i, fmin(limits.values[LIMIT_CANT], HIGHEST_CANT));
    balance_rules(rules, i, traffic, &limits);
}

/* The size of a law's change at a junction is at most `step` plus `slope` times its length. With
 * no share of curvature, that is the change of cant. */
static void bound_change(Rules *rules, size_t i, double per_curvature, double step, double slope)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        begin(rules, step);
        add_length(rules, i, PART_RAMP, slope);
        add_law(rules, i, per_curvature, sign);
        add_law(rules, i - 1, per_curvature, -sign);
        end(rules);
    }
}

/* At a joint without a ramp, cant may not change at all. */
static void joint_rules(Rules *rules, size_t i, const Traffic *traffic)
{
    Limits limits = design_limits_at(traffic, rules->portion->model.levels[i].curvature);
    bound_change(rules, i, 0, 0, 0);
    for (LawKind kind = 0; kind < LAW_COUNT; kind++) {
        Law law = law_of(kind, traffic->speed);
        bound_change(rules, i, law.per_curvature,
                     limits.values[law.abrupt] * law.scale * law.abrupt_time, 0);
    }
}

/* The length that the least shift needs goes as the root of the radius. This rule is its tangent:
 * L >= needed (3 - k / k0) / 2, where k0 is the arc's present curvature. */
static void least_shift(Rules *rules, size_t i, const Element *ramp, double shift)
{
    const Level *levels = rules->portion->model.levels;
    double needed = sqrt(shift / shift_factor(ramp)) * (1 + SHIFT_MARGIN);
    size_t arc = levels[i].straight ? i - 1 : i;
    begin(rules, -1.5 * needed);
    add_length(rules, i, PART_RAMP, 1);
    add_curvature(rules, arc, needed / 2 / levels[arc].curvature);
    end(rules);
}

static void ramp_rules(Rules *rules, size_t i, const Traffic *traffic)
{
    const Level *level = &rules->portion->model.levels[i];
    Element ramp = element_make(1, level[-1].curvature, level->curvature, ramp_shape(level));
    Limits limits = design_limits_at(traffic, tightest_curvature(&ramp));
    double speed = traffic->speed * KMH;
    double steepness = element_slope(&ramp).steepness;
    double gradient = fmin(limits.values[LIMIT_GRADIENT], limits.values[LIMIT_CANT_RATE] / speed);
    bound_change(rules, i, 0, 0, gradient / steepness);
    for (LawKind kind = 0; kind < LAW_COUNT; kind++) {
        Law law = law_of(kind, traffic->speed);
        bound_change(rules, i, law.per_curvature, 0,
                     limits.values[law.rate] * law.scale / speed / steepness);
    }
    if (is_whole_ramp(rules->portion->draft, rules->portion->first + i)) {
        least_length(rules, i, PART_RAMP, limits.values[LIMIT_TRANSITION_LENGTH]);
        least_shift(rules, i, &ramp, limits.values[LIMIT_SHIFT]);
    }
}

size_t speed_rules(const Portion *portion, const Traffic *traffic, Inequality *list)
{
    Rules rules = {.portion = portion, .next = list};
    for (size_t i = 0; i < portion->model.count; i++) {
        const DraftLevel *own = &portion->draft->levels.items[portion->first + i];
        const Level *level = &portion->model.levels[i];
        Traffic on_level = level_traffic(traffic, own, level);
        level_rules(&rules, i, &on_level);
        if (i == 0)
            continue;
        Traffic on_ramp = ramp_traffic(traffic, own, level);
        if (level->bare)
            joint_rules(&rules, i, &on_ramp);
        else
            ramp_rules(&rules, i, &on_ramp);
    }
    return (size_t)(rules.next - list);
}
