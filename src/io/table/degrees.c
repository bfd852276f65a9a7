#include "io/table/degrees.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

#define FINEST_CLOCK 0.0005 /* s */
#define COARSEST_ANGLE 1e-5 /* degrees, or a metre; 12N and 3-1 are names of points */
#define MAX_DECIMALS 12 /* that count; with three whole digits they still fit a double exactly */

static const char *const BLANKS[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", NULL};
static const char *const MINUS_SIGNS[] = {"-", "\xE2\x88\x92", "\xE2\x80\x93", NULL};
static const char *const SEPARATORS[] = {":", "-", "_", NULL};
/* The sign proper, then what keyboards and word processors put in its place. */
static const char *const DEGREE_MARKS[] = {"\xC2\xB0", "\xC2\xBA", "\xCB\x9A", "deg", "d",
                                           "D",        "*",        "^",        NULL};
static const char *const MINUTE_MARKS[] = {
    "\xE2\x80\xB2", "'", "\xE2\x80\x99", "\xE2\x80\x98", "\xC2\xB4", "`", "m", "M", NULL};
static const char *const SECOND_MARKS[] = {"\xE2\x80\xB3",
                                           "\"",
                                           "\xE2\x80\x9D",
                                           "\xE2\x80\x9C",
                                           "''",
                                           "\xE2\x80\xB2\xE2\x80\xB2",
                                           "\xE2\x80\x99\xE2\x80\x99",
                                           "\xC2\xB4\xC2\xB4",
                                           NULL};

static bool try_skip(const char **cursor, const char *const *marks)
{
    for (; *marks; marks++)
        if (**cursor == **marks && starts_with(*cursor, *marks)) {
            *cursor += strlen(*marks);
            return true;
        }
    return false;
}

static void skip_blanks(const char **cursor)
{
    while (try_skip(cursor, BLANKS))
        continue;
}

/* The letter in lower case, or 0. */
static char take_hemisphere(const char **cursor)
{
    skip_blanks(cursor);
    char letter = ascii_lower(**cursor);
    if (!letter || !strchr("nsew", letter))
        return 0;
    ++*cursor;
    skip_blanks(cursor);
    return letter;
}

/* An unsigned number as `digits` over `scale`. */
typedef struct {
    double digits, scale;
} Decimal;

static Decimal take_decimal(const char **cursor)
{
    Decimal number = {0, 1};
    const char *c = *cursor;
    for (; is_digit(*c); c++)
        number.digits = 10 * number.digits + (*c - '0');
    if ((*c == '.' || *c == ',') && is_digit(c[1]))
        for (int decimals = 0; is_digit(*++c); decimals++)
            if (decimals < MAX_DECIMALS)
                number = (Decimal){10 * number.digits + (*c - '0'), 10 * number.scale};
    *cursor = c;
    return number;
}

/* Up to three numbers with their marks; returns how many. */
static int take_parts(const char **cursor, Decimal parts[3])
{
    static const char *const *const MARKS[] = {DEGREE_MARKS, MINUTE_MARKS, SECOND_MARKS};
    int count = 0;
    bool has_letters = false;
    while (count < 3 && is_digit(**cursor) && (count == 0 || parts[count - 1].scale == 1)) {
        parts[count] = take_decimal(cursor);
        skip_blanks(cursor);
        has_letters |= count == 1 && ascii_lower(**cursor) == 'm';
        /* After 20m, the s of 00.4s is no south. */
        if (count == 2 && has_letters && ascii_lower(**cursor) == 's')
            ++*cursor;
        else if (!try_skip(cursor, MARKS[count]) && **cursor && is_digit((*cursor)[1]))
            (void)try_skip(cursor, SEPARATORS);
        skip_blanks(cursor);
        count++;
    }
    return count;
}

/* Splits one number into its parts; returns how many. */
static int unpack(Packing packing, Decimal parts[3])
{
    Decimal all = parts[0];
    if (packing == PACKING_DDMM) {
        parts[0] = (Decimal){floor(all.digits / (100 * all.scale)), 1};
        parts[1] = (Decimal){fmod(all.digits, 100 * all.scale), all.scale};
        return 2;
    }
    while (all.scale < 1e4)
        all = (Decimal){10 * all.digits, 10 * all.scale};
    parts[0] = (Decimal){floor(all.digits / all.scale), 1};
    parts[1] = (Decimal){floor(fmod(all.digits, all.scale) / (all.scale / 100)), 1};
    parts[2] = (Decimal){fmod(all.digits, all.scale / 100), all.scale / 1e4};
    return 3;
}

bool parse_degrees(const char *text, Packing packing, Degrees *degrees)
{
    char side = take_hemisphere(&text);
    bool is_negative = try_skip(&text, MINUS_SIGNS);
    text += !is_negative && *text == '+';
    skip_blanks(&text);
    Decimal parts[3];
    int count = take_parts(&text, parts);
    if (!side)
        side = take_hemisphere(&text);
    /* A minus beside a letter may repeat it or reverse it. */
    if (*text || count == 0 || (is_negative && side))
        return false;
    *degrees = (Degrees){.axis = (char)(!side                ? 0
                                        : strchr("ns", side) ? 'N'
                                                             : 'E'),
                         .parts = count};
    if (count == 1 && packing != PACKING_NONE)
        count = unpack(packing, parts);
    for (int i = 0, per_degree = 1; i < count; i++, per_degree *= 60) {
        double value = parts[i].digits / parts[i].scale;
        /* Rounding may leave the last part at 60. */
        if (i > 0 && (value > 60 || (value == 60 && i + 1 < count)))
            return false;
        degrees->value += value / per_degree;
        degrees->step = 1 / (parts[i].scale * per_degree);
    }
    degrees->value *= is_negative || side == 's' || side == 'w' ? -1 : 1;
    return isfinite(degrees->value);
}

/* A clock reads as an angle too, but counts no finer than milliseconds. */
bool is_spelt_as_angle(const char *text)
{
    Degrees angle;
    double value = 0;
    if (!parse_degrees(text, PACKING_NONE, &angle) || parse_number(text, &value))
        return false;
    bool is_like_clock = !text[strspn(text, "0123456789:.,")];
    return angle.step < (is_like_clock ? FINEST_CLOCK / 3600 : COARSEST_ANGLE);
}
