/* A track thinned to sites: means of consecutive points that lie close together. Between sites
 * the direction is defined, however slowly the vehicle moved. */
#ifndef TA_SURVEY_SITES_H
#define TA_SURVEY_SITES_H

#include "survey/track.h"

#define LEAST_REACH 0.5 /* m; nearer points give no direction */
/* m between places. From here on, each was chosen or is the only witness of its piece of track. */
#define SPARSE_STEP 2.5
#define RAILWAY_CURVATURE (1.0 / 150) /* 1/m, the most that TSI INF allows */

typedef struct {
    Vec at;
    uint32_t first; /* its points are the used ones up to the next site's first */
    uint32_t count;
    float noise; /* like that of all sites, but around this one; 0 until it is rated */
} Site;

typedef struct {
    Site *items;
    size_t count;
    double reach;   /* a site's points lie within this distance of its first, m */
    double spacing; /* median distance between sites, m */
    double noise;   /* standard deviation of a site across the track, m */
} Sites;

/* Builds sites with the least reach that lifts their spacing clear of the noise. */
bool sites_build(Context *context, Pool *pool, const Track *track, Sites *sites);

/* Gathers the used points of a section again at `sites->reach`, into room for all of them. */
void sites_gather(const Track *track, Section section, Sites *sites);

/* Sets the noise of each site. `scratch` holds a value per site. */
void sites_rate(Sites *sites, float *scratch);

/* The usual distance between sites around the side from site `index` to the next. */
double sites_spacing_at(const Sites *sites, size_t index);

Section site_points(const Track *track, const Sites *sites, size_t index);

/* The second difference of curvature over five sites, which is zero on any straight, arc or
 * clothoid, scaled so that it has the standard deviation of one site's offset. */
double site_roughness(const Site *five);

/* The bend of the path a, b, c at b. */
typedef struct {
    double turn;          /* rad, positive to the left */
    double curvature;     /* 1/m */
    double before, after; /* lengths of the two sides, m; never 0 */
} Bend;

Bend bend_at(Vec a, Vec b, Vec c);

#endif
