/* Point lists parted by spaces, in which a name may have spaces too, or be missing. */
#ifndef TA_IO_TABLE_SPACED_NAMES_H
#define TA_IO_TABLE_SPACED_NAMES_H

#include "io/table/table.h"

/* Where most rows have their coordinates, and how those look. {0} moves nothing. */
typedef struct {
    bool is_known;
    size_t first;      /* the column of the first of the two */
    size_t least_run;  /* of numbers from there on, such as three with a height */
    size_t digits[2];  /* before the decimal sign */
    bool has_decimals; /* in every row */
} UsualRow;

UsualRow find_usual_row(const Cells *rows, size_t count);

/* Brings the coordinates of a row that split_cells made into their usual columns, by joining the
 * words of its name or by giving it an empty one. False if it has words where the others have no
 * name. The pool records a want of memory. */
bool try_align_row(Pool *pool, const UsualRow *usual, Cells *cells);

#endif
