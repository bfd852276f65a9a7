#include "geometry/projection.h"

#define MAX_STEPS 30      /* a bound only; a few converge */
#define CONVERGED 1e-4    /* m; the step after one so small is below 1e-9 m */
#define MAX_TREE_DEPTH 64 /* a binary tree over any size_t of pieces is no deeper */

double foot_on_circle(Vec local, double curvature)
{
    double ahead = curvature * local.east, inward = 1 - curvature * local.north;
    if (fabs(ahead) < 1e-4 * inward)
        return local.east / inward;
    return angle_of(ahead, inward) / curvature;
}

/* The foot within one piece. `overshoot` is how far beyond the piece the true foot lies. */
static Foot project_on_piece(const Alignment *alignment, const Piece *piece, Vec point,
                             double *overshoot)
{
    double distance = 0;
    Pose pose = piece->pose;
    for (int i = 0;; i++) {
        Vec local = vec_in_frame(vec_sub(point, pose.point), vec_from_heading(pose.heading));
        double wanted = distance + foot_on_circle(local, pose.curvature);
        double next = clamp(wanted, 0, piece->length);
        if (fabs(next - distance) < CONVERGED || i == MAX_STEPS) {
            /* Abeam of an end, rounding may give the two measures opposite signs. */
            double beyond = local.east - (next - distance);
            *overshoot = beyond * (wanted - next) > 0 ? beyond : 0;
            return (Foot){piece->station + next, local.north, piece->element};
        }
        distance = next;
        pose = piece_pose(alignment, piece, distance);
    }
}

/* Walks from a piece for as long as the foot lies further the same way. */
static Foot walk(const Alignment *alignment, const Piece *piece, Vec point)
{
    const Piece *last = &alignment->pieces[alignment->piece_count - 1];
    double overshoot = 0;
    Foot foot = project_on_piece(alignment, piece, point, &overshoot);
    int way = overshoot > 0 ? 1 : -1;
    while (overshoot * way > 0) {
        if (piece == (way > 0 ? last : alignment->pieces)) {
            foot.station += overshoot;
            break;
        }
        piece += way;
        foot = project_on_piece(alignment, piece, point, &overshoot);
    }
    return foot;
}

Foot alignment_project_near(const Alignment *alignment, Vec point, double station)
{
    return walk(alignment, alignment_piece(alignment, station), point);
}

static double box_distance_squared(const Box *box, Vec point)
{
    return square(greater(greater(box->low.east - point.east, point.east - box->high.east), 0)) +
           square(greater(greater(box->low.north - point.north, point.north - box->high.north), 0));
}

Foot alignment_project(const Alignment *alignment, Vec point)
{
    size_t stack[MAX_TREE_DEPTH] = {1}, depth = 1;
    const Piece *nearest = alignment->pieces;
    double least = INFINITY;
    while (depth > 0) {
        size_t node = stack[--depth];
        if (!(box_distance_squared(&alignment->boxes[node], point) < least))
            continue;
        if (node < alignment->first_leaf) {
            size_t closer =
                2 * node + (box_distance_squared(&alignment->boxes[2 * node + 1], point) <
                            box_distance_squared(&alignment->boxes[2 * node], point));
            stack[depth++] = closer ^ 1;
            stack[depth++] = closer;
            continue;
        }
        const Piece *piece = &alignment->pieces[node - alignment->first_leaf];
        double overshoot = 0;
        Foot foot = project_on_piece(alignment, piece, point, &overshoot);
        double distance_squared = square(foot.offset) + square(overshoot);
        if (distance_squared < least) {
            least = distance_squared;
            nearest = piece;
        }
    }
    return walk(alignment, nearest, point);
}

double foot_distance(const Alignment *alignment, Foot foot)
{
    return hypot(foot.offset, foot_overrun(alignment, foot));
}

/* Takes the osculating circle a little beyond a station. */
static void anchor(Follower *follower, Foot foot)
{
    const Element *element = &follower->alignment->elements[foot.element];
    /* No shape is steeper than this, and the line leaves its circle by slope * reach^3 / 6. */
    double slope = 3 * fabs(element->curvature[1] - element->curvature[0]) / element->length;
    double reach =
        lesser(cbrt(6e-6 / (slope + 1e-12)), 0.05 / (fabs(element->curvature[0]) + 1e-3));
    follower->from = greater(foot.station, element->station);
    follower->to = lesser(foot.station + 2 * reach, element->station + element->length);
    follower->station = (follower->from + follower->to) / 2;
    follower->pose = alignment_pose(follower->alignment, follower->station);
    follower->direction = vec_from_heading(follower->pose.heading);
    follower->element = foot.element;
}

Foot follow(Follower *follower, Vec point, double station)
{
    if (station > follower->from - 1 && station < follower->to + 1) {
        Vec local = vec_in_frame(vec_sub(point, follower->pose.point), follower->direction);
        double curvature = follower->pose.curvature;
        double foot = follower->station + foot_on_circle(local, curvature);
        double radial = sqrt(square(curvature * local.east) + square(1 - curvature * local.north));
        if (foot > follower->from && foot < follower->to && fabs(local.north) < 2)
            return (Foot){foot,
                          (2 * local.north - curvature * vec_dot(local, local)) / (1 + radial),
                          follower->element};
    }
    Foot foot = alignment_project_near(follower->alignment, point, station);
    anchor(follower, foot);
    return foot;
}

const Alignment *nearest_alignment(const Alignments *alignments, Vec point, Foot *foot)
{
    const Alignment *nearest = alignments->items;
    *foot = alignment_project(nearest, point);
    for (const Alignment *other = nearest + 1; other < alignments->items + alignments->count;
         other++) {
        Foot there = alignment_project(other, point);
        if (foot_distance(other, there) < foot_distance(nearest, *foot)) {
            nearest = other;
            *foot = there;
        }
    }
    return nearest;
}

double foot_overrun(const Alignment *alignment, Foot foot)
{
    return fabs(foot.station -
                clamp(foot.station, alignment_start(alignment), alignment_end(alignment)));
}

const Alignment *locate(Locator *locator, Vec point, Foot *foot)
{
    const double on_track = 0.5, longest_step = 100; /* m */
    if (locator->follower.alignment)
        *foot = follow(&locator->follower, point, locator->station);
    if (!locator->follower.alignment || fabs(foot->offset) > on_track ||
        foot_overrun(locator->follower.alignment, *foot) > 0 ||
        fabs(foot->station - locator->station) > longest_step)
        locator->follower =
            (Follower){.alignment = nearest_alignment(locator->alignments, point, foot)};
    locator->station = foot->station;
    return locator->follower.alignment;
}
