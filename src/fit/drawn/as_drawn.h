/* The alignments of a track with true arcs, taken as they were drawn and not fitted. */
#ifndef TA_FIT_DRAWN_AS_DRAWN_H
#define TA_FIT_DRAWN_AS_DRAWN_H

#include "fit/track_fit.h"
#include "survey/drawing/linework.h"

/* A joint that misses by more than rounding explains. */
typedef struct {
    size_t part;        /* that starts there */
    double angle, step; /* rad, and m to the side */
} Kink;

typedef struct {
    size_t counts[ELEMENT_TRANSITION + 1]; /* by type */
    size_t fitted;                         /* polylines that are no element */
    double largest_move;                   /* of an element's end, to close the joints, m */
    Vec largest_move_at;
    LIST(Kink) kinks;
} AsDrawn;

/* Whether the track has a true arc, or is one straight in a drawing that has. */
bool is_drawn_exactly(const Track *track, const Linework *linework);

/* As fit_track. A new part starts at each kink and gap, and for each polyline that is fitted. */
bool take_as_drawn(Context *context, Track *track, const Linework *linework,
                   const FitOptions *options, TrackFit *fit, AsDrawn *taken);

#endif
