#include "geometry/alignment.h"

#define PIECE_LENGTH 50.0 /* m */
#define PIECE_TURN 0.1    /* rad */
#define MAX_PIECES 4000000
#define LEAST_POINTS 3     /* fix a circle */
#define LEAST_COVERAGE 0.5 /* of an element; with less, most of it is inferred */

const char *track_names(Pool *pool, const Alignments *alignments)
{
    Text names = {.pool = pool};
    for (size_t i = 0; i < alignments->count && names.length < 500; i++)
        text_add_item(&names, alignments->items[i].name ? alignments->items[i].name : "(unnamed)");
    return text_string(&names);
}

const char *const DOUBT_NAMES[] = {
    "few_points", "gap", "vague_radius", "unproven", "poor_fit", "may_have_transition", NULL};

unsigned evidence_doubts(const Element *element, const Evidence *evidence)
{
    unsigned doubts = evidence->doubts;
    if (evidence->points < LEAST_POINTS)
        doubts |= DOUBT_FEW_POINTS;
    if (evidence->coverage < LEAST_COVERAGE)
        doubts |= DOUBT_GAP;
    if (element_type(element) == ELEMENT_ARC &&
        evidence->radius_error[0] * fabs(element->curvature[0]) > VAGUE_RADIUS)
        doubts |= DOUBT_RADIUS;
    return doubts;
}

bool evidence_is_weak(const Element *element, const Evidence *evidence)
{
    return (evidence_doubts(element, evidence) & ~(unsigned)DOUBT_TRANSITION) != 0;
}

void elements_chain(Element *elements, size_t count)
{
    for (size_t i = 1; i < count; i++)
        element_follow(&elements[i], &elements[i - 1]);
}

static size_t pieces_of(const Element *element)
{
    double curvature = tightest_curvature(element);
    double count = element->length * greater(1 / PIECE_LENGTH, curvature / PIECE_TURN);
    return (size_t)ceil(greater(count, element_type(element) == ELEMENT_TRANSITION ? 8 : 1));
}

static Box box_around(Vec point, double margin)
{
    return (Box){{point.east - margin, point.north - margin},
                 {point.east + margin, point.north + margin}};
}

static void add_pieces(Alignment *alignment, size_t index)
{
    const Element *element = &alignment->elements[index];
    size_t count = pieces_of(element);
    double length = element->length / (double)count;
    /* A piece strays from its chord by length * turn / 8 at most; this leaves room to spare. */
    double bulge = element_type(element) == ELEMENT_STRAIGHT ? 0 : length * PIECE_TURN / 4;
    Pose pose = element_pose(element, 0);
    for (size_t i = 0; i < count; i++) {
        double distance = (double)i * length;
        Pose end = element_advance(element, distance, pose, distance + length);
        alignment->boxes[alignment->first_leaf + alignment->piece_count] =
            box_union(box_around(pose.point, bulge), box_around(end.point, bulge));
        alignment->pieces[alignment->piece_count++] =
            (Piece){index, element->station + distance, length, pose};
        pose = end;
    }
}

bool alignment_index(Context *context, Pool *pool, Alignment *alignment)
{
    if (alignment->count == 0)
        return FAIL(context, "the alignment has no elements");
    size_t total = 0;
    for (size_t i = 0; i < alignment->count; i++) {
        const char *fault = element_fault(&alignment->elements[i]);
        if (fault)
            return FAIL(context, "element %zu cannot be computed: %s", i + 1, fault);
        total += pieces_of(&alignment->elements[i]);
    }
    if (total > MAX_PIECES)
        return FAIL(context, "the alignment is too long to index; split it into shorter tracks");
    size_t leaves = 1;
    while (leaves < total)
        leaves *= 2;
    alignment->pieces = POOL_NEW(pool, Piece, total);
    alignment->boxes = POOL_NEW(pool, Box, 2 * leaves);
    if (!alignment->pieces || !alignment->boxes)
        return FAIL_MEMORY(context);
    alignment->first_leaf = leaves;
    alignment->piece_count = 0;
    for (size_t i = 0; i < alignment->count; i++)
        add_pieces(alignment, i);
    for (size_t leaf = leaves + total; leaf < 2 * leaves; leaf++)
        alignment->boxes[leaf] = (Box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t node = leaves - 1; node >= 1; node--)
        alignment->boxes[node] =
            box_union(alignment->boxes[2 * node], alignment->boxes[2 * node + 1]);
    return true;
}

void alignment_restation(Alignment *alignment, double shift)
{
    for (size_t i = 0; i < alignment->count; i++)
        alignment->elements[i].station += shift;
    for (size_t i = 0; i < alignment->piece_count; i++)
        alignment->pieces[i].station += shift;
    cant_line_restation(&alignment->cant, shift);
}

double alignment_start(const Alignment *alignment)
{
    return alignment->elements[0].station;
}

double alignment_end(const Alignment *alignment)
{
    const Element *last = &alignment->elements[alignment->count - 1];
    return last->station + last->length;
}

double total_length(const Alignments *alignments)
{
    double length = 0;
    for (size_t i = 0; i < alignments->count; i++)
        length += alignment_length(&alignments->items[i]);
    return length;
}

NumberText kilometrage_on(const Alignment *alignment, double station)
{
    return kilometrage_text(&alignment->kilometrage, station);
}

const Piece *alignment_piece(const Alignment *alignment, double station)
{
    size_t low = 0, high = alignment->piece_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (alignment->pieces[middle].station <= station)
            low = middle;
        else
            high = middle;
    }
    return &alignment->pieces[low];
}

Pose piece_pose(const Alignment *alignment, const Piece *piece, double distance)
{
    const Element *element = &alignment->elements[piece->element];
    double from = piece->station - element->station;
    return element_advance(element, from, piece->pose, from + distance);
}

Pose alignment_pose(const Alignment *alignment, double station)
{
    const Piece *piece = alignment_piece(alignment, station);
    double distance = station - piece->station;
    double within = clamp(distance, 0, piece->length);
    Pose pose = piece_pose(alignment, piece, within);
    if (distance != within)
        pose.point = vec_step(pose.point, vec_from_heading(pose.heading), distance - within);
    return pose;
}
