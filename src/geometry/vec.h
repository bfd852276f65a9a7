/* Points and directions in the plane. A heading is in radians, anticlockwise from grid east. */
#ifndef TA_GEOMETRY_VEC_H
#define TA_GEOMETRY_VEC_H

#include "base/scalar.h"

typedef struct {
    double east, north;
} Vec;

static inline Vec vec_add(Vec a, Vec b)
{
    return (Vec){a.east + b.east, a.north + b.north};
}
static inline Vec vec_sub(Vec a, Vec b)
{
    return (Vec){a.east - b.east, a.north - b.north};
}
static inline Vec vec_scale(Vec a, double factor)
{
    return (Vec){a.east * factor, a.north * factor};
}
/* from + distance * direction */
static inline Vec vec_step(Vec from, Vec direction, double distance)
{
    return vec_add(from, vec_scale(direction, distance));
}
static inline double vec_dot(Vec a, Vec b)
{
    return a.east * b.east + a.north * b.north;
}
/* Positive where b points to the left of a. */
static inline double vec_cross(Vec a, Vec b)
{
    return a.east * b.north - a.north * b.east;
}
static inline double vec_length(Vec a)
{
    return sqrt(vec_dot(a, a));
}
static inline double vec_distance(Vec a, Vec b)
{
    return vec_length(vec_sub(a, b));
}
static inline Vec vec_swapped(Vec a)
{
    return (Vec){a.north, a.east};
}
static inline Vec vec_left(Vec a)
{
    return (Vec){-a.north, a.east};
}
static inline Vec vec_from_heading(double heading)
{
    return (Vec){cos(heading), sin(heading)};
}
static inline double vec_heading(Vec a)
{
    return atan2(a.north, a.east);
}
/* atan2, quicker at the small angles of a track: to 1/16 rad the series is right to 1e-18. */
static inline double angle_of(double across, double along)
{
    if (!(16 * fabs(across) < along))
        return atan2(across, along);
    double t = across / along, u = t * t;
    return t + t * u *
                   (-1.0 / 3 +
                    u * (1.0 / 5 + u * (-1.0 / 7 + u * (1.0 / 9 + u * (-1.0 / 11 + u / 13)))));
}
/* The angle from a to b, positive to the left. */
static inline double vec_turn(Vec a, Vec b)
{
    return angle_of(vec_cross(a, b), vec_dot(a, b));
}

/* Grid east for the zero vector. */
static inline Vec vec_unit(Vec a)
{
    double length = vec_length(a);
    return length > 0 ? vec_scale(a, 1 / length) : (Vec){1, 0};
}

/* The complex product: turns `a` by the heading of a unit vector `by`. */
static inline Vec vec_rotate(Vec a, Vec by)
{
    return (Vec){a.east * by.east - a.north * by.north, a.east * by.north + a.north * by.east};
}

/* `a` as (along, left) of a unit direction. */
static inline Vec vec_in_frame(Vec a, Vec direction)
{
    return (Vec){vec_dot(direction, a), vec_cross(direction, a)};
}

static inline double wrap_angle(double angle)
{
    return remainder(angle, 2 * PI);
}

/* Degrees clockwise from north, from 0 up to 360. */
static inline double azimuth_of(double heading)
{
    double azimuth = fmod(90 - heading / DEGREE, 360);
    azimuth += azimuth < 0 ? 360 : 0;
    return azimuth >= 360 ? 0 : azimuth;
}

static inline double heading_of(double azimuth)
{
    return (90 - azimuth) * DEGREE;
}

#endif
