#include "levels/model.h"

void model_number_parameters(Model *model)
{
    unsigned char next = model->start_held ? 0 : 2;
    for (size_t i = 0; i < model->count; i++) {
        const Level *level = &model->levels[i];
        LevelIndex *index = &model->index[i];
        bool last = i + 1 == model->count;
        if (i == 0 || (last && level->point))
            index->start = HELD;
        else
            index->start = level->bare ? index[-1].end : next++;
        bool anchored = (i == 0 && (model->start_held || model->first_anchored)) ||
                        (last && model->last_anchored);
        index->curvature = level->straight || level->fixed || anchored ? HELD : next++;
        index->end = level->point ? index->start : last ? HELD : next++;
    }
    model->parameter_count = next;
}

void model_move(Model *model, const double *step)
{
    if (!model->start_held) {
        model->ordinate += step[0];
        model->slope += step[1];
        if (model->embedding)
            model->embedding->move_start(model, step[0], step[1]);
    }
    for (size_t i = 0; i < model->count; i++) {
        Level *level = &model->levels[i];
        LevelIndex index = model->index[i];
        level->start += index.start == HELD ? 0 : step[index.start];
        level->end += index.end == HELD ? 0 : step[index.end];
        level->curvature += index.curvature == HELD ? 0 : step[index.curvature];
    }
}
