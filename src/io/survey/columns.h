/* The roles that the columns of a survey can have. */
#ifndef TA_IO_SURVEY_COLUMNS_H
#define TA_IO_SURVEY_COLUMNS_H

#include "io/crs/infer_crs.h"
#include "io/survey/fix_kinds.h"
#include "io/table/column.h"
#include "io/table/degrees.h"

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

/* Of a column that names the unit of the coordinates. */
#define KEYS_UNIT "linearunits,linearunit,distanceunits,coordinateunits,units,unit"

#define TEXT_ROLES ROLE_HEIGHT
#define ATTRIBUTE_ROLES ROLE_EASTING

/* Two columns that place a point. */
typedef struct {
    int first, second; /* as east and north, unless `naming` leaves that open */
    AxisNaming naming;
    bool is_in_degrees; /* so a cell may spell minutes and seconds */
    Packing packing;
    const Unit *units[2]; /* that the headings name, or NULL */
    double scales[2];     /* to the unit of the CRS */
} CoordinatePair;

typedef struct {
    int of[ROLE_COUNT];
    bool is_stated[ROLE_COUNT]; /* by --columns */
    double unit[ROLE_COUNT];    /* takes an attribute's values to the role's unit */
    /* Where the accuracy is given by axis, the other one's column. */
    int cross_accuracy;
    double cross_unit;
    FixNumbering numbering;
    bool is_guessed;     /* the coordinates have no headings, and the user has named none */
    CoordinatePair pair; /* its columns are NO_COLUMN where the geometry gives the place */
} Columns;

/* Empty past the end of the row. */
static inline const char *preview_text(const Table *table, size_t row, int column)
{
    Cells cells = table->preview.items[row];
    return (size_t)column < cells.count ? cells.items[column] : "";
}

#endif
