/* The units that a heading may name, for every kind of table. */
#ifndef TA_IO_TABLE_UNITS_H
#define TA_IO_TABLE_UNITS_H

/* What a column holds, and the unit that its cells are converted to. */
typedef enum {
    MEASURE_NONE,    /* text, or a number whose unit is the reader's business */
    MEASURE_LENGTH,  /* m; also coordinates, heights and radii */
    MEASURE_STATION, /* m */
    MEASURE_CANT,    /* mm */
    MEASURE_ANGLE,   /* degrees */
    MEASURE_SPEED,   /* km/h */
    MEASURE_TIME,    /* s */
} Measure;

typedef struct {
    const char *name;      /* as messages show it */
    const char *spellings; /* comma-separated, in the form of Heading.unit */
    Measure measure;       /* MEASURE_LENGTH also for stations and cants */
    double size;           /* in that measure's unit */
} Unit;

/* NULL if the spelling is not known. */
const Unit *unit_spelt(const char *spelling);

/* What turns a number in `unit` into the measure's own unit; NaN if the two do not fit. */
double unit_factor(const Unit *unit, Measure measure);

/* For messages: the units that fit, such as "deg, gon or rad". */
const char *units_of(Measure measure);

#endif
