#include "io/table/instruments/nmea_sentences.h"

#include <cpl_vsi.h>
#include <stdlib.h>
#include <string.h>

#define END_OF_LOG (-1)
#define DOS_END_OF_FILE 0x1A
#define ADDRESS_BYTES 5 /* the talker's two letters and the type's three */

static void close_file(void *file)
{
    (void)VSIFCloseL(file);
}

bool sentences_open(Context *context, Pool *pool, const char *path, SentenceStream *stream)
{
    VSIStatBufL status;
    *stream = (SentenceStream){.context = context,
                               .file = pool_own(pool, VSIFOpenL(path, "rb"), close_file),
                               .size = VSIStatL(path, &status) == 0 ? (double)status.st_size : 0,
                               .line = 1};
    if (stream->file)
        return true;
    return pool->failed ? FAIL_MEMORY(context)
                        : FAIL(context, "the file cannot be opened; check its permissions");
}

static bool refill(SentenceStream *stream)
{
    stream->position = 0;
    stream->count = VSIFReadL(stream->block, 1, sizeof stream->block, stream->file);
    stream->bytes_read += (double)stream->count;
    if (stream->count == 0 && !VSIFEofL(stream->file))
        return FAIL(stream->context, "reading failed at line %zu; copy the file again",
                    stream->line);
    return stream->count > 0;
}

/* Zero bytes are passed over, which also reads a log that was saved as UTF-16. */
static int peek_byte(SentenceStream *stream)
{
    for (;; stream->position++) {
        if (stream->position == stream->count && !refill(stream))
            return END_OF_LOG;
        if (stream->block[stream->position])
            return stream->block[stream->position];
    }
}

static bool is_line_end(int byte)
{
    return byte == '\r' || byte == '\n';
}

/* False if there is no further sentence. */
static bool skip_past_dollar(SentenceStream *stream)
{
    for (int byte = 0; (byte = peek_byte(stream)) != END_OF_LOG;) {
        stream->position++;
        stream->line += is_line_end(byte) && stream->previous != '\r';
        stream->has_binary |=
            byte < ' ' && !is_line_end(byte) && byte != '\t' && byte != DOS_END_OF_FILE;
        stream->previous = byte;
        if (byte == '$')
            return true;
    }
    return false;
}

/* Copies printable text as far as the end of a checksum, and returns its length. */
static size_t copy_sentence(SentenceStream *stream)
{
    size_t length = 0;
    while (length < MAX_SENTENCE_BYTES && (length < 3 || stream->text[length - 3] != '*')) {
        int byte = peek_byte(stream);
        if (byte < ' ' || byte > '~' || byte == '$')
            break;
        stream->text[length++] = (char)byte;
        stream->position++;
    }
    stream->text[length] = '\0';
    return length;
}

/* Cuts off the checksum. Where others have one, a sentence without it has lost its end. */
static bool is_whole(SentenceStream *stream)
{
    char *star = strchr(stream->text, '*'), *end = NULL;
    if (!star) {
        int next = peek_byte(stream);
        return !stream->has_checksums && (is_line_end(next) || next == END_OF_LOG);
    }
    long sum = 0;
    for (const char *c = stream->text; c < star; c++)
        sum ^= *c;
    *star = '\0';
    bool matches = strtol(star + 1, &end, 16) == sum && end == star + 3;
    stream->has_checksums |= matches;
    return matches;
}

static void split_fields(char *text, Sentence *sentence)
{
    for (size_t i = 0; i < MAX_SENTENCE_FIELDS; i++) {
        sentence->fields[i] = text ? text + strspn(text, " ") : "";
        text = text ? strchr(text, ',') : NULL;
        if (text)
            *text++ = '\0';
    }
}

bool sentences_next(SentenceStream *stream, Sentence *sentence)
{
    while (skip_past_dollar(stream)) {
        /* A maker's own sentences begin with P, and some end like a standard one: PGRMC. */
        if (copy_sentence(stream) <= ADDRESS_BYTES || stream->text[ADDRESS_BYTES] != ',' ||
            *stream->text == 'P')
            continue;
        *sentence = (Sentence){.line = stream->line, .is_damaged = !is_whole(stream)};
        memcpy(sentence->type, stream->text + 2, 3);
        split_fields(stream->text, sentence);
        return true;
    }
    return false;
}
