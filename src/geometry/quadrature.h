/* Five-point Gauss-Legendre quadrature on [0, 1]: exact up to degree 9. */
#ifndef TA_GEOMETRY_QUADRATURE_H
#define TA_GEOMETRY_QUADRATURE_H

#define GAUSS_COUNT 5 /* nodes, exact up to degree 9 */

static const double GAUSS_NODES[GAUSS_COUNT] = {0.046910077030668004, 0.23076534494715845, 0.5,
                                                0.76923465505284155, 0.953089922969332};
static const double GAUSS_WEIGHTS[GAUSS_COUNT] = {0.11846344252809454, 0.23931433524968324,
                                                  0.28444444444444444, 0.23931433524968324,
                                                  0.11846344252809454};

#endif
