#include "realign/speed_rules.h"

#include "design/kinematics.h"
#include "geometry/cant.h"

#define PER_CURVATURE 1e5 /* m^2: brings a rule on curvature to the size of those in mm or m */
#define FLATTEST 1e-7     /* 1/m */

/* Each rule is built up as a sum that must not be negative. */
typedef struct {
    const Portion *portion;
    Inequality *next;
} Rules;

/* Something that a vehicle feels: per_curvature k - roll, in mm of cant. `scale` takes its limits
 * to mm. */
typedef struct {
    double per_curvature, scale;
    Quantity level, rate, abrupt;
} Law;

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

static void add_length(Rules *rules, size_t level, bool ramp, double factor)
{
    const Level *own = &rules->portion->model.levels[level];
    const LevelIndex *index = &rules->portion->model.index[level];
    rules->next->normal[ramp ? index->start : index->end] += factor;
    rules->next->normal[ramp ? index[-1].end : index->start] -= factor;
    rules->next->bound -= factor * (ramp ? own->start - own[-1].end : own->end - own->start);
}

/* A rule without a limit is dropped, and so is one that nothing can mend: the check reports that.
 */
static void end(Rules *rules)
{
    bool movable = false;
    for (size_t j = 0; j < rules->portion->size; j++)
        movable |= rules->next->normal[j] != 0;
    rules->next += movable && !isnan(rules->next->bound);
}

static void least_length(Rules *rules, size_t level, bool ramp, double length)
{
    begin(rules, -length);
    add_length(rules, level, ramp, 1);
    end(rules);
}

static void bound_curvature(Rules *rules, size_t level, double limit, double side)
{
    begin(rules, side * limit * PER_CURVATURE);
    add_curvature(rules, level, -side * hand_of(rules, level) * PER_CURVATURE);
    end(rules);
}

size_t shape_rules(const Portion *portion, Inequality *list)
{
    Rules rules = {portion, list};
    for (size_t i = 0; i < portion->model.count; i++) {
        const Level *level = &portion->model.levels[i];
        if (i > 0 && !level->bare)
            least_length(&rules, i, true, MIN_PART_LENGTH);
        if (!level->point && !(i + 1 == portion->model.count && end_floats(portion)))
            least_length(&rules, i, false, MIN_PART_LENGTH);
        bound_curvature(&rules, i, FLATTEST, -1);
        begin(&rules, 0);
        add_roll(&rules, i, hand_of(&rules, i));
        end(&rules);
    }
    return (size_t)(rules.next - list);
}

static Law law_of(int kind, double speed, bool slow)
{
    if (kind == 0)
        return (Law){EQUILIBRIUM * square(speed), 1, slow ? LIMIT_EXCESS : LIMIT_DEFICIENCY,
                     LIMIT_DEFICIENCY_RATE, LIMIT_ABRUPT_DEFICIENCY};
    return (Law){square(speed * KMH) * RAIL_SPACING / GRAVITY, RAIL_SPACING / GRAVITY,
                 slow ? LIMIT_EXCESS_ACCELERATION : LIMIT_ACCELERATION, LIMIT_ACCELERATION_RATE,
                 LIMIT_ABRUPT_RATE};
}

/* Where the least radius itself falls in a stricter band, a centimetre more is the real bound. */
static double greatest_curvature(const Traffic *traffic, double curvature)
{
    double least = limits_at(traffic, curvature).values[LIMIT_RADIUS];
    Limits at = limits_at(traffic, 1 / (least - 1e-6)),
           above = limits_at(traffic, 1 / (least + 0.01));
    bool is_edge = at.values[LIMIT_CANT] < above.values[LIMIT_CANT] - 1 ||
                   at.values[LIMIT_DEFICIENCY] < above.values[LIMIT_DEFICIENCY];
    return 1 / (is_edge ? least + 0.01 : least);
}

static void level_rules(Rules *rules, size_t i, const Traffic *traffic)
{
    const Portion *portion = rules->portion;
    const Level *level = &portion->model.levels[i];
    double curvature = greater(fabs(level->curvature), portion->tightest[i]),
           bound = greatest_curvature(traffic, curvature);
    Limits limits = limits_at(
        traffic, portion->model.index[i].curvature == HELD ? curvature : fmin(curvature, bound));
    if (!level->point && portion->first + i > 0 && i + 1 < portion->model.count)
        least_length(rules, i, false,
                     limits.values[level->straight ? LIMIT_STRAIGHT_LENGTH : LIMIT_ARC_LENGTH]);
    if (level->straight)
        return;
    bound_curvature(rules, i, bound, 1);
    bound_curvature(rules, i, level->point ? NAN : 1 / limits.values[LIMIT_LARGEST_RADIUS], -1);
    begin(rules, fmin(limits.values[LIMIT_CANT], 180));
    add_roll(rules, i, -hand_of(rules, i));
    end(rules);
    for (int kind = 0; kind < 4; kind++) {
        bool slow = kind >= 2;
        Law law = law_of(kind % 2, slow ? traffic->slow_speed : traffic->speed, slow);
        begin(rules, limits.values[law.level] * law.scale);
        add_law(rules, i, law.per_curvature, slow ? hand_of(rules, i) : -hand_of(rules, i));
        end(rules);
    }
}

/* The size of a law's change at a junction is at most `step` plus `slope` times its length. */
static void bound_change(Rules *rules, size_t i, double per_curvature, double step, double slope)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        begin(rules, step);
        add_length(rules, i, true, slope);
        add_law(rules, i, per_curvature, sign);
        add_law(rules, i - 1, per_curvature, -sign);
        end(rules);
    }
}

static void junction_rules(Rules *rules, size_t i, const Traffic *traffic)
{
    const Level *level = &rules->portion->model.levels[i];
    Element ramp = element_make(1, level[-1].curvature, level->curvature, ramp_shape(level));
    Limits limits =
        design_limits_at(traffic, level->bare ? level->curvature : tightest_curvature(&ramp));
    double speed = traffic->speed * KMH, steepness = element_slope(&ramp).steepness;
    bound_change(rules, i, 0, 0,
                 level->bare
                     ? 0
                     : fmin(limits.values[LIMIT_GRADIENT], limits.values[LIMIT_CANT_RATE] / speed) /
                           steepness);
    for (int kind = 0; kind < 2; kind++) {
        Law law = law_of(kind, traffic->speed, false);
        if (level->bare)
            bound_change(rules, i, law.per_curvature,
                         limits.values[law.abrupt] * law.scale * (kind ? VEHICLE_BASE / speed : 1),
                         0);
        else
            bound_change(rules, i, law.per_curvature, 0,
                         limits.values[law.rate] * law.scale / speed / steepness);
    }
    if (!ramp_is_whole(rules->portion->draft, rules->portion->first + i))
        return;
    least_length(rules, i, true, limits.values[LIMIT_TRANSITION_LENGTH]);
    /* The length that the shift needs goes as the root of the radius; this is its tangent. */
    double length = sqrt(limits.values[LIMIT_SHIFT] / shift_factor(&ramp)) * (1 + 1e-5);
    size_t arc = i - level->straight;
    begin(rules, -1.5 * length);
    add_length(rules, i, true, 1);
    add_curvature(rules, arc, length / 2 / rules->portion->model.levels[arc].curvature);
    end(rules);
}

size_t speed_rules(const Portion *portion, const Traffic *traffic, Inequality *list)
{
    Rules rules = {portion, list};
    for (size_t i = 0; i < portion->model.count; i++) {
        level_rules(&rules, i, traffic);
        if (i > 0)
            junction_rules(&rules, i, traffic);
    }
    return (size_t)(rules.next - list);
}
