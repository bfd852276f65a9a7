#include "io/alignment/ifc/step_text.h"

#include "io/alignment/code_page.h"
#include "io/alignment/ifc/step_file.h"

#include <string.h>

static bool read_hex(const char **cursor, int digits, unsigned *code)
{
    static const char DIGITS[] = "0123456789abcdef";
    *code = 0;
    for (int i = 0; i < digits; i++) {
        const char *digit = (*cursor)[i] ? strchr(DIGITS, ascii_lower((*cursor)[i])) : NULL;
        TRY(digit);
        *code = *code << 4 | (unsigned)(digit - DIGITS);
    }
    *cursor += digits;
    return true;
}

/* From the upper half of a part of ISO 8859. */
static void add_upper_half(Text *text, int part, char lower)
{
    char page[16];
    format_into(page, sizeof page, "ISO-8859-%d", part);
    text_add_code_point(text, character_in_page(page, 0x80 | (unsigned char)lower));
}

/* Returns what follows the escape. `part` is that of ISO 8859 which the string has chosen. */
static const char *add_escape(Text *text, const char *cursor, int *part)
{
    int digits = starts_with(cursor, "\\X2\\")   ? 4
                 : starts_with(cursor, "\\X4\\") ? 8
                 : starts_with(cursor, "\\X\\")  ? 2
                                                 : 0;
    unsigned code = 0, low = 0;
    if (cursor[1] == 'P' && cursor[2] >= 'A' && cursor[2] <= 'I' && cursor[3] == '\\') {
        *part = cursor[2] - 'A' + 1;
        return cursor + 4;
    }
    if (starts_with(cursor, "\\S\\") && cursor[3] >= ' ' && cursor[3] <= '~' &&
        (cursor[3] != '\'' || cursor[4] == '\'')) {
        add_upper_half(text, *part, cursor[3]);
        return cursor + 4 + (cursor[3] == '\'');
    }
    if (!digits) {
        text_add(text, "\\");
        return cursor + 1 + (cursor[1] == '\\');
    }
    cursor += digits == 2 ? 3 : 4;
    for (bool more = true; more && read_hex(&cursor, digits, &code); more = digits > 2) {
        if (code >> 10 == 0x36 && read_hex(&cursor, 4, &low))
            code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        text_add_code_point(text,
                            code == 0 || code > 0x10FFFF || code >> 11 == 0x1B ? 0xFFFD : code);
    }
    return cursor + (starts_with(cursor, "\\X0\\") ? 4 : 0);
}

const char *step_text(Pool *pool, const char *value)
{
    Text text = {.pool = pool};
    int part = 1;
    value = step_bare(value);
    if (*value++ != '\'')
        return "";
    while (*value && (*value != '\'' || *++value == '\''))
        if (*value == '\\')
            value = add_escape(&text, value, &part);
        else
            text_add_bytes(&text, value++, 1);
    return text_string(&text);
}

void step_add_text(Text *text, const char *string)
{
    text_add(text, "'");
    while (*string) {
        unsigned code = next_code_point(&string);
        if (code == '\'' || code == '\\')
            text_format(text, "%c%c", code, code);
        else if (code >= ' ' && code <= '~')
            text_format(text, "%c", code);
        else
            text_format(text, code > 0xFFFF ? "\\X4\\%08X\\X0\\" : "\\X2\\%04X\\X0\\", code);
    }
    text_add(text, "'");
}
