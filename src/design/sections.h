/* Speeds and conditions that change along a line. */
#ifndef TA_DESIGN_SECTIONS_H
#define TA_DESIGN_SECTIONS_H

#include "design/limits.h"
#include "geometry/alignment.h"

/* m by which a section may miss the joint that it is meant to end at, since kilometrage is written
 * to the centimetre. */
#define SECTION_SLACK 0.02

/* What holds throughout a range of stations: the highest speed, the lowest slow speed and the
 * strictest rules of the sections that reach into it, and of the traffic itself if they leave some
 * of it uncovered. The result has no sections, and lasts as long as those of `traffic`. */
Traffic traffic_over(const Traffic *traffic, double from, double to);

/* Where two speeds meet, a train has the lower one. */
Traffic traffic_at_joint(const Traffic *traffic, double station);

/* A range within which no section begins or ends. Start from {.to = the first station}. */
typedef struct {
    double from, to;
    Traffic traffic;
} TrafficPart;

/* Moves on; false at the station `end`. */
bool try_next_part(const Traffic *traffic, double end, TrafficPart *part);

/* A section as the user gives it, before it is placed on a track. */
typedef struct {
    const char *name;       /* of its row, for messages */
    const char *track;      /* NULL for every track */
    double ends[2];         /* in either order; NaN for that end of the track */
    bool is_kilometrage[2]; /* it counts after the station equations; else it is a station */
    const char *conditions; /* all that hold there, separated by commas */
    const LimitSet *set;
    double speed, slow_speed;
    bool is_slow_speed_given;
} StatedSection;

typedef LIST(StatedSection) StatedSections;

bool is_for_track(const StatedSection *stated, const Alignment *alignment);

/* Finds its stations, within the alignment; `to` is not above `from` if it lies beyond an end. It
 * fails on a kilometrage that the line skips or has twice. */
bool place_section(Context *context, const StatedSection *stated, const Alignment *alignment,
                   TrafficSection *section);

#endif
