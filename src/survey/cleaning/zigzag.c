/* The track is walked in legs that are long enough to quieten white noise. A swing is a few legs
 * that bend one way, more tightly than a railway can. */
#include "survey/cleaning/zigzag.h"

#define LEG 8.0           /* m; 5 cm of noise then bends it by under a third of the limit */
#define SWING_SIGMAS 4.0  /* noise passes it at one leg in 16 000 */
#define MOST_SWING 25.0   /* m; a longer bend is a tram's curve */
#define MOST_BETWEEN 40.0 /* m from one swing to the next */
#define LEAST_SWINGS 4    /* to alternate sides; track that passes a platform makes three */
#define MOST_SPREAD 200.0 /* m of noisy track that go with a zigzag, on either side */
#define KINK_CURVATURE (2 * RAILWAY_CURVATURE) /* 1/m; no siding is tighter */
#define LEAST_OUTAGE 8                         /* poor fixes, that are more than a bridge causes */
#define CURVE_LEGS 3 /* tight ones in a row, that make a curve and not a step */

/* A walk in legs. It stands at the site `at`, between two of them. */
typedef struct {
    const Sites *sites;
    size_t before, at, after;
    Bend bend;
    double station; /* m along the walk */
} Walk;

typedef struct {
    size_t first, last; /* sites */
    int swings;
    double hand; /* of the last swing: its sign counts */
    double end;  /* m along the walk */
} Zigzag;

static bool is_noisy(const Sites *sites, size_t index)
{
    return sites->items[index].noise > (float)sites->noise;
}

static size_t leg_end(const Sites *sites, size_t from)
{
    size_t to = from + 1;
    while (to < sites->count && vec_distance(sites->items[from].at, sites->items[to].at) < LEG)
        to++;
    return to;
}

static size_t noise_end(const Sites *sites, size_t from, int way)
{
    size_t end = from, limit = way > 0 ? sites->count - 1 : 0;
    while (end != limit && is_noisy(sites, end + way) &&
           vec_distance(sites->items[end + way].at, sites->items[from].at) < MOST_SPREAD)
        end += way;
    return end;
}

static bool walk_on(Walk *walk)
{
    const Sites *sites = walk->sites;
    walk->before = walk->at;
    walk->at = walk->after > 0 ? walk->after : leg_end(sites, 0);
    walk->after = leg_end(sites, walk->at);
    if (walk->after >= sites->count)
        return false;
    const Site *items = sites->items;
    walk->bend = bend_at(items[walk->before].at, items[walk->at].at, items[walk->after].at);
    walk->station += walk->bend.before;
    return true;
}

/* The points of a run of sites, and of the noisy track around it. */
static Section with_noise(const Track *track, const Sites *sites, size_t first, size_t last)
{
    return (Section){.first = sites->items[noise_end(sites, first, -1)].first,
                     .end = site_points(track, sites, noise_end(sites, last, 1)).end};
}

static void close_zigzag(Track *track, const Sites *sites, Zigzag *zigzag)
{
    if (zigzag->swings >= LEAST_SWINGS)
        set_aside(track, with_noise(track, sites, zigzag->first, zigzag->last), POINT_UNUSED);
    *zigzag = (Zigzag){0};
}

static bool bends_beyond(const Walk *walk, double curvature)
{
    Bend bend = walk->bend;
    double scatter = walk->sites->items[walk->at].noise * sqrt(6) / (bend.before * bend.after);
    return fabs(bend.curvature) > greater(curvature, SWING_SIGMAS * scatter);
}

static void add_swing(Zigzag *zigzag, const Walk *walk)
{
    zigzag->first = zigzag->swings == 0 ? walk->before : zigzag->first;
    zigzag->swings += zigzag->hand * walk->bend.turn <= 0;
    zigzag->hand = walk->bend.turn;
    zigzag->last = walk->after;
    zigzag->end = walk->station;
}

void set_aside_zigzags(Track *track, const Sites *sites)
{
    Zigzag zigzag = {0};
    double bend_start = 0, last_hand = 0;
    for (Walk walk = {.sites = sites}; walk_on(&walk);) {
        if (walk.station - zigzag.end > MOST_BETWEEN)
            close_zigzag(track, sites, &zigzag);
        bool swings = is_noisy(sites, walk.at) && bends_beyond(&walk, RAILWAY_CURVATURE) &&
                      greater(walk.bend.before, walk.bend.after) < MOST_SWING;
        double hand = swings ? walk.bend.turn : 0;
        bend_start = hand * last_hand > 0 ? bend_start : walk.station;
        last_hand = hand;
        if (walk.station - bend_start + LEG > MOST_SWING) {
            /* What began as a swing is a curve. */
            zigzag.swings--;
            close_zigzag(track, sites, &zigzag);
        } else if (swings) {
            add_swing(&zigzag, &walk);
        }
    }
    close_zigzag(track, sites, &zigzag);
}

/* Whether the track has a curve like a tram's where it is surveyed well. */
static bool has_quiet_tight_curve(const Sites *sites)
{
    int legs = 0;
    double hand = 0;
    for (Walk walk = {.sites = sites}; legs < CURVE_LEGS && walk_on(&walk);) {
        bool tight = !is_noisy(sites, walk.at) && bends_beyond(&walk, RAILWAY_CURVATURE);
        legs = !tight ? 0 : hand * walk.bend.turn > 0 ? legs + 1 : 1;
        hand = walk.bend.turn;
    }
    return legs == CURVE_LEGS;
}

static void close_excursion(Track *track, const Sites *sites, Zigzag *kinks)
{
    if (kinks->swings >= 2) {
        Section points = with_noise(track, sites, kinks->first, kinks->last);
        size_t poor = 0;
        for (size_t i = points.first; i < points.end; i++)
            poor += track->points[i].status == POINT_POOR_FIX;
        if (poor >= LEAST_OUTAGE)
            set_aside(track, points, POINT_UNUSED);
    }
    *kinks = (Zigzag){0};
}

void set_aside_excursions(Track *track, const Sites *sites)
{
    if (has_quiet_tight_curve(sites))
        return;
    Zigzag kinks = {0};
    for (Walk walk = {.sites = sites}; walk_on(&walk);) {
        if (walk.station - kinks.end > MOST_SPREAD)
            close_excursion(track, sites, &kinks);
        if (is_noisy(sites, walk.at) && bends_beyond(&walk, KINK_CURVATURE))
            add_swing(&kinks, &walk);
    }
    close_excursion(track, sites, &kinks);
}
