#include "io/table/instruments/own_columns.h"

bool set_own_columns(Table *table, const OwnColumn *columns, size_t count)
{
    /* --where tells numbers from text by the preview. */
    Cells example = {0};
    for (size_t i = 0; i < count; i++)
        (void)(LIST_PUSH(table->pool, table->names, columns[i].name) &&
               LIST_PUSH(table->pool, table->cells, "") &&
               LIST_PUSH(table->pool, example, columns[i].is_number ? "1" : "text"));
    (void)LIST_PUSH(table->pool, table->preview, example);
    table->has_header = table->has_own_columns = true;
    return !table->pool->failed || FAIL_MEMORY(table->context);
}

bool set_column_unit(Table *table, int column, const char *unit)
{
    while (table->units.count <= (size_t)column)
        if (!LIST_PUSH(table->pool, table->units, ""))
            return FAIL_MEMORY(table->context);
    table->units.items[column] = unit;
    return true;
}

void set_number_cell(Table *table, int column, double value, int decimals, NumberText *store)
{
    *store = isfinite(value) ? short_number(value, decimals) : (NumberText){""};
    table->cells.items[column] = store->text;
}

enum { TIME, LATITUDE, LONGITUDE, HEIGHT, FIX, ACCURACY, SATELLITES };

bool set_receiver_columns(Table *table)
{
    static const OwnColumn COLUMNS[] = {[TIME] = {"time", false},
                                        [LATITUDE] = {"latitude", true},
                                        [LONGITUDE] = {"longitude", true},
                                        [HEIGHT] = {"height", true},
                                        [FIX] = {"fix", false},
                                        [ACCURACY] = {"accuracy", true},
                                        [SATELLITES] = {"satellites", true}};
    return set_own_columns(table, COLUMNS, COUNT_OF(COLUMNS));
}

void set_receiver_cells(Table *table, ReceiverFix fix, ReceiverTexts *store)
{
    table->cells.items[TIME] = fix.time;
    table->cells.items[FIX] = fix.fix;
    set_number_cell(table, LATITUDE, fix.latitude, 12, &store->latitude);
    set_number_cell(table, LONGITUDE, fix.longitude, 12, &store->longitude);
    set_number_cell(table, HEIGHT, fix.height, 4, &store->height);
    set_number_cell(table, ACCURACY, fix.accuracy, 5, &store->accuracy);
    set_number_cell(table, SATELLITES, fix.satellites, 0, &store->satellites);
}
