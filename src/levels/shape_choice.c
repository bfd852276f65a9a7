/* Chooses the shape of a line's transitions. */
#include "levels/focus.h"
#include "levels/search.h"

#define SHAPE_EVIDENCE 8.0 /* odds of 55 to 1, that another shape needs against the clothoid */
#define GROWTH_ROOM 0.45   /* of a level that a ramp may take; under half, as it has two ends */
#define WINDOW_RAMPS 4     /* two whole curves */

_Static_assert(WINDOW_RAMPS + 1 <= MAX_MODEL_LEVELS, "a model holds a window");

/* Changes the ramps' shape, and their lengths so that the curves stay where they are. */
static void reshape(Level *levels, size_t count, Shape shape)
{
    for (size_t i = 1; i < count; i++) {
        Level *level = &levels[i];
        double growth = shape_equivalent_length(shape) / shape_equivalent_length(level->shape) - 1;
        double reach = growth * ramp_length(level) / 2;
        if (!level[-1].point)
            level[-1].end -= lesser(reach, GROWTH_ROOM * level_length(level - 1));
        if (!level->point)
            level->start += lesser(reach, GROWTH_ROOM * level_length(level));
        level->shape = shape;
    }
    levels[0].shape = shape;
}

/* Adds the sum of squares of each shape, over windows that overlap by one level. */
static bool compare_shapes(const LevelSearch *search, const LevelChain *chain, Window *window,
                           double *costs)
{
    for (size_t first = 0; first + 1 < chain->count; first += WINDOW_RAMPS) {
        Range range = {.first = first, .last = first + WINDOW_RAMPS};
        if (range.last >= chain->count)
            range.last = chain->count - 1;
        TRY(open_range(search, chain, range, first + WINDOW_RAMPS / 2, window));
        for (Shape shape = SHAPE_CLOTHOID; shape < SEARCHED_SHAPES; shape++) {
            Model model = window->model;
            reshape(model.levels, model.count, shape);
            if (levels_tidy(model.levels, model.count, search->rules->greatest_curvature) !=
                model.count)
                model = window->model;
            window_solve(window, &model, SEARCH_PRECISION, INFINITY);
            costs[shape] += model.cost;
        }
    }
    return true;
}

bool choose_shape(LevelSearch *search, LevelChain *chain)
{
    Pool scratch = {.owner = &search->context->pool};
    Window window = {.pool = &scratch, .rules = search->rules};
    double costs[SHAPE_COUNT] = {[SHAPE_CLOTHOID] = -SHAPE_EVIDENCE};
    bool done = compare_shapes(search, chain, &window, costs);
    pool_free(&scratch);
    TRY(done);
    Shape best = SHAPE_CLOTHOID;
    for (Shape shape = SHAPE_CLOTHOID; shape < SEARCHED_SHAPES; shape++)
        if (costs[shape] < costs[best])
            best = shape;
    if (best == search->traits.shape)
        return true;
    search->traits.shape = best;
    reshape(chain->items, chain->count, best);
    return relax_levels(search, chain);
}
