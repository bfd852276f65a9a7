/* From a point to its station and offset. */
#ifndef TA_GEOMETRY_PROJECTION_H
#define TA_GEOMETRY_PROJECTION_H

#include "geometry/alignment.h"

/* Beyond an end, station and offset refer to the tangent there. */
typedef struct {
    double station;
    double offset; /* of the point, positive to the left */
    size_t element;
} Foot;

/* The nearest place on the whole alignment, in time logarithmic in its length. */
Foot alignment_project(const Alignment *alignment, Vec point);

/* The foot reached by walking from a station, which tells apart the tracks of a loop. */
Foot alignment_project_near(const Alignment *alignment, Vec point, double station);

/* From the point to the alignment proper, which ends where it ends. */
double foot_distance(const Alignment *alignment, Foot foot);

/* How far along a pose's osculating circle the foot of a point lies. `local` is the point as
 * (along, left) of the pose. */
double foot_on_circle(Vec local, double curvature);

/* Projects many points that follow each other closely, with offsets right to 1e-6 m. Start from
 * {alignment}. */
typedef struct {
    const Alignment *alignment;
    double from, to, station; /* between the first two, the line is the circle at the third */
    Pose pose;
    Vec direction;
    size_t element;
} Follower;

/* As alignment_project_near. */
Foot follow(Follower *follower, Vec point, double station);

/* The one of several alignments that is nearest to a point, and the foot on it. */
const Alignment *nearest_alignment(const Alignments *alignments, Vec point, Foot *foot);

#define END_SLACK 0.5 /* m; a point this far beyond an end is still beside the alignment */

/* How far beyond an end a foot lies; 0 between them. */
double foot_overrun(const Alignment *alignment, Foot foot);

/* As nearest_alignment, for points in order: quicker, and it keeps to its branch where a line
 * crosses itself. Start from {alignments}. */
typedef struct {
    const Alignments *alignments;
    Follower follower;
    double station;
} Locator;

const Alignment *locate(Locator *locator, Vec point, Foot *foot);

#endif
