#include "io/table/lines.h"

#include "io/gdal_session.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <string.h>

#define BLOCK_BYTES 65536 /* of one read; larger ones are no quicker */

static void close_file(void *file)
{
    (void)VSIFCloseL(file);
}

static unsigned code_unit(const unsigned char *bytes, int wide)
{
    return wide == 1 ? bytes[0] | (unsigned)bytes[1] << 8 : (unsigned)bytes[0] << 8 | bytes[1];
}

static bool is_surrogate(unsigned unit, unsigned first)
{
    return (unit & 0xFC00) == first;
}

static void add_utf16(Text *text, const unsigned char *bytes, size_t count, int wide)
{
    for (size_t i = 0; i + 1 < count; i += 2) {
        unsigned code = code_unit(bytes + i, wide);
        if (is_surrogate(code, 0xD800) && i + 3 < count &&
            is_surrogate(code_unit(bytes + i + 2, wide), 0xDC00)) {
            i += 2;
            code = 0x10000 + ((code & 0x3FF) << 10 | (code_unit(bytes + i, wide) & 0x3FF));
        }
        text_add_code_point(text, code);
    }
}

static int detect_utf16(const unsigned char *bytes, size_t count)
{
    if (count < 4)
        return 0;
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]))
        return 1;
    return (bytes[0] == 0xFE && bytes[1] == 0xFF) ||
                   (!bytes[0] && bytes[1] && !bytes[2] && bytes[3])
               ? 2
               : 0;
}

/* Drops what has been returned and appends a block. */
static bool refill(Lines *lines)
{
    Text *buffer = &lines->buffer;
    if (lines->position > 0) {
        buffer->length -= lines->position;
        memmove(buffer->data, buffer->data + lines->position, buffer->length + 1);
        lines->position = 0;
    }
    unsigned char block[BLOCK_BYTES + 2];
    size_t count = VSIFReadL(block, 1, BLOCK_BYTES, lines->file);
    if (lines->bytes_read == 0)
        lines->wide = detect_utf16(block, count);
    if (lines->wide && count == BLOCK_BYTES &&
        is_surrogate(code_unit(block + count - 2, lines->wide), 0xD800))
        count += VSIFReadL(block + count, 1, 2, lines->file);
    lines->bytes_read += (double)count;
    size_t old = buffer->length;
    text_add_bytes(buffer, (const char *)block, lines->wide ? 0 : count);
    if (lines->wide)
        add_utf16(buffer, block, count, lines->wide);
    if (buffer->pool->failed)
        return FAIL_MEMORY(lines->context);
    if (count == 0 && !VSIFEofL(lines->file))
        return FAIL(lines->context, "reading failed after line %zu; copy the file again",
                    lines->number);
    if (count == 0)
        lines->file = NULL;
    if (memchr(buffer->data + old, 0, buffer->length - old))
        return FAIL(
            lines->context,
            "this is not a text file: it has zero bytes after line %zu. Export it again as text",
            lines->number);
    return true;
}

bool lines_open(Context *context, Pool *pool, const char *path, Lines *lines)
{
    VSIStatBufL status;
    *lines = (Lines){context, pool_own(pool, VSIFOpenL(path, "rb"), close_file),
                     .buffer = {.pool = pool}, .recoded = {.pool = pool}};
    if (!lines->file)
        return pool->failed ? FAIL_MEMORY(context)
                            : FAIL(context, "the file cannot be opened; check its permissions");
    lines->size = VSIStatL(path, &status) == 0 ? (double)status.st_size : 0;
    return refill(lines);
}

void lines_from_text(Context *context, Text text, Lines *lines)
{
    *lines = (Lines){context, .buffer = text, .recoded = {.pool = text.pool}};
}

/* The text itself if it is UTF-8; otherwise converted into `recoded`. */
static const char *recode(const char *text, const char *encoding, Text *recoded)
{
    if (CPLIsUTF8(text, -1))
        return text;
    char *converted = CPLRecode(text, encoding, CPL_ENC_UTF8);
    text_clear(recoded);
    text_add(recoded, converted);
    CPLFree(converted);
    return text_string(recoded);
}

static const char *declared_encoding(const char *text)
{
    static const char *const KNOWN[] = {"ISO-8859-1", "ISO-8859-2", "WINDOWS-1252", NULL};
    char head[100], name[20];
    format_into(head, sizeof head, "%.90s", text);
    const char *value = strstr(head, "encoding=");
    value = value && value[9] ? value + 10 : NULL;
    int index =
        value && next_item(&value, value[-1], name, sizeof name) ? name_index(KNOWN, name) : -1;
    return index >= 0 ? KNOWN[index] : "CP1250";
}

bool read_text_file(Context *context, Pool *pool, const char *path, size_t limit, Text *text)
{
    Text bytes;
    TRY(read_file(context, pool, path, limit, &bytes));
    int wide = detect_utf16((const unsigned char *)bytes.data, bytes.length);
    *text = (Text){.pool = pool};
    if (wide)
        add_utf16(text, (const unsigned char *)bytes.data, bytes.length, wide);
    else if (recode(bytes.data, declared_encoding(bytes.data), text) == bytes.data)
        *text = bytes;
    if (pool->failed)
        return FAIL_MEMORY(context);
    if (starts_with(text->data, "\xEF\xBB\xBF"))
        memmove(text->data, text->data + 3, (text->length -= 3) + 1);
    return true;
}

/* A file does not tell its code page. Polish and German letters, and common signs, make
 * Windows-1250 likely; any other byte may as well be of another. */
static void doubt_encoding(Lines *lines, const char *line)
{
    static const char LIKELY[] = "\xA5\xC6\xCA\xA3\xD1\xD3\x8C\x8F\xAF\xB9\xE6\xEA\xB3\xF1\xF3\x9C"
                                 "\x9F\xBF\xC4\xD6\xDC\xE4\xF6\xFC\xDF\xA0\xA7\xB0\xB1\x84\x89\x91"
                                 "\x92\x93\x94\x96\x97";
    while (*line && ((unsigned char)*line < 0x80 || strchr(LIKELY, *line)))
        line++;
    if (!*line || lines->has_doubted_encoding)
        return;
    lines->has_doubted_encoding = true;
    warn(lines->context,
         "line %zu is not UTF-8, and is read as Windows-1250; if names come out wrong, "
         "save the file as UTF-8",
         lines->number);
}

static char *decode(Lines *lines, char *line, size_t length)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < length; i++)
        bits |= (unsigned char)line[i];
    if (bits < 0x80)
        return line;
    /* Files joined end to end keep their byte order marks. */
    while (starts_with(line, "\xEF\xBB\xBF"))
        line += 3;
    if (recode(line, "CP1250", &lines->recoded) == line)
        return line;
    doubt_encoding(lines, line);
    if (lines->recoded.pool->failed)
        (void)FAIL_MEMORY(lines->context);
    return lines->recoded.pool->failed ? NULL : lines->recoded.data;
}

char *lines_next(Lines *lines)
{
    for (size_t length = 0; lines->buffer.data;) {
        char *line = lines->buffer.data + lines->position;
        size_t left = lines->buffer.length - lines->position;
        length += strcspn(line + length, "\r\n");
        if (length > MAX_LINE_BYTES) {
            (void)FAIL(lines->context,
                       "line %zu is over the limit of %u MB; put one point on each line",
                       lines->number + 1, MAX_LINE_BYTES >> 20);
            return NULL;
        }
        if (lines->file && length + 2 >= left) {
            if (!refill(lines))
                return NULL;
            continue;
        }
        /* Old DOS programs end a file with Ctrl-Z. */
        if (left == 0 || (left == 1 && *line == '\x1A'))
            return NULL;
        const char *end = line + length;
        lines->position += length + (starts_with(end, "\r\r\n") ? 3
                                     : starts_with(end, "\r\n") ? 2
                                                                : *end != '\0');
        line[length] = '\0';
        lines->number++;
        return decode(lines, line, length);
    }
    return NULL;
}
