/* Files built into the library: styles, limit sets and the report's scripts. */
#ifndef TA_BASE_RESOURCES_H
#define TA_BASE_RESOURCES_H

typedef struct {
    const char *name; /* the file's own, such as "elements.qml" */
    const char *text;
} Resource;

/* Made by cmake/embed.cmake, and ended by one without a name. */
extern const Resource RESOURCES[];

/* NULL if there is none. */
const char *find_resource(const char *stem, const char *extension);

#endif
