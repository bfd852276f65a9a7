#include "fit/drawn/drawn_error.h"

#include "survey/drawing/drawn_cleaning.h"
#include "survey/drawing/filling.h"

#define LARGEST_ERROR 0.3   /* m; the line then still passes within DRAWN_REACH of a vertex */
#define LARGEST_SMOOTH 0.12 /* m; a larger swing was seen by whoever drew it */
#define BELIEF_FREEDOM 2.0  /* spare vertices that the usual error weighs as */
#define SURE_FREEDOM 12.0   /* with so many the drawing speaks for itself */
/* m; the fewer the vertices, the more surely each was put there to show a bend. */
#define ERROR_PER_VERTEX 0.015
#define FEW_VERTICES 4          /* in such a way each vertex is there to show a bend */
#define FEW_VERTICES_ERROR 0.03 /* m; with it, a bend among them counts from a decimetre */
/* times the roughness, so that the first fit finds only what is plain */
#define FIRST_CAUTION 3.0
/* m; the first fit develops the polygon, which errs by this much */
#define LEAST_FIRST_ERROR 0.01
#define INSISTENCE 4.0F /* halves a vertex's error */

bool has_few_vertices(const Track *track)
{
    size_t vertices = 0;
    for (size_t i = 0; i < track->count; i++)
        vertices += !is_filled(track, i);
    return vertices <= FEW_VERTICES;
}

double first_vertex_error(const Track *track)
{
    if (has_few_vertices(track))
        return FEW_VERTICES_ERROR;
    double roughness = vertex_roughness(track);
    return isnan(roughness)
               ? USUAL_VERTEX_ERROR
               : clamp(FIRST_CAUTION * roughness, LEAST_FIRST_ERROR, USUAL_VERTEX_ERROR);
}

Noise believable_noise(Noise estimate, double freedom)
{
    double belief = BELIEF_FREEDOM * greater(1 - freedom / SURE_FREEDOM, 0);
    double squares = belief * square(USUAL_VERTEX_ERROR) + freedom * square(estimate.white);
    return belief > 0 ? (Noise){.white = sqrt(squares / (belief + freedom))} : estimate;
}

Noise following_noise(Noise noise, Samples *samples)
{
    size_t vertices = 0;
    for (size_t i = 0; i < samples->list.count; i++)
        vertices += sample_is_measured(&samples->list.items[i]);
    noise.white = lesser(noise.white, lesser(ERROR_PER_VERTEX * (double)vertices, LARGEST_ERROR));
    noise.wander = lesser(noise.wander, LARGEST_SMOOTH);
    noise.drift = lesser(noise.drift, LARGEST_SMOOTH);
    noise.drift_is_local = false;
    double most = LARGEST_ERROR / noise.white;
    if (noise.wander > 0)
        most = lesser(most, LARGEST_SMOOTH / noise.wander);
    for (size_t i = 0; i < samples->list.count; i++)
        samples->list.items[i].scale = lesser(samples->list.items[i].scale, most);
    return noise;
}

void weigh_filling(Track *track, double white)
{
    for (size_t i = 0; i < track->count; i++)
        if (is_filled(track, i))
            track->points[i].share = (float)square(white);
}

bool insist_on_missed(Track *track, const Foot *feet)
{
    bool missed = false;
    for (size_t i = 0; i < track->count; i++)
        if (track->points[i].status == POINT_USED && !is_filled(track, i) &&
            fabs(feet[i].offset) > DRAWN_REACH) {
            track->points[i].weight *= INSISTENCE;
            missed = true;
        }
    return missed;
}
