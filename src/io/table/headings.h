/* Column headings as people write them, in English or Polish. */
#ifndef TA_IO_TABLE_HEADINGS_H
#define TA_IO_TABLE_HEADINGS_H

#include <stdbool.h>
#include <stddef.h>

/* A heading in lower case, without accents, punctuation or a unit. */
typedef struct {
    char key[64];
    char unit[16]; /* from "H [mm]", "H (mm)" or "h_mm" */
} Heading;

Heading heading_of_text(const char *text);

/* The position of a key among comma-separated keys, the likeliest first, or -1. */
int heading_rank(const char *keys, const char *key);

/* Whether a key contains any of the comma-separated parts. */
bool mentions(const char *key, const char *parts);

#endif
