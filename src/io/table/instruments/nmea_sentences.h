/* Picks the NMEA 0183 sentences out of a log, which may hold text or binary messages among them. */
#ifndef TA_IO_TABLE_INSTRUMENTS_NMEA_SENTENCES_H
#define TA_IO_TABLE_INSTRUMENTS_NMEA_SENTENCES_H

#include "base/context.h"

#define MAX_SENTENCE_BYTES 255 /* the standard allows 82, which precise receivers exceed */
#define MAX_SENTENCE_FIELDS 16 /* those of GGA, the longest that is read */

typedef struct {
    char type[4]; /* such as "GGA", whatever the talker */
    /* From 1, as manuals count them; empty past the last. */
    const char *fields[MAX_SENTENCE_FIELDS];
    size_t line;
    bool is_damaged; /* cut short, or with a wrong checksum */
} Sentence;

typedef struct {
    Context *context;
    void *file;
    unsigned char block[16384];
    size_t position, count;
    double bytes_read, size;
    size_t line;
    int previous;
    bool has_binary, has_checksums;
    char text[MAX_SENTENCE_BYTES + 1];
} SentenceStream;

bool sentences_open(Context *context, Pool *pool, const char *path, SentenceStream *stream);

/* The sentence lasts until the next call. False at the end or on failure, which the context tells
 * apart. */
bool sentences_next(SentenceStream *stream, Sentence *sentence);

#endif
