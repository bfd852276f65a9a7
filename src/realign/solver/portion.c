#include "realign/solver/portion.h"

#include <limits.h>

#define LEVEL_PARAMETERS 4 /* start, end, curvature and cant */

_Static_assert(MAX_PORTION_LEVELS <= MAX_MODEL_LEVELS, "a portion must fit in a model");
_Static_assert(START_PARAMETERS + LEVEL_PARAMETERS * MAX_PORTION_LEVELS <= HELD,
               "no parameter may have the index HELD");
_Static_assert(HELD <= UCHAR_MAX, "indices of parameters are bytes");

/* Joints at the two ends of a held part share a parameter. */
static void number_parameters(Portion *portion, bool with_cant)
{
    Model *model = &portion->model;
    const DraftLevel *levels = portion->draft->levels.items + portion->first;
    unsigned char next = model->start_held ? 0 : START_PARAMETERS;
    for (size_t i = 0; i < model->count; i++) {
        const DraftLevel *own = &levels[i];
        LevelIndex *index = &model->index[i];
        bool is_last = i + 1 == model->count;
        if (i > 0 && (own->level.bare || !isnan(own->held_ramp)))
            index->start = index[-1].end;
        else
            index->start = i == 0 || (is_last && own->level.point) ? HELD : next++;
        bool is_given = own->level.straight || (i == 0 && model->start_held);
        index->curvature = is_given || own->curvature_held ? HELD : next++;
        if (own->level.point || !isnan(own->held_length))
            index->end = index->start;
        else
            index->end = is_last ? HELD : next++;
    }
    model->parameter_count = next;
    for (size_t i = 0; i < model->count; i++) {
        bool is_given = levels[i].level.straight || (i == 0 && model->start_held);
        portion->cant_index[i] = !with_cant || is_given || levels[i].cant_held ? HELD : next++;
    }
    portion->size = next;
}

static bool is_full(const Model *model)
{
    return model->count == MAX_PORTION_LEVELS ||
           (model->count >= PORTION_LEVELS && !model->levels[model->count - 1].point);
}

void portion_open(Portion *portion, const Draft *draft, size_t first, Pose origin, bool with_cant)
{
    Model *model = &portion->model;
    *portion = (Portion){.model = {.start_held = first > 0}, .draft = draft, .first = first};
    place_model(model, origin);
    while (!is_last_portion(portion) && !is_full(model)) {
        const DraftLevel *own = &draft->levels.items[first + model->count];
        portion->cants[model->count] = own->cant;
        model->levels[model->count++] = own->level;
    }
    number_parameters(portion, with_cant);
}

void portion_move(Portion *portion, const double *step)
{
    model_move(&portion->model, step);
    for (size_t i = 0; i < portion->model.count; i++)
        portion->cants[i] += step[portion->cant_index[i]];
}
