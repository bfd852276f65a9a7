#include "fit/customs.h"

#include "fit/plan.h"

/* The difference between two forms is the evidence that the dearer needs: much for a new arc,
 * which may be put anywhere and so fits noise well, and none for a transition or for an arc's
 * length, which nearly every real curve has. */
#define STRAIGHT_COST 6.0       /* cheap, so that an arc that could be a straight is one */
#define POINT_STRAIGHT_COST 4.0 /* an inflection: reverse curves often have no straight between */
#define ARC_COST 20.0
#define POINT_ARC_COST 24.0        /* two ramps that meet are rarer than an arc between them */
#define END_RAMP_COST 14.0         /* under an arc, as every curve has to end */
#define NEW_END_RAMP_COST ARC_COST /* it claims a new curve */
#define UNSEEN_RAMP_COST 1000.0    /* as good as forbidden */
#define RAMP_COST 0.5
#define COMPOUND_RAMP_COST 3.0 /* arcs of one hand as often meet without, the step being small */
#define BARE_COST 2.3          /* over a ramp, odds of 5 to 2 against */
#define ODD_SHAPE_COST 12.0    /* odds of 400 to 1, as each ramp is offered four other shapes */

/* What no designer would lay needs more: an arc too flat to be one, or a blip of curvature. */
#define FLATTEST_ARC 60000.0    /* m; it strays 2 cm from a chord of 100 m, as worn track does */
#define FLAT_ARC_COST ARC_COST  /* so it needs twice the evidence */
#define USUAL_EXTENT 30.0       /* m, the least; in tight curves, the root of the radius */
#define SHORT_LEVEL_COST 5.0    /* per e-fold below that */
#define BLIP_FACTOR 4.0         /* of a level that does not lie between its neighbours */
#define REVERSING_END_COST 14.0 /* a ramp through an inflection is the start of one more curve */

/* Speed goes with the root of the radius, and a ramp of cant with the speed. So from tramways to
 * high-speed lines a transition is some 2 to 4 times that root long, both in metres. */
#define RAMP_PER_ROOT_RADIUS 2.4
#define RAMP_SPREAD 0.55        /* standard deviation of the length's logarithm */
#define RAMP_TAIL 1.6           /* standard deviations, beyond which the belief weakens */
#define FLATTEST_RAMPED 20000.0 /* m; beyond this radius ramps grow no longer */
#define SLIVER_SPREAD 0.8       /* likewise, of a level's length below the usual extent */
#define TIGHT_RADIUS 30.0       /* m; even tramways are seldom tighter */
#define TIGHT_SPREAD 0.3    /* puts their least radius, 15 m, at about two standard deviations */
#define CURVATURE_STEP 1e-9 /* 1/m, of a numerical derivative */

static double level_cost(const Model *model, size_t index)
{
    const Level *level = &model->levels[index];
    if (level->straight)
        return level->point ? POINT_STRAIGHT_COST : STRAIGHT_COST;
    if (!level->point)
        return ARC_COST;
    if (index > 0 && index + 1 < model->count)
        return POINT_ARC_COST;
    /* A line that ends in a ramp from a straight claims a new curve; from an arc, only its end. */
    const Level *inner = index ? level - 1 : level + 1;
    return inner->straight || inner->point ? NEW_END_RAMP_COST : END_RAMP_COST;
}

static double junction_cost(const Level *level, LineTraits traits)
{
    if (level->bare)
        return BARE_COST;
    bool is_compound =
        level->curvature * level[-1].curvature > 0 && !level->point && !level[-1].point;
    double cost = is_compound ? COMPOUND_RAMP_COST : RAMP_COST;
    return (traits.plain ? UNSEEN_RAMP_COST : cost) +
           (level->shape == traits.shape ? 0 : ODD_SHAPE_COST);
}

static double structure_cost(const Model *model, LineTraits traits)
{
    double cost = 0;
    for (size_t i = 0; i < model->count; i++)
        cost += level_cost(model, i) + (i > 0 ? junction_cost(&model->levels[i], traits) : 0);
    return cost;
}

static bool is_tight(double curvature)
{
    return fabs(curvature) > 1 / square(USUAL_EXTENT);
}

static double usual_extent(double curvature)
{
    return is_tight(curvature) ? 1 / sqrt(fabs(curvature)) : USUAL_EXTENT;
}

/* In a survey a short bend may well be a fault, so only its neighbours' radii excuse it. In a
 * drawing it was seen. */
static double shortness_cost(const Level *level, const Level *before, const Level *after,
                             bool drawn)
{
    if (drawn && !(before && after))
        return 0;
    double extent = level_length(level) + (before ? ramp_length(level) / 2 : 0) +
                    (after ? ramp_length(after) / 2 : 0);
    double tightest =
        greater(before ? fabs(before->curvature) : 0, after ? fabs(after->curvature) : 0);
    if (drawn)
        tightest = greater(tightest, fabs(level->curvature));
    double usual = usual_extent(tightest);
    bool is_between =
        before && after &&
        (level->curvature - before->curvature) * (level->curvature - after->curvature) < 0;
    double shortness = greater(log(usual / greater(extent, MIN_PART_LENGTH)), 0);
    return shortness * SHORT_LEVEL_COST * (is_between || drawn ? 1 : BLIP_FACTOR);
}

static double oddness_of(const Level *level, const Level *before, const Level *after, bool drawn)
{
    /* The solver's bound may be passed a little, but not so far. */
    if (!(fabs(level->curvature) <= 2 * MAX_FITTED_CURVATURE))
        return INFINITY;
    double cost = shortness_cost(level, before, after, drawn);
    if (!level->straight && !level->fixed && fabs(level->curvature) < 1 / FLATTEST_ARC)
        cost += FLAT_ARC_COST;
    const Level *inner = before ? before : after;
    if (level->point && !(before && after) && inner && level->curvature * inner->curvature < 0)
        cost += REVERSING_END_COST;
    return cost;
}

static double oddness(const Model *model, LineTraits traits)
{
    double cost = 0;
    for (size_t i = 0; i < model->count; i++) {
        const Level *level = &model->levels[i];
        const Level *before = i > 0 ? level - 1 : NULL;
        const Level *after = i + 1 < model->count ? level + 1 : NULL;
        cost += oddness_of(level, before, after, traits.drawn);
    }
    return cost;
}

static double usual_ramp_length(double from_curvature, double to_curvature)
{
    double tightest = greater(fabs(from_curvature), fabs(to_curvature)) + 1 / FLATTEST_RAMPED;
    /* One through an inflection does the work of two. */
    double reversal = greater(-from_curvature * to_curvature, 0) / square(tightest);
    return RAMP_PER_ROOT_RADIUS * (1 + reversal) / sqrt(tightest);
}

/* An observation that `residual` is 0, with its derivatives by up to four parameters. */
typedef struct {
    double residual;
    unsigned char parameters[4];
    double derivatives[4];
} Belief;

static void add_belief(Belief belief, size_t size, Matrix normal)
{
    for (size_t j = 0; j < COUNT_OF(belief.parameters); j++) {
        size_t row = belief.parameters[j];
        if (row == HELD)
            continue;
        normal[size][row] -= belief.residual * belief.derivatives[j];
        for (size_t k = 0; k < COUNT_OF(belief.parameters); k++)
            if (belief.parameters[k] <= row)
                normal[row][belief.parameters[k]] += belief.derivatives[j] * belief.derivatives[k];
    }
    normal[size][size] += square(belief.residual);
}

/* In standard deviations. Its tails are long, as old lines have ramps of any length. */
static double ramp_surprise(const Level *level, double from_curvature, double to_curvature)
{
    double usual =
        usual_ramp_length(from_curvature, to_curvature) * shape_equivalent_length(level->shape);
    double ratio = greater(ramp_length(level), MIN_PART_LENGTH) / usual;
    return RAMP_TAIL * asinh(log(ratio) / (RAMP_SPREAD * RAMP_TAIL));
}

static Belief ramp_belief(const Level *level, const LevelIndex *index)
{
    double from = level[-1].curvature, to = level->curvature;
    double surprise = ramp_surprise(level, from, to);
    double by_length = 1 / (greater(ramp_length(level), MIN_PART_LENGTH) * RAMP_SPREAD *
                            cosh(surprise / RAMP_TAIL));
    double by_from = (ramp_surprise(level, from + CURVATURE_STEP, to) - surprise) / CURVATURE_STEP;
    double by_to = (ramp_surprise(level, from, to + CURVATURE_STEP) - surprise) / CURVATURE_STEP;
    return (Belief){
        .residual = surprise,
        .parameters = {index[-1].end, index->start, index[-1].curvature, index->curvature},
        .derivatives = {-by_length, by_length, by_from, by_to}};
}

/* The residual is 0 for a level that is long enough. */
static Belief sliver_belief(const Level *level, const LevelIndex *index)
{
    int tightest = 0;
    for (int side = -1; side <= 1; side += 2)
        if (fabs(level[side].curvature) > fabs(level[tightest].curvature))
            tightest = side;
    double curvature = level[tightest].curvature;
    double length = greater(level_length(level), MIN_PART_LENGTH);
    double usual = usual_extent(curvature);
    return (Belief){.residual = lesser(log(length / usual), 0) / SLIVER_SPREAD,
                    .parameters = {index->start, index->end, index[tightest].curvature, HELD},
                    .derivatives = {-1 / (length * SLIVER_SPREAD), 1 / (length * SLIVER_SPREAD),
                                    is_tight(curvature) ? 1 / (2 * curvature * SLIVER_SPREAD) : 0,
                                    0}};
}

static Belief tightness_belief(const Level *level, const LevelIndex *index)
{
    return (Belief){.residual = log(fabs(level->curvature) * TIGHT_RADIUS) / TIGHT_SPREAD,
                    .parameters = {index->curvature, HELD, HELD, HELD},
                    .derivatives = {1 / (level->curvature * TIGHT_SPREAD)}};
}

/* A gentle pull of ramps towards their usual length, and of levels away from being slivers or
 * tighter than any track. */
static void add_priors(const Model *model, Matrix normal)
{
    for (size_t i = 0; i < model->count; i++)
        if (fabs(model->levels[i].curvature) > 1 / TIGHT_RADIUS)
            add_belief(tightness_belief(&model->levels[i], &model->index[i]),
                       model->parameter_count, normal);
    for (size_t i = 1; i < model->count; i++) {
        const Level *level = &model->levels[i];
        bool last = i + 1 == model->count;
        /* An end of the survey cuts a part anywhere, so it may be as short as it likes. */
        bool is_cut = (i == 1 && level[-1].point) || (last && level->point);
        if (!level->bare) {
            Belief ramp = ramp_belief(level, &model->index[i]);
            if (!is_cut || ramp.residual > 0)
                add_belief(ramp, model->parameter_count, normal);
        }
        if (last || level->point)
            continue;
        Belief sliver = sliver_belief(level, &model->index[i]);
        if (sliver.residual < 0)
            add_belief(sliver, model->parameter_count, normal);
    }
}

const LevelRules PLAN_RULES = {.greatest_curvature = MAX_FITTED_CURVATURE,
                               .structure_cost = structure_cost,
                               .oddness = oddness,
                               .usual_ramp_length = usual_ramp_length,
                               .add_priors = add_priors};
