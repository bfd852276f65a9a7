/* Chooses the shape of a line's transitions. */
#include "levels/focus.h"
#include "levels/search.h"

#define SHAPE_EVIDENCE 8.0 /* that another shape needs to displace the clothoid */

/* Changes the ramps' shape, and their lengths so that the curves stay where they are. */
static void reshape(Level *levels, size_t count, Shape shape)
{
    for (size_t i = 1; i < count; i++) {
        Level *level = &levels[i];
        double growth = shape_equivalent_length(shape) / shape_equivalent_length(level->shape) - 1;
        double reach = growth * (level->start - level[-1].end) / 2;
        level[-1].end -= lesser(reach, 0.45 * (level[-1].end - level[-1].start)) * !level[-1].point;
        level->start += lesser(reach, 0.45 * (level->end - level->start)) * !level->point;
        level->shape = shape;
    }
    levels[0].shape = shape;
}

/* Adds the sum of squares of each shape, over windows that overlap by one level. */
static bool compare_shapes(const LevelSearch *search, const LevelChain *chain, Window *window,
                           double *costs)
{
    for (size_t first = 0; first + 1 < chain->count; first += 4) {
        Range range = {first, first + 4 < chain->count ? first + 4 : chain->count - 1};
        TRY(open_range(search, chain, range, first + 2, window));
        for (Shape shape = SHAPE_CLOTHOID; shape < SHAPE_CUBIC; shape++) {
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
    Shape best = SHAPE_CLOTHOID;
    for (Shape shape = SHAPE_CLOTHOID; shape < SHAPE_CUBIC; shape++)
        best = costs[shape] < costs[best] ? shape : best;
    if (!done || best == search->traits.shape)
        return done;
    search->traits.shape = best;
    reshape(chain->items, chain->count, best);
    return relax_levels(search, chain);
}
