/* Writing into a GeoPackage that holds the user's own work. It is changed in place, in one
 * transaction: a new file would lose what a program that has the old one open saves in it. */
#ifndef TA_IO_OUTPUT_PACKAGE_H
#define TA_IO_OUTPUT_PACKAGE_H

#include "base/layer.h"
#include "io/output/staging.h"

#define MAX_INDEXED_POINTS 5000 /* a spatial index takes six times as long as the points */

typedef LIST(const Layer *) LayerList;

/* Fails if one of the `wanted` layers would replace the user's own. `known` are the layers of every
 * algorithm. */
bool package_check(const Staging *staging, LayerList known, LayerList wanted);

/* Where the target holds more than our layers, puts those of the staged file in their place, up to
 * the commit, which is left to the staging. */
bool package_merge(Staging *staging, LayerList known, LayerList written);

#endif
