/* Which column of a survey holds what, by its heading or by the user's word. */
#ifndef TA_IO_SURVEY_COLUMN_ROLES_H
#define TA_IO_SURVEY_COLUMN_ROLES_H

#include "io/survey/columns.h"

/* The keys of every heading that has a role. */
const char *survey_headings(Pool *pool);

/* All but the pair of coordinates and the units. `stated` is the text of --columns, or NULL. */
bool find_roles(const Table *table, const char *stated, Columns *columns);

#endif
