#include "survey/sites.h"

#include "numerics/statistics.h"
#include "survey/scatter.h"

#define REACH_PER_NOISE 12.0 /* turns between sites then scatter by 0.2 rad at most */
#define CLUSTER_SIDES 2      /* a cluster of more sites is a fragment of track by itself */
#define MAX_PROBES 20000     /* give a quantile within 1 % */
/* A low quantile, as joints spoil many probes of a sparse survey; and its value for |N(0, 1)|. */
#define QUIET_SHARE 0.3
#define QUIET_SIGMAS 0.3853
/* Among so few sparse sites every probe may span a joint. They are taken to be no worse than
 * points traced from a map. */
#define FEW_SITES 12
#define FEW_SITES_NOISE 0.15 /* m */
/* Bursts and spikes close together can raise the local noise this far, and would hide in it. */
#define LEAST_NOISE_RATIO 3.0
/* Woods make a receiver some six times worse. Beyond both of these it has lost its fix. */
#define MOST_NOISE_RATIO 10.0
#define MOST_SOUND_NOISE 0.05 /* m */
#define SPACING_SIDES 3       /* their median ignores one hole or odd point */

Bend bend_at(Vec a, Vec b, Vec c)
{
    Vec in = vec_sub(b, a), out = vec_sub(c, b);
    Bend bend = {vec_turn(in, out), 0, greater(vec_length(in), 1e-6),
                 greater(vec_length(out), 1e-6)};
    bend.curvature = 2 * bend.turn / (bend.before + bend.after);
    return bend;
}

void sites_gather(const Track *track, Section section, Sites *sites)
{
    sites->count = 0;
    for (size_t i = next_used(track, section.first); i < section.end;) {
        Site site = {.at = track->points[i].at, .first = (uint32_t)i};
        Vec sum = {0, 0};
        for (; i < section.end; i = next_used(track, i + 1)) {
            Vec offset = vec_sub(track->points[i].at, site.at);
            if (vec_dot(offset, offset) > square(sites->reach))
                break;
            sum = vec_add(sum, offset);
            site.count++;
        }
        site.at = vec_step(site.at, sum, 1.0 / site.count);
        sites->items[sites->count++] = site;
    }
}

Section site_points(const Track *track, const Sites *sites, size_t index)
{
    return (Section){sites->items[index].first,
                     index + 1 < sites->count ? sites->items[index + 1].first : track->count};
}

double site_roughness(const Site *five)
{
    Bend bends[3];
    for (int i = 0; i < 3; i++)
        bends[i] = bend_at(five[i].at, five[i + 1].at, five[i + 2].at);
    double lead = bends[0].before + bends[1].before + bends[1].after;
    double lag = bends[1].before + bends[1].after + bends[2].after;
    double factors[3] = {lag, -lead - lag, lead}, gains[5] = {0}, value = 0, norm = 0;
    for (int i = 0; i < 3; i++) {
        double scale = 2 * factors[i] / (bends[i].before + bends[i].after);
        gains[i] += scale / bends[i].before;
        gains[i + 1] -= scale / bends[i].before + scale / bends[i].after;
        gains[i + 2] += scale / bends[i].after;
        value += factors[i] * bends[i].curvature;
    }
    for (int i = 0; i < 5; i++)
        norm += square(gains[i]);
    return fabs(value) / sqrt(norm);
}

void sites_rate(Sites *sites, float *scratch)
{
    for (size_t i = 0; i < sites->count; i++)
        scratch[i] =
            i >= 2 && i + 2 < sites->count ? (float)site_roughness(&sites->items[i - 2]) : NAN;
    local_scatter(scratch, sites->count, sites->noise, sites->spacing);
    double most = greater(MOST_NOISE_RATIO * sites->noise, MOST_SOUND_NOISE);
    for (size_t i = 0; i < sites->count; i++)
        sites->items[i].noise =
            (float)(scratch[i] > LEAST_NOISE_RATIO * sites->noise ? lesser(scratch[i], most)
                                                                  : sites->noise);
}

/* Of the sides from site `first` on; 0 if there are too few. */
static double median_side(const Sites *sites, size_t first)
{
    double sides[SPACING_SIDES];
    if (first + SPACING_SIDES >= sites->count)
        return 0;
    for (size_t i = 0; i < SPACING_SIDES; i++)
        sides[i] = vec_distance(sites->items[first + i].at, sites->items[first + i + 1].at);
    return median(sides, SPACING_SIDES);
}

/* Of the few sides from site `first` on. */
static double longest_side(const Sites *sites, size_t first)
{
    double longest = 0;
    for (size_t i = first; i < first + CLUSTER_SIDES; i++)
        longest = greater(longest, vec_distance(sites->items[i].at, sites->items[i + 1].at));
    return longest;
}

double sites_spacing_at(const Sites *sites, size_t index)
{
    double before = index >= SPACING_SIDES ? median_side(sites, index - SPACING_SIDES) : 0;
    double usual = greater(greater(before, median_side(sites, index + 1)), sites->spacing);
    /* Walks that stop at the same marks leave clusters, and the steps between those are usual. */
    double behind = index >= CLUSTER_SIDES ? longest_side(sites, index - CLUSTER_SIDES) : INFINITY;
    double ahead =
        index + 1 + CLUSTER_SIDES < sites->count ? longest_side(sites, index + 1) : INFINITY;
    return isinf(lesser(behind, ahead)) ? usual : greater(usual, lesser(behind, ahead));
}

static void measure(Sites *sites, double *probes)
{
    size_t stride = sites->count / MAX_PROBES + 1, count = 0;
    for (size_t i = 0; i + 1 < sites->count; i += stride)
        probes[count++] = vec_distance(sites->items[i].at, sites->items[i + 1].at);
    sites->spacing = median(probes, count);
    count = 0;
    for (size_t i = 0; i + 4 < sites->count; i += stride)
        probes[count++] = site_roughness(&sites->items[i]);
    sites->noise = quantile(probes, count, QUIET_SHARE) / QUIET_SIGMAS;
    if (sites->count <= FEW_SITES && sites->reach == LEAST_REACH && sites->spacing >= SPARSE_STEP)
        sites->noise = lesser(sites->noise, FEW_SITES_NOISE);
}

bool sites_build(Context *context, Pool *pool, const Track *track, Sites *sites)
{
    *sites = (Sites){.items = POOL_NEW(pool, Site, track->count), .reach = LEAST_REACH};
    double *probes = POOL_NEW(pool, double, MAX_PROBES);
    if (!sites->items || !probes)
        return FAIL_MEMORY(context);
    for (;;) {
        sites_gather(track, (Section){0, track->count}, sites);
        measure(sites, probes);
        if (!(sites->spacing < REACH_PER_NOISE * sites->noise))
            return true;
        sites->reach = greater(2 * sites->reach, sites->spacing);
    }
}
