/* Curves that the demands move far more than the start's elements would by themselves, and why. */
#ifndef TA_REALIGN_FAR_MOVES_H
#define TA_REALIGN_FAR_MOVES_H

#include "geometry/curves.h"
#include "realign/realigned.h"
#include "realign/relaxations.h"

typedef struct {
    size_t number; /* of the curve, from 1; 0 on a line without any */
    Curve curve;
    double from, to;        /* with its share of the straights beside it */
    double station;         /* of the largest move */
    double move, free_move; /* the largest with the demands, and without any; m */
    DemandKind cause;       /* DEMAND_COUNT where it is no single one */
} FarMove;

typedef LIST(FarMove) FarMoves;

/* The farthest first. */
bool find_far_moves(Context *context, const Realignment *task, const Realigned *result,
                    FarMoves *moves);

#endif
