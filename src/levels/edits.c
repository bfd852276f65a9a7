#include "levels/edits.h"

#include <string.h>

#define SURE_OFFSET 30.0 /* m; an edit that first moves the line this far cannot win */

/* Where new parts start from. The solver moves them, so they need only be within its reach. */
#define RAMP_ROOM 0.4     /* of a level that a ramp may take; under half, as it has two ends */
#define OPENED_JOINT 30.0 /* m, that a new level at a bare joint has: a short element's length */
/* The share of the way to a ramp's nearer end, so that ramps remain on both sides. */
#define INTERRUPTION 0.3
#define LEAST_SIDE 0.1 /* of a ramp, that stays on each side of a level put into it */
#define EARLY 0.3      /* a level hidden in a ramp is sought from both sides of its middle */
#define LATE 0.7
#define OPENED_POINT_PARTS 5 /* a point that gets a length takes one of so many of each ramp */
#define CUT_PARTS 4      /* a piece cut from a level is one of so many, so that most of it stays */
#define LONGEST_CUT 60.0 /* m; a much longer piece would have been a part of the first chain */
#define DRAWN_STUB 8.0   /* m; a drawn way often ends a few vertices into a turnout's curve */

/* What is not worth a trial. */
#define SHORTEST_DIVIDED (16 * MIN_PART_LENGTH) /* m; its pieces would be a sample long */
#define POINT_RAMPS 2    /* a level longer than so many times its ramps is no point ... */
#define POINT_SLACK 30.0 /* m; ... unless it is itself a short element */
/* A ramp over a level moves the line by about its change times the square of one such part. */
#define BRIDGED_PARTS 6

typedef enum { NEW_ARC, NEW_STRAIGHT, NEW_INFLECTION } NewLevel;
typedef enum { EARLIER, LATER } Side;

static void submit(const Editor *editor, Model *model)
{
    model->count = levels_tidy(model->levels, model->count, editor->rules->greatest_curvature);
    if (model->count == 0)
        return;
    editor->consider(model, editor->data);
}

static void insert_level(const Editor *editor, Model *model, size_t index, Level level)
{
    memmove(&model->levels[index + 1], &model->levels[index],
            (model->count - index) * sizeof level);
    model->count++;
    level.shape = editor->traits.shape;
    model->levels[index] = level;
}

static void remove_level(Model *model, size_t index)
{
    model->count--;
    memmove(&model->levels[index], &model->levels[index + 1],
            (model->count - index) * sizeof(Level));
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
    double room = RAMP_ROOM * lesser(level_length(level - 1), level_length(level));
    double half = lesser(length / 2, ramp_length(level) / 2 + room);
    level[-1].end = middle - half;
    level->start = middle + half;
    level->bare = length == 0;
}

void offer_other_junction(const Editor *editor)
{
    Model model = *editor->base;
    Level *level = &model.levels[editor->focus];
    double change = level->curvature - level[-1].curvature;
    if (level->bare) {
        if (editor->simplify_only)
            return;
        /* Opened at half its usual length, a ramp is within the solver's reach of most real ones.
         */
        set_ramp(level,
                 editor->rules->usual_ramp_length(level[-1].curvature, level->curvature) / 2);
    } else {
        if (is_gross(change, ramp_length(level)))
            return;
        set_ramp(level, 0);
        level[-1].point = level->point = false;
    }
    submit(editor, &model);
}

static void change_shape(const Editor *editor)
{
    const Level *old = &editor->base->levels[editor->focus];
    for (Shape shape = SHAPE_CLOTHOID; shape < SEARCHED_SHAPES && !old->bare; shape++) {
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
static void merge_levels(const Editor *editor, Side kept)
{
    Model model = *editor->base;
    Level *later = &model.levels[editor->focus], *earlier = later - 1;
    const Level *lost = kept == LATER ? earlier : later;
    if (is_gross(later->curvature - earlier->curvature,
                 level_length(lost) + ramp_length(later) / 2))
        return;
    if (kept == LATER) {
        earlier->curvature = later->curvature;
        earlier->straight = later->straight;
    }
    earlier->end = later->end;
    earlier->point = false;
    remove_level(&model, editor->focus);
    submit(editor, &model);
}

/* Puts a level at a fraction of the way along a ramp, or at a bare joint. */
static void interrupt_junction(const Editor *editor, double fraction, NewLevel kind)
{
    bool point = kind == NEW_INFLECTION;
    Model model = *editor->base;
    Level *later = &model.levels[editor->focus];
    bool bare = later->bare && !point;
    if (later->bare)
        set_ramp(later, OPENED_JOINT);
    double length = ramp_length(later), middle = later[-1].end + fraction * length;
    double half = point ? 0 : length * lesser(fraction, 1 - fraction) * (bare ? 1 : INTERRUPTION);
    later->bare = bare;
    double curvature = later[-1].curvature + fraction * (later->curvature - later[-1].curvature);
    insert_level(editor, &model, editor->focus,
                 (Level){.start = middle - half,
                         .end = middle + half,
                         .curvature = curvature,
                         .straight = kind != NEW_ARC,
                         .point = point,
                         .bare = bare});
    submit(editor, &model);
}

static void edit_junction(const Editor *editor)
{
    const Level *later = &editor->base->levels[editor->focus], *earlier = later - 1;
    offer_other_junction(editor);
    bool same_kind = earlier->straight == later->straight;
    if (!same_kind || level_length(earlier) >= level_length(later))
        merge_levels(editor, EARLIER);
    if (!same_kind || level_length(earlier) < level_length(later))
        merge_levels(editor, LATER);
    if (editor->traits.mixed)
        change_shape(editor);
    if (editor->simplify_only || editor->keep_levels)
        return;
    if (earlier->curvature * later->curvature < 0) {
        double zero = earlier->curvature / (earlier->curvature - later->curvature);
        zero = later->bare ? 0.5 : clamp(zero, LEAST_SIDE, 1 - LEAST_SIDE);
        interrupt_junction(editor, zero, NEW_INFLECTION);
        interrupt_junction(editor, zero, NEW_STRAIGHT);
    } else if (same_kind) {
        interrupt_junction(editor, 0.5, NEW_STRAIGHT);
    }
    if (later->bare) {
        interrupt_junction(editor, 0.5, NEW_ARC);
    } else {
        interrupt_junction(editor, EARLY, NEW_ARC);
        interrupt_junction(editor, LATE, NEW_ARC);
    }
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
    if (model.count == 1 || level_length(level) > POINT_RAMPS * ramps + POINT_SLACK)
        return;
    if (level->point) {
        level->start -= first ? 0 : ramp_length(level) / OPENED_POINT_PARTS;
        level->end += last ? 0 : ramp_length(level + 1) / OPENED_POINT_PARTS;
    } else if (first) {
        level->end = level->start;
    } else if (last) {
        level->start = level->end;
    } else {
        level->start = level->end = (level->start + level->end) / 2;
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
        is_gross(high - low, level_length(level) / BRIDGED_PARTS))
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
    insert_level(
        editor, &model, editor->focus + 1,
        (Level){.start = level->end, .end = rest.start, .curvature = rest.curvature, .bare = true});
    submit(editor, &model);
}

/* Parts the level in focus at a station, with a bare joint. Returns the part on one side, whose
 * curvature is set free. */
static Level *part_level(const Editor *editor, Model *model, double station, Side side)
{
    Level *earlier = &model->levels[editor->focus], rest = *earlier;
    rest.start = earlier->end = station;
    rest.bare = true;
    insert_level(editor, model, editor->focus + 1, rest);
    Level *freed = side == EARLIER ? earlier : earlier + 1;
    freed->straight = freed->point = false;
    return freed;
}

static void split_level(const Editor *editor, double station, Side freed)
{
    Model model = *editor->base;
    part_level(editor, &model, station, freed);
    submit(editor, &model);
}

/* Makes the line end in a ramp, from a station outwards. */
static void end_in_ramp(const Editor *editor, double station, Side side)
{
    Model model = *editor->base;
    Level *end = part_level(editor, &model, station, side);
    model.levels[editor->focus + 1].bare = false;
    end->point = true;
    if (side == EARLIER)
        end->end = end->start;
    else
        end->start = end->end;
    submit(editor, &model);
}

/* Makes a line that ends in an arc end in a straight, from a station outwards. */
static void end_in_straight(const Editor *editor, double station, Side side)
{
    Model model = *editor->base;
    Level *end = part_level(editor, &model, station, side),
          *later = &model.levels[editor->focus + 1];
    end->straight = true;
    set_ramp(later,
             editor->rules->usual_ramp_length(0, editor->base->levels[editor->focus].curvature) /
                 2);
    submit(editor, &model);
}

static void divide_level(const Editor *editor)
{
    const Level *level = &editor->base->levels[editor->focus];
    bool is_first = editor->focus == 0, is_last = editor->focus + 1 == editor->base->count;
    double length = level_length(level), cut = lesser(length / CUT_PARTS, LONGEST_CUT);
    if (length < SHORTEST_DIVIDED)
        return;
    insert_arc(editor, clamp(editor->worst, level->start + cut, level->end - cut), cut);
    split_level(editor, level->start + cut, EARLIER);
    split_level(editor, level->end - cut, LATER);
    if (!level->straight)
        split_level(editor, level->start + length / 2, LATER);
    if (is_first)
        end_in_ramp(editor, level->start + cut, EARLIER);
    if (is_last)
        end_in_ramp(editor, level->end - cut, LATER);
    if (is_first && !level->straight)
        end_in_straight(editor, level->start + cut, EARLIER);
    if (is_last && !level->straight)
        end_in_straight(editor, level->end - cut, LATER);
    bool may_have_stub = editor->traits.drawn && cut > 2 * DRAWN_STUB;
    if (may_have_stub && is_first)
        split_level(editor, level->start + DRAWN_STUB, EARLIER);
    if (may_have_stub && is_last)
        split_level(editor, level->end - DRAWN_STUB, LATER);
}

void offer_edits(const Editor *editor)
{
    if (editor->focus > 0)
        edit_junction(editor);
    toggle_straight(editor);
    toggle_point(editor);
    bridge_level(editor);
    if (!editor->simplify_only && !editor->keep_levels)
        divide_level(editor);
}

void offer_without_level(const Editor *editor)
{
    Editor next = *editor;
    next.focus++;
    if (!editor->base->levels[editor->focus].straight)
        toggle_straight(editor);
    if (editor->focus > 0)
        merge_levels(editor, EARLIER);
    if (next.focus < editor->base->count)
        merge_levels(&next, LATER);
    bridge_level(editor);
}
