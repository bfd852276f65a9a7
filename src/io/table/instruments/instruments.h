/* The files of receivers and total stations, as tables with columns of our own naming. `start` is
 * the beginning of the file, from peek_file. */
#ifndef TA_IO_TABLE_INSTRUMENTS_INSTRUMENTS_H
#define TA_IO_TABLE_INSTRUMENTS_INSTRUMENTS_H

#include "io/table/table.h"

bool has_nmea_positions(const char *start);
bool nmea_table_open(Table *table, const char *path);

/* RTKLIB's .pos, and the same lines without a header, which Emlid calls LLH. */
bool is_solution_file(Context *context, const char *path);
bool solution_table_open(Table *table, const char *path);

bool is_gsi(const char *start);
bool gsi_table_open(Table *table, const char *path);

bool is_landxml(const char *start);
bool cgpoint_table_open(Table *table, const char *path);

#endif
