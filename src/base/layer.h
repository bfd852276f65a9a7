/* What an output layer holds, and one row of it. */
#ifndef TA_BASE_LAYER_H
#define TA_BASE_LAYER_H

#include <stddef.h>

#define MAX_FIELDS 40  /* room for the widest layer, the elements */
#define CUT_MARK "..." /* ends a text that its format could not hold */

typedef enum { FIELD_REAL, FIELD_INTEGER, FIELD_TEXT } FieldType;
typedef enum {
    GEOMETRY_NONE,
    GEOMETRY_POINT,
    GEOMETRY_LINE,
    GEOMETRY_MEASURED_LINE,
    GEOMETRY_AREA
} GeometryKind;

typedef struct {
    const char *name;
    FieldType type;
    const char *unit; /* or NULL */
    const char *help;
} Field;

typedef struct {
    const char *name;
    GeometryKind geometry;
    const char *help;
    const Field *fields; /* ended by one without a name */
} Layer;

/* NaN and NULL are missing values. */
typedef union {
    double number;
    const char *text;
} Value;

#endif
