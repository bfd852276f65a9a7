#include "realign/request/audit.h"

#include "design/kinematics.h"
#include "geometry/cant.h"
#include "numerics/range_tree.h"

#define TIE_LEVER 100.0 /* m; a miss in heading counts as the miss aside over this length */
#define SAME_VALUE 1e-7 /* share of a radius or a length that is only arithmetic */

typedef struct {
    Pool *pool;
    const Realignment *task;
    const Alignment *result;
    Audit *audit;
} Auditor;

/* Each foot is sought from the last, so the line may cross itself. */
static Foot *project_places(Pool *pool, const Alignment *result, const TrackPlaces *places)
{
    Foot *feet = POOL_NEW(pool, Foot, places->count + 1);
    Follower follower = {.alignment = result};
    double lag = 0;
    for (size_t i = 0; feet && i < places->count; i++) {
        const TrackPlace *place = &places->items[i];
        feet[i] = follow(&follower, place->at, place->station + lag);
        lag = feet[i].station - place->station;
    }
    return feet;
}

/* The moves of some places, to the left and to the right. */
typedef struct {
    const TrackPlaces *places;
    const Foot *feet;
    RangeTree sides[2];
} Moves;

static Verdict judge_limits(const Moves *moves, const Claim *claim)
{
    PlaceRange range = places_within(moves->places, claim->from, claim->to);
    if (range.first == range.end)
        return (Verdict){.excess = -INFINITY};
    Peak left = peak_of_range(&moves->sides[0], range.first, range.end);
    Peak right = peak_of_range(&moves->sides[1], range.first, range.end);
    double over_left = left.value - claim->left, over_right = right.value - claim->right;
    size_t worst = over_left > over_right ? left.owner : right.owner;
    return (Verdict){.at = moves->places->items[worst].at,
                     .station = moves->feet[worst].station,
                     .slew = -moves->feet[worst].offset,
                     .limit = over_left > over_right ? claim->left : 0 - claim->right,
                     .excess = greater(over_left, over_right) -
                               (has_room(claim->left, claim->right) ? 0 : FIXED_TOLERANCE)};
}

/* The slew is that of the track abeam, and the limit is the slew that the point asks for. */
static Verdict judge_point(const Moves *moves, const Alignment *result, const Claim *claim)
{
    Verdict verdict = judge_limits(moves, claim);
    Foot foot = alignment_project_near(result, claim->point, verdict.station);
    verdict.at = claim->point;
    verdict.station = foot.station;
    verdict.limit = verdict.slew + foot.offset - claim->offset;
    verdict.excess = fabs(foot.offset - claim->offset) - FIXED_TOLERANCE;
    return verdict;
}

static bool judge_claims(const Auditor *auditor, const TrackPlaces *places, const Foot *feet,
                         Verdict *verdicts)
{
    const Claims *claims = &auditor->task->claims;
    bool is_track = places == &auditor->task->course.places;
    Pool scratch = {.owner = auditor->pool};
    Moves moves = {.places = places, .feet = feet};
    bool done = claims->count == 0 || (range_tree_open(&scratch, places->count, &moves.sides[0]) &&
                                       range_tree_open(&scratch, places->count, &moves.sides[1]));
    for (size_t i = 0; done && claims->count > 0 && i < places->count; i++) {
        raise_place(&moves.sides[0], i, (Peak){-feet[i].offset, i});
        raise_place(&moves.sides[1], i, (Peak){feet[i].offset, i});
    }
    for (size_t i = 0; done && i < claims->count; i++) {
        const Claim *claim = &claims->items[i];
        if (claim->kind == CLAIM_POINT && is_track)
            verdicts[i] = judge_point(&moves, auditor->result, claim);
        else if (claim->kind == CLAIM_LIMIT || is_track)
            verdicts[i] = judge_limits(&moves, claim);
        else
            verdicts[i] = (Verdict){.excess = -INFINITY};
    }
    pool_free(&scratch);
    return done;
}

static bool audit_claims(const Auditor *auditor)
{
    const Course *course = &auditor->task->course;
    Pool *pool = auditor->pool;
    Audit *audit = auditor->audit;
    size_t count = auditor->task->claims.count;
    Foot *rejected = project_places(pool, auditor->result, &course->rejected);
    audit->feet = project_places(pool, auditor->result, &course->places);
    audit->verdicts = POOL_NEW(pool, Verdict, count + 1);
    audit->doubts = POOL_NEW(pool, Verdict, count + 1);
    TRY(rejected && audit->feet && audit->verdicts && audit->doubts);
    TRY(judge_claims(auditor, &course->places, audit->feet, audit->verdicts) &&
        judge_claims(auditor, &course->rejected, rejected, audit->doubts));
    for (size_t i = 0; i < count; i++) {
        audit->exceeded += is_exceeded(&audit->verdicts[i]);
        audit->worst = greater(audit->worst, audit->verdicts[i].excess);
    }
    return true;
}

static Fault fault_of(FaultKind kind, const char *quantity, size_t element, double station,
                      double value, double limit)
{
    return (Fault){kind, quantity, element, station, .value = value, .limit = limit};
}

/* The pool records a failure. */
static void add_fault(const Auditor *auditor, Fault fault)
{
    (void)LIST_PUSH(auditor->pool, auditor->audit->faults, fault);
}

static double pose_miss(Pose pose, Pose wanted, bool along)
{
    Vec local = vec_in_frame(vec_sub(pose.point, wanted.point), vec_from_heading(wanted.heading));
    return greater(along ? vec_length(local) : fabs(local.north),
                   TIE_LEVER * fabs(wrap_angle(pose.heading - wanted.heading)));
}

static void audit_ties(const Auditor *auditor)
{
    const Alignment *result = auditor->result;
    for (size_t end = 0; end < 2; end++) {
        double station = end ? alignment_end(result) : alignment_start(result);
        double miss = pose_miss(alignment_pose(result, station), auditor->task->ends[end], false);
        if (!(miss <= FIXED_TOLERANCE))
            add_fault(auditor, fault_of(FAULT_TIE, "position", end, station, miss, 0));
    }
}

static void audit_value(const Auditor *auditor, Fault fault, double tolerance)
{
    if (!(fabs(fault.value - fault.limit) <= tolerance))
        add_fault(auditor, fault);
}

static double set_or_own(double set, double own)
{
    return isnan(set) ? own : set;
}

static void audit_lock(const Auditor *auditor, size_t index, const Element *heir)
{
    const Alignment *start = auditor->task->start;
    const Element *own = &start->elements[index];
    Lock lock = auditor->task->locks[index];
    double at = heir->station;
    double miss = pose_miss(element_pose(heir, 0), element_pose(own, 0), true);
    double length = set_or_own(lock.length_value, own->length);
    double radius = set_or_own(lock.radius_value, 1 / tightest_curvature(own));
    double cant = set_or_own(lock.cant_value, fabs(middle_cant(start, own)));
    if (lock.place)
        audit_value(auditor, fault_of(FAULT_LOCK, "position", index, at, miss, 0), FIXED_TOLERANCE);
    if (lock.length)
        audit_value(auditor, fault_of(FAULT_LOCK, "length", index, at, heir->length, length),
                    SAME_VALUE * length);
    if (lock.radius && element_type(own) == ELEMENT_ARC)
        audit_value(auditor,
                    fault_of(FAULT_LOCK, "radius", index, at, 1 / tightest_curvature(heir), radius),
                    SAME_VALUE * radius);
    if (lock.cant && element_type(own) == ELEMENT_ARC && !isnan(cant))
        audit_value(
            auditor,
            fault_of(FAULT_LOCK, "cant", index, at, fabs(middle_cant(auditor->result, heir)), cant),
            LEAST_CHANGE);
}

static void audit_multiple(const Auditor *auditor, size_t index, const char *quantity, double value,
                           double step)
{
    double station = auditor->result->elements[index].station;
    if (!isnan(step))
        audit_value(
            auditor,
            fault_of(FAULT_ROUNDING, quantity, index, station, value, step * round(value / step)),
            SAME_VALUE * value);
}

/* A locked value is not rounded, nor is a transition that an end of the line cuts short. */
static bool audit_elements(const Auditor *auditor, const size_t *heirs)
{
    const Realignment *task = auditor->task;
    const Alignment *result = auditor->result;
    /* With room for a neighbour at each end. */
    Lock *locked = POOL_NEW(auditor->pool, Lock, result->count + 2);
    TRY(locked);
    locked++;
    for (size_t i = 0; task->locks && i < task->start->count; i++) {
        Lock *own = &locked[heirs[i]];
        audit_lock(auditor, i, &result->elements[heirs[i]]);
        own->length |= task->locks[i].length;
        own->radius |= task->locks[i].radius;
        if (task->locks[i].radius && element_type(&task->start->elements[i]) == ELEMENT_TRANSITION)
            own[-1].radius = own[1].radius = true;
    }
    for (size_t i = 0; i < result->count; i++) {
        const Element *element = &result->elements[i];
        ElementType type = element_type(element);
        if (type == ELEMENT_ARC && !locked[i].radius)
            audit_multiple(auditor, i, "radius", 1 / tightest_curvature(element),
                           task->radius_step);
        if (type == ELEMENT_TRANSITION && !locked[i].length && i > 0 && i + 1 < result->count)
            audit_multiple(auditor, i, "length", element->length, task->length_step);
    }
    return true;
}

static void take_finding(const Finding *finding, void *data)
{
    if (finding_fails(finding))
        add_fault(data, (Fault){FAULT_CHECK, QUANTITIES[finding->quantity].name, finding->element,
                                finding->station, finding->value, finding->limit, *finding});
}

bool audit_line(Pool *pool, const Realignment *task, const Traffic *traffic,
                const Alignment *result, const size_t *heirs, Audit *audit)
{
    Auditor auditor = {.pool = pool, .task = task, .result = result, .audit = audit};
    *audit = (Audit){0};
    TRY(audit_claims(&auditor) && audit_elements(&auditor, heirs));
    if (task->tied)
        audit_ties(&auditor);
    if (traffic)
        inspect_alignment(result, traffic, (Inspector){.take = take_finding, .data = &auditor});
    return !pool->failed;
}
