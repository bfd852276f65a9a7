#include "levels/model.h"

static bool is_curvature_held(const Model *model, size_t index)
{
    const Level *level = &model->levels[index];
    if (level->straight || level->fixed)
        return true;
    if (index == 0 && (model->start_held || model->first_anchored))
        return true;
    return index + 1 == model->count && model->last_anchored;
}

void model_number_parameters(Model *model)
{
    unsigned char next = model->start_held ? 0 : START_PARAMETERS;
    for (size_t i = 0; i < model->count; i++) {
        const Level *level = &model->levels[i];
        LevelIndex *index = &model->index[i];
        bool is_last = i + 1 == model->count;
        if (i == 0 || (is_last && level->point))
            index->start = HELD;
        else
            index->start = level->bare ? index[-1].end : next++;
        index->curvature = is_curvature_held(model, i) ? HELD : next++;
        if (level->point)
            index->end = index->start;
        else
            index->end = is_last ? HELD : next++;
    }
    model->parameter_count = next;
}

void model_move(Model *model, const double *step)
{
    if (!model->start_held) {
        model->ordinate += step[START_SIDEWAYS];
        model->slope += step[START_TURN];
        if (model->embedding)
            model->embedding->move_start(model, step[START_SIDEWAYS], step[START_TURN]);
    }
    for (size_t i = 0; i < model->count; i++) {
        Level *level = &model->levels[i];
        LevelIndex index = model->index[i];
        level->start += index.start == HELD ? 0 : step[index.start];
        level->end += index.end == HELD ? 0 : step[index.end];
        level->curvature += index.curvature == HELD ? 0 : step[index.curvature];
    }
}
