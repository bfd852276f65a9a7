/* The track is walked in legs that are long enough to quieten white noise. A swing is a few legs
 * that bend one way, more tightly than a railway can. */
#include "survey/zigzag.h"

#define LEG 8.0           /* m; 5 cm of noise then bends it by under a third of the limit */
#define SWING_SIGMAS 4.0  /* noise passes it at one leg in 16 000 */
#define MOST_SWING 25.0   /* m; a longer bend is a tram's curve */
#define MOST_BETWEEN 40.0 /* m from one swing to the next */
#define LEAST_SWINGS 4    /* to alternate sides; track that passes a platform makes three */
#define MOST_SPREAD 200.0 /* m of noisy track that go with a zigzag, on either side */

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

static void close_zigzag(Track *track, const Sites *sites, Zigzag *zigzag)
{
    if (zigzag->swings >= LEAST_SWINGS) {
        Section points = {.first = sites->items[noise_end(sites, zigzag->first, -1)].first,
                          .end = site_points(track, sites, noise_end(sites, zigzag->last, 1)).end};
        set_aside(track, points, POINT_UNUSED);
    }
    *zigzag = (Zigzag){0};
}

static bool is_tight(const Sites *sites, size_t index, Bend bend)
{
    double scatter = sites->items[index].noise * sqrt(6) / (bend.before * bend.after);
    return is_noisy(sites, index) && greater(bend.before, bend.after) < MOST_SWING &&
           fabs(bend.curvature) > greater(RAILWAY_CURVATURE, SWING_SIGMAS * scatter);
}

void set_aside_zigzags(Track *track, const Sites *sites)
{
    const Site *items = sites->items;
    Zigzag zigzag = {0};
    double station = 0, bend_start = 0, last_hand = 0;
    size_t before = 0, at = leg_end(sites, before);
    for (size_t after = leg_end(sites, at); after < sites->count;
         before = at, at = after, after = leg_end(sites, at)) {
        Bend bend = bend_at(items[before].at, items[at].at, items[after].at);
        station += bend.before;
        if (station - zigzag.end > MOST_BETWEEN)
            close_zigzag(track, sites, &zigzag);
        double hand = is_tight(sites, at, bend) ? bend.turn : 0;
        bend_start = hand * last_hand > 0 ? bend_start : station;
        last_hand = hand;
        if (hand == 0)
            continue;
        if (station - bend_start + LEG > MOST_SWING) {
            /* What began as a swing is a curve. */
            zigzag.swings--;
            close_zigzag(track, sites, &zigzag);
            continue;
        }
        zigzag.first = zigzag.swings == 0 ? before : zigzag.first;
        zigzag.swings += zigzag.hand * hand <= 0;
        zigzag.hand = hand;
        zigzag.last = after;
        zigzag.end = station;
    }
    close_zigzag(track, sites, &zigzag);
}
