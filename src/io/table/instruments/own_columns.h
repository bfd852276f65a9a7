/* A table whose reader names the columns and fills the cells itself. */
#ifndef TA_IO_TABLE_INSTRUMENTS_OWN_COLUMNS_H
#define TA_IO_TABLE_INSTRUMENTS_OWN_COLUMNS_H

#include "io/table/table.h"

typedef struct {
    const char *name;
    bool is_number;
} OwnColumn;

bool set_own_columns(Table *table, const OwnColumn *columns, size_t count);
/* As a heading would spell it; empty for none. */
bool set_column_unit(Table *table, int column, const char *unit);

/* The cell is empty for NaN. `store` holds its text. */
void set_number_cell(Table *table, int column, double value, int decimals, NumberText *store);

/* What a satellite receiver says of one moment. NaN or empty where it says nothing. */
typedef struct {
    const char *time, *fix;
    double latitude, longitude, height;
    double accuracy; /* m: the root mean square of the northing's and the easting's sigma */
    double satellites;
} ReceiverFix;

typedef struct {
    NumberText latitude, longitude, height, accuracy, satellites;
} ReceiverTexts;

bool set_receiver_columns(Table *table);
void set_receiver_cells(Table *table, ReceiverFix fix, ReceiverTexts *store);

#endif
