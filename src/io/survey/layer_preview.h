/* The first rows of an OGR layer as text, so that its columns are judged as a text table's are. */
#ifndef TA_IO_SURVEY_LAYER_PREVIEW_H
#define TA_IO_SURVEY_LAYER_PREVIEW_H

#include "io/table/table.h"

/* Call it before the first row is read. It does nothing to a drawing or to other tables. */
bool preview_layer(Table *table);

#endif
