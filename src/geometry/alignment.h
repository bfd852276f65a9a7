/* A chain of elements: what fitting and design produce, and everything else consumes. */
#ifndef TA_GEOMETRY_ALIGNMENT_H
#define TA_GEOMETRY_ALIGNMENT_H

#include "base/context.h"
#include "geometry/cant_line.h"
#include "geometry/element.h"
#include "geometry/kilometrage.h"

#define MAX_JOINT_GAP 1e-4  /* m */
#define MAX_JOINT_KINK 1e-7 /* rad */
#define VAGUE_RADIUS 0.1    /* relative standard error; it changes the permitted speed by 5 % */

/* Why an element should not be relied on; flags that add up. */
typedef enum {
    DOUBT_FEW_POINTS = 1,
    DOUBT_GAP = 2,        /* it lies mostly in one */
    DOUBT_RADIUS = 4,     /* which is uncertain by over a tenth */
    DOUBT_UNPROVEN = 8,   /* a layout without it fits about as well, given the error and drift */
    DOUBT_POOR_FIT = 16,  /* points on it stray far more than elsewhere */
    DOUBT_TRANSITION = 32 /* an arc has none at a joint, but may have; that alone is not weak */
} Doubt;

/* In the order of the flags, ended by NULL. */
extern const char *const DOUBT_NAMES[];

/* How well a survey fixes an element. Standard errors are in metres, NaN where they do not apply.
 */
typedef struct {
    double station_error, length_error, radius_error[2];
    size_t points;
    double coverage; /* share of the length that is not in a gap */
    double rms;      /* of its points' offsets, m */
    unsigned doubts; /* those that do not follow from the values above */
} Evidence;

/* All that apply. */
unsigned evidence_doubts(const Element *element, const Evidence *evidence);

/* Whether an element rests on so little data that its values should not be relied on. */
bool evidence_is_weak(const Element *element, const Evidence *evidence);

/* A short part of an element, with the pose where it starts. */
typedef struct {
    size_t element;
    double station, length;
    Pose pose;
} Piece;

typedef struct {
    Vec low, high;
} Box;

static inline Box box_union(Box a, Box b)
{
    return (Box){{lesser(a.low.east, b.low.east), lesser(a.low.north, b.low.north)},
                 {greater(a.high.east, b.high.east), greater(a.high.north, b.high.north)}};
}

typedef struct {
    const char *name;
    Element *elements;
    size_t count;
    Evidence *evidence; /* one per element of a fitted alignment, otherwise NULL */
    Kilometrage kilometrage;
    CantLine cant;
    /* The index, which alignment_index builds. */
    Piece *pieces;
    size_t piece_count;
    Box *boxes; /* a binary tree from boxes[1], whose leaves are the pieces */
    size_t first_leaf;
} Alignment;

typedef LIST(Alignment) Alignments;

/* For messages: the first few names, separated by commas. */
const char *track_names(Pool *pool, const Alignments *alignments);

/* Places each element, and its station, at the end of the one before. */
void elements_chain(Element *elements, size_t count);

/* Checks the elements and builds the index. Call it before the functions below, and again after
 * changing an element. */
bool alignment_index(Context *context, Pool *pool, Alignment *alignment);

/* Adds to every station. */
void alignment_restation(Alignment *alignment, double shift);

double alignment_start(const Alignment *alignment);
double alignment_end(const Alignment *alignment);

static inline double alignment_length(const Alignment *alignment)
{
    return alignment_end(alignment) - alignment_start(alignment);
}

double total_length(const Alignments *alignments);

/* For every message, label and field that names a place on the line. */
NumberText kilometrage_on(const Alignment *alignment, double station);

/* The piece that holds a station, or the nearest one. */
const Piece *alignment_piece(const Alignment *alignment, double station);

/* Beyond either end the alignment goes on along its tangent. */
Pose alignment_pose(const Alignment *alignment, double station);

/* The pose at a distance from the start of a piece, within it. */
Pose piece_pose(const Alignment *alignment, const Piece *piece, double distance);

#endif
