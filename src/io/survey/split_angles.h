/* Latitudes and longitudes that spread over several cells, as 52 20 00.41777 N does in a list that
 * blanks separate. */
#ifndef TA_IO_SURVEY_SPLIT_ANGLES_H
#define TA_IO_SURVEY_SPLIT_ANGLES_H

#include "io/table/table.h"

/* If the table has such a pair, makes one column of each angle, in the preview and in every row. */
bool join_split_angles(Table *table);

#endif
