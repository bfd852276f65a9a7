/* How far each piece of a bundle lies from the track that they show together. */
#ifndef TA_SURVEY_RUNS_PIECE_ERRORS_H
#define TA_SURVEY_RUNS_PIECE_ERRORS_H

#include "survey/runs/drift.h"
#include "survey/runs/sharing.h"

typedef struct {
    Abeam *places; /* of its nodes on the spine */
    DriftSeries series;
    double weight; /* of its points, up to 1, once they are rid of this error */
} PieceError;

/* One for each piece; NULL if memory ran out. */
PieceError *measure_piece_errors(Pool *pool, const Bundle *bundle);

/* Bias plus drift at a station of the spine, positive to the left, m. */
double error_at(const PieceError *error, double station);

#endif
