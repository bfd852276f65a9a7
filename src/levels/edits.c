#include "levels/edits.h"

#include <string.h>

#define DRAWN_STUB 8.0   /* m */
#define SURE_OFFSET 30.0 /* m; an edit that first moves the line this far cannot win */

static void submit(const Editor *editor, Model *model)
{
    model->count = levels_tidy(model->levels, model->count, editor->rules->greatest_curvature);
    if (model->count == 0)
        return;
    editor->try_model(model, editor->data);
}

static void insert_level(const Editor *editor, Model *model, size_t index, Level level)
{
    memmove(&model->levels[index + 1], &model->levels[index],
            (model->count++ - index) * sizeof level);
    level.shape = editor->traits.shape;
    model->levels[index] = level;
}

static void remove_level(Model *model, size_t index)
{
    memmove(&model->levels[index], &model->levels[index + 1],
            (--model->count - index) * sizeof(Level));
}

/* Whether a change of curvature over a length is too gross to be worth a trial. */
static bool is_gross(double change, double length)
{
    return fabs(change) * square(length) > SURE_OFFSET;
}

/* Gives the junction before a level a ramp of the given length, or none, about the same middle. */
static void set_ramp(Level *level, double length)
{
    double middle = (level[-1].end + level->start) / 2;
    double half = lesser(length / 2, ramp_length(level) / 2 + 0.4 * lesser(level_length(level - 1),
                                                                           level_length(level)));
    level[-1].end = middle - half;
    level->start = middle + half;
    level->bare = length == 0;
}

void try_other_junction(const Editor *editor)
{
    Model model = *editor->base;
    Level *level = &model.levels[editor->focus];
    double change = level->curvature - level[-1].curvature;
    if (level->bare ? editor->simplify_only : is_gross(change, ramp_length(level)))
        return;
    /* Opened at half its usual length, a ramp is within the solver's reach of most real ones. */
    set_ramp(level,
             level->bare
                 ? editor->rules->usual_ramp_length(level[-1].curvature, level->curvature) / 2
                 : 0);
    level[-1].point &= !level->bare;
    level->point &= !level->bare;
    submit(editor, &model);
}

static void change_shape(const Editor *editor)
{
    const Level *old = &editor->base->levels[editor->focus];
    for (Shape shape = SHAPE_CLOTHOID; shape < SHAPE_CUBIC && !old->bare; shape++) {
        if (shape == old->shape)
            continue;
        Model model = *editor->base;
        model.levels[editor->focus].shape = shape;
        set_ramp(&model.levels[editor->focus], ramp_length(old) * shape_equivalent_length(shape) /
                                                   shape_equivalent_length(old->shape));
        submit(editor, &model);
    }
}

/* Makes one level of the two at a junction, with the curvature of the earlier or the later. */
static void merge_levels(const Editor *editor, bool keep_later)
{
    Model model = *editor->base;
    Level *later = &model.levels[editor->focus], *earlier = later - 1;
    const Level *lost = keep_later ? earlier : later;
    if (is_gross(later->curvature - earlier->curvature,
                 level_length(lost) + ramp_length(later) / 2))
        return;
    if (keep_later) {
        earlier->curvature = later->curvature;
        earlier->straight = later->straight;
    }
    earlier->end = later->end;
    earlier->point = false;
    remove_level(&model, editor->focus);
    submit(editor, &model);
}

/* Puts a level at a fraction of the way along a ramp, or at a bare joint. */
static void interrupt_junction(const Editor *editor, double fraction, bool straight, bool point)
{
    Model model = *editor->base;
    Level *later = &model.levels[editor->focus];
    bool bare = later->bare && !point;
    if (later->bare)
        set_ramp(later, 30);
    double length = ramp_length(later), middle = later[-1].end + fraction * length;
    double half = point ? 0 : length * lesser(fraction, 1 - fraction) * (bare ? 1 : 0.3);
    later->bare = bare;
    insert_level(editor, &model, editor->focus,
                 (Level){middle - half, middle + half,
                         later[-1].curvature + fraction * (later->curvature - later[-1].curvature),
                         .straight = straight, .point = point, .bare = bare});
    submit(editor, &model);
}

static void edit_junction(const Editor *editor)
{
    const Level *later = &editor->base->levels[editor->focus], *earlier = later - 1;
    try_other_junction(editor);
    bool same_kind = earlier->straight == later->straight;
    if (!same_kind || level_length(earlier) >= level_length(later))
        merge_levels(editor, false);
    if (!same_kind || level_length(earlier) < level_length(later))
        merge_levels(editor, true);
    if (editor->traits.mixed)
        change_shape(editor);
    if (editor->simplify_only || editor->keep_levels)
        return;
    if (earlier->curvature * later->curvature < 0) {
        double zero =
            later->bare
                ? 0.5
                : clamp(earlier->curvature / (earlier->curvature - later->curvature), 0.1, 0.9);
        interrupt_junction(editor, zero, true, true);
        interrupt_junction(editor, zero, true, false);
    } else if (same_kind) {
        interrupt_junction(editor, 0.5, true, false);
    }
    interrupt_junction(editor, later->bare ? 0.5 : 0.3, false, false);
    if (!later->bare)
        interrupt_junction(editor, 0.7, false, false);
}

static void toggle_straight(const Editor *editor)
{
    Model model = *editor->base;
    Level *level = &model.levels[editor->focus];
    bool may_bend = !editor->simplify_only && !editor->keep_levels;
    if (level->straight ? !may_bend : is_gross(level->curvature, level_length(level)))
        return;
    level->straight = !level->straight;
    submit(editor, &model);
}

static void toggle_point(const Editor *editor)
{
    Model model = *editor->base;
    Level *level = &model.levels[editor->focus];
    bool first = editor->focus == 0, last = editor->focus + 1 == model.count;
    double ramps = (first ? 0 : ramp_length(level)) + (last ? 0 : ramp_length(level + 1));
    if (model.count == 1 || level_length(level) > 2 * ramps + 30)
        return;
    if (level->point) {
        level->start -= first ? 0 : ramp_length(level) / 5;
        level->end += last ? 0 : ramp_length(level + 1) / 5;
    } else {
        level->start = level->end = first  ? level->start
                                    : last ? level->end
                                           : (level->start + level->end) / 2;
    }
    level->point = !level->point;
    submit(editor, &model);
}

/* One ramp takes the place of a level and the junctions on either side. */
static void bridge_level(const Editor *editor)
{
    Model model = *editor->base;
    Level *level = &model.levels[editor->focus];
    if (editor->focus == 0 || editor->focus + 1 == model.count)
        return;
    double low = lesser(level[-1].curvature, level[1].curvature);
    double high = greater(level[-1].curvature, level[1].curvature);
    if (is_gross(level->curvature - clamp(level->curvature, low, high),
                 (level[1].start - level[-1].end) / 2) ||
        is_gross(high - low, level_length(level) / 6))
        return;
    level[1].bare = false;
    remove_level(&model, editor->focus);
    submit(editor, &model);
}

/* Cuts a level at a station, where `length` of it becomes an arc of its own. */
static void insert_arc(const Editor *editor, double station, double length)
{
    Model model = *editor->base;
    Level *level = &model.levels[editor->focus], rest = *level;
    level->end = station - length / 2;
    rest.start = station + length / 2;
    rest.bare = true;
    insert_level(editor, &model, editor->focus + 1, rest);
    insert_level(editor, &model, editor->focus + 1,
                 (Level){level->end, rest.start, rest.curvature, .bare = true});
    submit(editor, &model);
}

/* Parts a level at a station; the earlier part (`way` -1) or the later one gets a free curvature.
 * With `as_ramp`, that part is a ramp in which the line ends. */
static void split_level(const Editor *editor, double station, int way, bool as_ramp)
{
    Model model = *editor->base;
    Level *earlier = &model.levels[editor->focus], *later = earlier + 1, rest = *earlier;
    rest.start = earlier->end = station;
    rest.bare = !as_ramp;
    insert_level(editor, &model, editor->focus + 1, rest);
    Level *freed = way < 0 ? earlier : later;
    freed->straight = false;
    freed->point = as_ramp;
    if (as_ramp)
        freed->start = freed->end = way < 0 ? freed->start : freed->end;
    submit(editor, &model);
}

static void divide_level(const Editor *editor)
{
    const Level *level = &editor->base->levels[editor->focus];
    double length = level_length(level), near = lesser(length / 4, 60);
    if (length < 16 * MIN_PART_LENGTH)
        return;
    double worst = clamp(editor->worst, level->start + near, level->end - near);
    insert_arc(editor, worst, near);
    split_level(editor, level->start + near, -1, false);
    split_level(editor, level->end - near, 1, false);
    if (!level->straight)
        split_level(editor, level->start + length / 2, 1, false);
    if (editor->focus == 0)
        split_level(editor, level->start + near, -1, true);
    if (editor->focus + 1 == editor->base->count)
        split_level(editor, level->end - near, 1, true);
    /* A drawn way often ends a few vertices into a turnout's curve. */
    if (editor->traits.drawn && near > 2 * DRAWN_STUB && editor->focus == 0)
        split_level(editor, level->start + DRAWN_STUB, -1, false);
    if (editor->traits.drawn && near > 2 * DRAWN_STUB && editor->focus + 1 == editor->base->count)
        split_level(editor, level->end - DRAWN_STUB, 1, false);
}

void try_edits(const Editor *editor)
{
    if (editor->focus > 0)
        edit_junction(editor);
    toggle_straight(editor);
    toggle_point(editor);
    bridge_level(editor);
    if (!editor->simplify_only && !editor->keep_levels)
        divide_level(editor);
}

void try_without_level(const Editor *editor)
{
    Editor next = *editor;
    next.focus++;
    if (!editor->base->levels[editor->focus].straight)
        toggle_straight(editor);
    if (editor->focus > 0)
        merge_levels(editor, false);
    if (next.focus < editor->base->count)
        merge_levels(&next, true);
    bridge_level(editor);
}
