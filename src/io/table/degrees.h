/* Latitudes and longitudes as people and instruments spell them. */
#ifndef TA_IO_TABLE_DEGREES_H
#define TA_IO_TABLE_DEGREES_H

#include <stdbool.h>

/* How a single number holds an angle. */
typedef enum {
    PACKING_NONE,
    PACKING_DDMM,   /* 5220.00696 is 52 degrees 20.00696 minutes, as in NMEA */
    PACKING_DD_MMSS /* 52.200041777 is 52 degrees 20 minutes 0.41777 seconds */
} Packing;

typedef struct {
    double value; /* negative to the south and west */
    double step;  /* that its last digit stands for */
    char axis;    /* 'N' or 'E' if a letter names the hemisphere; otherwise 0 */
    int parts;    /* numbers: 1 for degrees alone, up to 3 with minutes and seconds */
} Degrees;

/* Takes 52.3334, 52.3334N, N52 20.007, 52d20m00.42s, -52:20:00,42, 52-20-00.42 S and the like, with
 * the signs of degrees, minutes and seconds in their typographic forms too. */
bool parse_degrees(const char *text, Packing packing, Degrees *degrees);

/* Whether text that is no plain number can only be a surveyed latitude or longitude. */
bool is_spelt_as_angle(const char *text);

#endif
