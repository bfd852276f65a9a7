/* Numbers and kilometrage as people type and read them, the same under every locale. */
#ifndef TA_BASE_NUMBER_H
#define TA_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* A whole string as a finite number. Takes a decimal point or comma, a typographic minus, and
 * thousands grouped by spaces, apostrophes or the sign that is not the decimal one. */
bool parse_number(const char *text, double *value);

/* The point or comma that parse_number takes for the decimal sign, or 0. */
char decimal_sign_of(const char *text);

/* The point or comma of a text such as 1.700, where it may as well group thousands; or 0. */
char ambiguous_sign(const char *text);

/* Whether the text, such as 1,700, reads differently in English and in Polish. */
bool comma_is_ambiguous(const char *text);

/* Metres, or kilometrage such as "12+345,67" and "km -0+120". */
bool parse_station(const char *text, double *value);

typedef struct {
    char text[40];
} NumberText;

/* "12+345.67" */
NumberText chainage_text(double station);

/* The fewest digits that read back as the same double. */
NumberText exact_number(double value);

/* Rounded to `decimals`, without trailing zeros. */
NumberText short_number(double value, int decimals);

#endif
