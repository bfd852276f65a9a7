/* The alignments of one track, with what is doubtful about them. */
#ifndef TA_FIT_FITTED_TRACK_H
#define TA_FIT_FITTED_TRACK_H

#include "fit/part.h"
#include "survey/cleaning/clean.h"

typedef enum {
    STRETCH_BRIDGED_GAP, /* no usable points, but the geometry on both sides determines it */
    STRETCH_UNSURE_GAP,  /* bridged, though other layouts would fit as well */
    STRETCH_POOR_FIT,    /* the points stray from the line far more than elsewhere */
    STRETCH_NOT_FITTED   /* no alignment here */
} StretchKind;

/* In the order of StretchKind. */
extern const char *const STRETCH_KIND_NAMES[];

typedef struct {
    StretchKind kind;
    size_t part;     /* the alignment it is on; if not fitted, the one before it or the first */
    double from, to; /* stations; NaN beyond the first or the last alignment */
    Section points;  /* those in it, which may be none */
    Vec ends[2];
    double error;      /* m: standard error of the line in a gap, largest offset in a poor fit */
    bool lacks_points; /* to tell a blunder from geometry: at a lone end, or in a tiny job */
    bool is_swerve;    /* the line bends one way and back for a few points */
} Stretch;

typedef struct {
    PartFit line;
    Section section;
} TrackPart;

typedef struct {
    Cleaned cleaned;
    LIST(TrackPart) parts; /* stations run on from one to the next */
    LIST(Stretch) stretches;
    Foot *feet; /* per point, on the part whose section holds it; otherwise meaningless */
} TrackFit;

#endif
