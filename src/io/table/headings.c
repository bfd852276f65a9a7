#include "io/table/headings.h"

#include "base/text.h"

#include <string.h>

/* The plain letter or digit for a character, or 0. */
static char plain_letter(unsigned code)
{
    static const unsigned POLISH[] = {0x104, 0x106, 0x118, 0x141, 0x143, 0xD3, 0x15A, 0x179, 0x17B};
    if (code < 0x80) {
        char letter = ascii_lower((char)code);
        return (char)(is_digit(letter) || (letter >= 'a' && letter <= 'z') ? letter : 0);
    }
    for (size_t i = 0; i < COUNT_OF(POLISH); i++)
        if (code == POLISH[i] || code == POLISH[i] + (POLISH[i] == 0xD3 ? 0x20 : 1))
            return "acelnoszz"[i];
    return 0;
}

Heading heading_of_text(const char *text)
{
    Heading heading = {"", ""};
    size_t key = 0, unit = 0, last_word = 0;
    bool bracketed = false, broken = false;
    while (*text) {
        unsigned code = next_code_point(&text);
        char letter = plain_letter(code);
        bracketed |= code == '[' || code == '(';
        if (letter && bracketed && unit + 1 < sizeof heading.unit) {
            heading.unit[unit++] = letter;
        } else if (letter && !bracketed && key + 1 < sizeof heading.key) {
            last_word = broken ? key : last_word;
            heading.key[key++] = letter;
        }
        broken = !letter;
    }
    if (!unit && last_word && word_in("m,mm,cm,km,deg,gon,grad,rad,s", heading.key + last_word)) {
        memcpy(heading.unit, heading.key + last_word, key - last_word);
        heading.key[last_word] = '\0';
    }
    return heading;
}

int heading_rank(const char *keys, const char *key)
{
    char item[64];
    for (int rank = 0; next_item(&keys, ',', item, sizeof item); rank++)
        if (*key && strcmp(item, key) == 0)
            return rank;
    return -1;
}

bool mentions(const char *key, const char *parts)
{
    char part[24];
    while (next_item(&parts, ',', part, sizeof part))
        if (strstr(key, part))
            return true;
    return false;
}
