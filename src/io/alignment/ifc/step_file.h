/* Reads the entities of an ISO 10303-21 file. A value is a pointer into its text; NULL is a missing
 * one, and every function accepts it. */
#ifndef TA_IO_ALIGNMENT_IFC_STEP_FILE_H
#define TA_IO_ALIGNMENT_IFC_STEP_FILE_H

#include "base/context.h"
#include "base/number.h"

#include <stdint.h>

typedef struct {
    uint64_t id;
    const char *type, *arguments;
} Entity;

typedef LIST(Entity) Entities; /* by id */

/* Changes the text, which must outlast the entities. */
bool step_index(Context *context, Pool *pool, char *text, Entities *entities);

bool entity_is(const Entity *entity, const char *type);
/* From 0. */
const char *entity_value(const Entity *entity, int index);
Entity *entity_at(const Entities *entities, const char *reference);
/* The one that an attribute refers to. */
const Entity *entity_in(const Entities *entities, const Entity *entity, int index);
const Entity *first_entity(const Entities *entities, const char *type);

/* The items of a list. */
const char *step_first(const char *list);
const char *step_next(const char *item);

/* Also from within a type, such as IFCLENGTHMEASURE(1.); NaN if it is none. */
double step_number(const char *value);
/* An enumeration such as .LINE., given without its dots; likewise also from within a type. */
bool step_is(const char *value, const char *name);
/* Whether it is there, and is neither $ nor *. */
bool step_is_given(const char *value);
/* For messages: how many characters a simple value has, up to `most`. */
int step_length(const char *value, int most);
/* Whether it is this plain string, in any case. */
bool step_text_is(const char *value, const char *text);
/* Without a type around it, such as IFCLABEL; never NULL. */
const char *step_bare(const char *value);

/* For writing. */
NumberText step_real(double value);

#endif
