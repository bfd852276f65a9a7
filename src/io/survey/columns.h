/* Which column of a survey holds what. */
#ifndef TA_IO_SURVEY_COLUMNS_H
#define TA_IO_SURVEY_COLUMNS_H

#include "io/crs/infer_crs.h"
#include "io/table/table.h"

typedef enum {
    /* Text. */
    ROLE_NAME,
    ROLE_TIME,
    ROLE_CODE,
    ROLE_FIX,
    /* Numbers, in metres but for cant in mm and heading in degrees. */
    ROLE_HEIGHT,
    ROLE_ACCURACY,
    ROLE_WEIGHT,
    ROLE_CANT,
    ROLE_HEADING,
    ROLE_DISTANCE,
    /* Coordinates, in pairs. */
    ROLE_EASTING,
    ROLE_NORTHING,
    ROLE_LONGITUDE,
    ROLE_LATITUDE,
    ROLE_X,
    ROLE_Y,
    ROLE_COUNT
} Role;

#define TEXT_ROLES ROLE_HEIGHT
#define ATTRIBUTE_ROLES ROLE_EASTING

typedef struct {
    int of[ROLE_COUNT];
    double unit[ROLE_COUNT]; /* takes a column's values to the role's unit */
    int first, second;       /* the coordinates; NO_COLUMN where the geometry gives them */
    AxisNaming naming;
} Columns;

/* The keys of every heading that has a role. */
const char *survey_headings(Pool *pool);

/* `stated` is the text of --columns, or NULL; `crs` may be unknown. */
bool find_columns(const Table *table, const char *stated, Crs crs, Columns *columns);

#endif
