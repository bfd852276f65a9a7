#include "base/number.h"

#include "base/text.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define EXACT_DIGITS 15 /* so many always fit a double's 53 bits */
#define MAX_DIGITS 40   /* over twice what a double holds */

static const double POWERS[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

static const char *const MINUS[] = {"-", "\xE2\x88\x92", "\xE2\x80\x93", NULL};

/* The common case, "-123.456", for which one division rounds correctly. */
static bool parse_plain(const char *text, double *value)
{
    const char *c = text + (*text == '-');
    uint64_t mantissa = 0;
    int digits = 0, decimals = 0;
    for (; is_digit(*c) && digits <= EXACT_DIGITS; c++, digits++)
        mantissa = mantissa * 10 + (uint64_t)(*c - '0');
    if (*c == '.')
        for (c++; is_digit(*c) && digits <= EXACT_DIGITS; c++, digits++, decimals++)
            mantissa = mantissa * 10 + (uint64_t)(*c - '0');
    if (*c || digits == 0 || digits > EXACT_DIGITS)
        return false;
    *value = (*text == '-' ? -1.0 : 1.0) * (double)mantissa / POWERS[decimals];
    return true;
}

static size_t prefix_length(const char *text, const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        if (strncmp(text, *prefixes, strlen(*prefixes)) == 0)
            return strlen(*prefixes);
    return 0;
}

static const char *skip_spaces(const char *text)
{
    static const char *const SPACES[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\xAF", NULL};
    for (size_t length = 0; (length = prefix_length(text, SPACES));)
        text += length;
    return text;
}

static const char *skip_sign(const char *text)
{
    return text + (*text == '+' ? 1 : prefix_length(text, MINUS));
}

/* The decimal sign is the last point or comma, unless that sign occurs more than once. */
static const char *find_decimal_sign(const char *text)
{
    const char *last = NULL;
    for (const char *c = text; *c; c++)
        if (*c == '.' || *c == ',')
            last = c;
    return last && strchr(text, *last) == last ? last : NULL;
}

/* The length of a thousands separator that exactly three digits follow, or 0. */
static size_t group_separator(const char *text)
{
    static const char *const SEPARATORS[] = {
        " ", "\xC2\xA0", "\xE2\x80\xAF", "'", "\xE2\x80\x99", ",", ".", NULL};
    size_t length = prefix_length(text, SEPARATORS);
    return length && strspn(text + length, "0123456789") == 3 ? length : 0;
}

static const char *parse_exponent(const char *c, long *exponent)
{
    if ((*c != 'e' && *c != 'E') || !is_digit(c[1 + (c[1] == '-' || c[1] == '+')]))
        return c;
    char *end = NULL;
    long power = strtol(c + 1, &end, 10);
    *exponent += power > 9999 ? 9999 : power < -9999 ? -9999 : power;
    return end;
}

bool parse_number(const char *text, double *value)
{
    if (parse_plain(text, value))
        return true;
    const char *c = skip_spaces(text);
    bool minus = prefix_length(c, MINUS) > 0;
    c = skip_sign(c);
    const char *decimal_sign = find_decimal_sign(c);

    /* strtod gets digits and an exponent only, which no locale reads differently. */
    char digits[MAX_DIGITS + 32];
    size_t count = 0, group = 0;
    long exponent = 0;
    for (bool fraction = false;; c++) {
        if (c == decimal_sign) {
            fraction = true;
            continue;
        }
        size_t separator = !fraction && group && group <= 3 ? group_separator(c) : 0;
        c += separator;
        if (!is_digit(*c))
            break;
        group = separator ? 1 : group + 1;
        if (count < MAX_DIGITS) {
            digits[count++] = *c;
            exponent -= fraction;
        } else if (!fraction)
            return false;
    }
    if (count == 0 || *skip_spaces(parse_exponent(c, &exponent)))
        return false;
    format_into(digits + count, sizeof digits - count, "e%d", (int)exponent);
    double magnitude = strtod(digits, NULL);
    if (!isfinite(magnitude))
        return false;
    *value = minus ? -magnitude : magnitude;
    return true;
}

char decimal_sign_of(const char *text)
{
    const char *sign = find_decimal_sign(text);
    return (char)(sign ? *sign : '\0');
}

char ambiguous_sign(const char *text)
{
    text = skip_sign(skip_spaces(text));
    size_t whole = strspn(text, "0123456789");
    bool is_ambiguous =
        whole >= 1 && whole <= 3 && *text != '0' && (text[whole] == ',' || text[whole] == '.') &&
        strspn(text + whole + 1, "0123456789") == 3 && !*skip_spaces(text + whole + 4);
    return (char)(is_ambiguous ? text[whole] : '\0');
}

bool comma_is_ambiguous(const char *text)
{
    return ambiguous_sign(text) == ',';
}

bool parse_station(const char *text, double *value)
{
    text = skip_spaces(text);
    bool in_kilometres = ascii_lower(text[0]) == 'k' && ascii_lower(text[1]) == 'm';
    text = skip_spaces(text + (in_kilometres ? 2 : 0));
    double kilometres = 0, metres = 0;
    if (parse_number(text, &metres)) {
        *value = in_kilometres ? 1000 * metres : metres;
        return true;
    }
    char whole[32];
    const char *rest = text;
    if (!next_item(&rest, '+', whole, sizeof whole) || !rest || !parse_number(whole, &kilometres) ||
        !parse_number(rest, &metres))
        return false;
    if (kilometres != floor(kilometres) || metres < 0 || metres >= 1000)
        return false;
    *value = copysign(fabs(kilometres) * 1000 + metres, kilometres);
    return true;
}

NumberText chainage_text(double station)
{
    NumberText result;
    double centimetres = round(fabs(station) * 100);
    format_into(result.text, sizeof result.text, "%s%.0f+%06.2f",
                station < 0 && centimetres > 0 ? "-" : "", floor(centimetres / 1e5),
                fmod(centimetres, 1e5) / 100);
    return result;
}

NumberText exact_number(double value)
{
    NumberText result;
    double read = 0;
    for (int digits = 15; digits <= 17; digits++) {
        format_into(result.text, sizeof result.text, "%.*g", digits, value);
        if (parse_number(result.text, &read) && read == value)
            break;
    }
    return result;
}

NumberText short_number(double value, int decimals)
{
    double scaled = round(fabs(value) * POWERS[decimals]);
    if (!(scaled < 9e15))
        return exact_number(value);
    uint64_t units = (uint64_t)scaled;
    for (; decimals > 0 && units % 10 == 0; decimals--)
        units /= 10;
    char reversed[24];
    int count = 0;
    for (; units || count <= decimals; units /= 10)
        reversed[count++] = (char)('0' + units % 10);

    NumberText result;
    char *c = result.text;
    if (value < 0 && scaled > 0)
        *c++ = '-';
    while (count > 0) {
        if (count == decimals)
            *c++ = '.';
        *c++ = reversed[--count];
    }
    *c = '\0';
    return result;
}
