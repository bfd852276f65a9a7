/* Reads the entities of an ISO 10303-21 file. A value is a pointer into its text; NULL is a missing
 * one, and every function accepts it. */
#ifndef TA_IO_ALIGNMENT_IFC_STEP_FILE_H
#define TA_IO_ALIGNMENT_IFC_STEP_FILE_H

#include "base/context.h"
#include "base/number.h"

#include <stdint.h>

typedef struct Entity {
    uint64_t id;
    const char *type, *arguments;
    const struct Entity *link, *next; /* for the reader's own use */
} Entity;

typedef LIST(Entity) Entities; /* by id */

/* Changes the text, which must outlast the entities. */
bool step_index(Context *context, Pool *pool, char *text, Entities *entities);

bool entity_is(const Entity *entity, const char *type);
/* From 0. */
const char *entity_value(const Entity *entity, int index);
Entity *entity_at(const Entities *entities, const char *reference);

/* The items of a list. */
const char *step_first(const char *list);
const char *step_next(const char *item);

/* Also from within a type, such as IFCLENGTHMEASURE(1.); NaN if it is none. */
double step_number(const char *value);
/* An enumeration such as .LINE., given without its dots. */
bool step_is(const char *value, const char *name);
/* As UTF-8; empty if it is no string. */
const char *step_text(Pool *pool, const char *value);

/* For writing. */
void step_add_text(Text *text, const char *string);
NumberText step_real(double value);

#endif
