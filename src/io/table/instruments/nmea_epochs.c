#include "io/table/instruments/nmea_epochs.h"

#include "base/number.h"
#include "base/scalar.h"
#include "io/table/instruments/nmea_dates.h"
#include "io/table/instruments/nmea_sentences.h"

#include <string.h>

#define SAME_MOMENT 0.004    /* s; under half the step of a receiver at 100 Hz */
#define LATEST_EPOCHS 25     /* that a sentence may lag by: over a second at 20 Hz */
#define COARSE_DECIMALS 5    /* of a minute of arc: steps of 19 mm, which an RTK fix betters */
#define MINUTE_OF_ARC 1852.0 /* m */

/* Which field of a sentence holds what; 0 if none does. The longitude follows the latitude. */
typedef struct {
    const char *type;
    int clock, latitude, status, mode, satellites, height;
} SentenceLayout;

static const SentenceLayout LAYOUTS[] = {
    [FROM_GLL] = {"GLL", .clock = 5, .latitude = 1, .status = 6, .mode = 7},
    [FROM_RMC] = {"RMC", .clock = 1, .latitude = 3, .status = 2, .mode = 12},
    [FROM_GNS] = {"GNS", .clock = 1, .latitude = 2, .mode = 6, .satellites = 7, .height = 9},
    [FROM_GGA] = {"GGA", .clock = 1, .latitude = 2, .mode = 6, .satellites = 7, .height = 9}};

typedef struct {
    Context *context;
    Pool *pool;
    NmeaEpochs *epochs;
    size_t damaged, first_damaged;
    char datum[8]; /* if a DTM sentence names another than WGS 84 */
} Log;

/* NaN if it is none. */
static double number(const Sentence *sentence, int field)
{
    double value = NAN;
    return field > 0 && parse_number(sentence->fields[field], &value) ? value : NAN;
}

static unsigned char decimals_of(const char *text)
{
    const char *point = strchr(text, '.');
    return (unsigned char)(point ? strlen(point + 1) : 0);
}

/* From hhmmss.ss. */
static double clock_of(const Sentence *sentence, int field)
{
    double value = number(sentence, field), hours = floor(value / 1e4);
    double minutes = floor(value / 100) - 100 * hours, seconds = value - 100 * floor(value / 100);
    return value >= 0 && hours < 24 && minutes < 60 && seconds < 61
               ? 3600 * hours + 60 * minutes + seconds
               : NAN;
}

/* From ddmm.mmmm and a hemisphere, the second of which is the negative one. */
static double angle_of(const Sentence *sentence, int field, const char *hemispheres, double most)
{
    double value = number(sentence, field), degrees = floor(value / 100),
           minutes = value - 100 * degrees;
    char side = ascii_lower(*sentence->fields[field + 1]);
    if (!side || !strchr(hemispheres, side) || value < 0 || minutes >= 60 || degrees > most)
        return NAN;
    return (side == hemispheres[1] ? -1 : 1) * (degrees + minutes / 60);
}

static const char *fix_of_quality(double code)
{
    static const char *const FIXES[] = {"invalid", "single",    "dgps",    "single",  "fixed",
                                        "float",   "estimated", "invalid", "invalid", "dgps"};
    return code >= 0 && code <= 9 ? FIXES[(int)code] : "invalid";
}

/* GNS has a letter for each system of satellites, and the best one counts. Before version 2.3
 * of the standard there was no letter. */
static const char *fix_of_mode(const char *letters)
{
    static const char MODES[] = "RFDPAE";
    static const char *const FIXES[] = {"fixed", "float", "dgps", "single", "single", "estimated"};
    for (size_t i = 0; i < COUNT_OF(FIXES); i++)
        if (strchr(letters, MODES[i]))
            return FIXES[i];
    return *letters ? "invalid" : "single";
}

static const char *fix_of(const Sentence *sentence, PositionSource source)
{
    const SentenceLayout *layout = &LAYOUTS[source];
    if (source == FROM_GGA)
        return fix_of_quality(number(sentence, layout->mode));
    const char *fix = fix_of_mode(sentence->fields[layout->mode]);
    /* The standard sets the status to V for every mode but A and D, so also for RTK. */
    bool is_void = layout->status && *sentence->fields[layout->status] == 'V';
    return is_void && !word_in("fixed,float,estimated", fix) ? "invalid" : fix;
}

static void count_damaged(Log *log, const Sentence *sentence)
{
    log->first_damaged = log->damaged++ ? log->first_damaged : sentence->line;
}

static NmeaEpoch *add_epoch(Log *log, double clock)
{
    NmeaEpoch epoch = {.clock = clock, .accuracy = NAN, .date = NO_DATE};
    return LIST_PUSH(log->pool, *log->epochs, epoch) ? &log->epochs->items[log->epochs->count - 1]
                                                     : NULL;
}

/* NULL if memory ran out. A sentence without a time goes with the one before it. */
static NmeaEpoch *epoch_at(Log *log, double clock)
{
    size_t count = log->epochs->count;
    for (size_t back = 1; back <= LATEST_EPOCHS && back <= count; back++) {
        NmeaEpoch *epoch = &log->epochs->items[count - back];
        if (isnan(clock) || fabs(epoch->clock - clock) < SAME_MOMENT)
            return epoch;
    }
    return add_epoch(log, clock);
}

static void take_rmc_date(const Sentence *sentence, NmeaEpoch *epoch)
{
    double date = number(sentence, 9); /* ddmmyy */
    /* A receiver that has no fix yet may count from a date of its own. */
    if (strcmp(fix_of(sentence, FROM_RMC), "invalid") != 0)
        epoch->date =
            date_of(2000 + fmod(date, 100), fmod(floor(date / 100), 100), floor(date / 1e4));
}

/* Any position is better than none. */
static bool is_better(const NmeaEpoch *epoch, PositionSource source, bool is_empty)
{
    bool has_position = epoch->source != FROM_NOTHING && !isnan(epoch->latitude);
    return has_position == !is_empty ? source > epoch->source : !is_empty;
}

static void take_position(Log *log, const Sentence *sentence, PositionSource source)
{
    const SentenceLayout *layout = &LAYOUTS[source];
    double latitude = angle_of(sentence, layout->latitude, "ns", 90),
           longitude = angle_of(sentence, layout->latitude + 2, "ew", 180);
    bool is_empty = !*sentence->fields[layout->latitude];
    if (!is_empty && (isnan(latitude + longitude) ||
                      (source == FROM_GGA && isnan(number(sentence, layout->mode))))) {
        count_damaged(log, sentence);
        return;
    }
    double clock = clock_of(sentence, layout->clock);
    NmeaEpoch *epoch = epoch_at(log, clock);
    /* An empty repeat is the GNS of one system; another has a clock too coarse for its rate. */
    if (epoch && epoch->source == source)
        epoch = is_empty ? NULL : add_epoch(log, clock);
    if (epoch && source == FROM_RMC)
        take_rmc_date(sentence, epoch);
    if (!epoch || !is_better(epoch, source, is_empty))
        return;
    epoch->source = (unsigned char)source;
    epoch->line = (uint32_t)sentence->line;
    epoch->latitude = is_empty ? NAN : latitude;
    epoch->longitude = is_empty ? NAN : longitude;
    epoch->height = number(sentence, layout->height);
    epoch->satellites = (float)number(sentence, layout->satellites);
    epoch->fix = fix_of(sentence, source);
    epoch->clock_decimals = decimals_of(sentence->fields[layout->clock]);
    epoch->minute_decimals = decimals_of(sentence->fields[layout->latitude]);
}

/* The axes of the error ellipse give the same sum of squares as latitude and longitude. */
static void take_errors(Log *log, const Sentence *sentence)
{
    double sum = square(number(sentence, 6)) + square(number(sentence, 7));
    if (isnan(sum))
        sum = square(number(sentence, 3)) + square(number(sentence, 4));
    NmeaEpoch *epoch = epoch_at(log, clock_of(sentence, 1));
    if (epoch)
        epoch->accuracy = (float)sqrt(sum / 2);
}

static void take_date(Log *log, const Sentence *sentence)
{
    int32_t date = date_of(number(sentence, 4), number(sentence, 3), number(sentence, 2));
    NmeaEpoch *epoch = date == NO_DATE ? NULL : epoch_at(log, clock_of(sentence, 1));
    if (epoch)
        epoch->date = date;
}

static void take_sentence(Log *log, const Sentence *sentence)
{
    PositionSource source = FROM_GGA;
    while (source > FROM_NOTHING && strcmp(sentence->type, LAYOUTS[source].type) != 0)
        source--;
    bool is_gst = strcmp(sentence->type, "GST") == 0;
    if (sentence->is_damaged) {
        if (source != FROM_NOTHING || is_gst)
            count_damaged(log, sentence);
    } else if (source != FROM_NOTHING)
        take_position(log, sentence, source);
    else if (is_gst)
        take_errors(log, sentence);
    else if (strcmp(sentence->type, "ZDA") == 0)
        take_date(log, sentence);
    else if (strcmp(sentence->type, "DTM") == 0 && !word_in(",W84", sentence->fields[1]))
        format_into(log->datum, sizeof log->datum, "%s", sentence->fields[1]);
}

/* The first epoch with a position from the most telling sentence; NULL if none has one. */
static const NmeaEpoch *best_epoch(const NmeaEpochs *epochs)
{
    const NmeaEpoch *best = NULL;
    for (size_t i = 0; i < epochs->count; i++) {
        const NmeaEpoch *epoch = &epochs->items[i];
        if (epoch->source > (best ? best->source : FROM_NOTHING) && !isnan(epoch->latitude))
            best = epoch;
    }
    return best;
}

/* A lesser sentence may round the position, and may call an RTK fix differential. */
static bool can_stand_in(const NmeaEpoch *epoch, const NmeaEpoch *best)
{
    return epoch->minute_decimals >= best->minute_decimals && word_in("fixed,float", epoch->fix);
}

static void keep_positions(Log *log, NmeaEpoch best)
{
    NmeaEpochs *epochs = log->epochs;
    size_t kept = 0, lesser_ones = 0, lone_errors = 0, matched_errors = 0;
    int decimals = 0;
    for (size_t i = 0; i < epochs->count; i++) {
        NmeaEpoch epoch = epochs->items[i];
        if (epoch.source == FROM_NOTHING) {
            lone_errors += !isnan(epoch.accuracy);
        } else if (epoch.source < best.source && !can_stand_in(&epoch, &best)) {
            lesser_ones += !isnan(epoch.latitude);
        } else {
            matched_errors += !isnan(epoch.accuracy);
            decimals = epoch.minute_decimals > decimals ? epoch.minute_decimals : decimals;
            epochs->items[kept++] = epoch;
        }
    }
    epochs->count = kept;
    if (best.source != FROM_GGA)
        note(log->context, "The log has no GGA sentences, so read the positions from %s.",
             LAYOUTS[best.source].type);
    if (lesser_ones)
        warn(log->context,
             "left out %zu position%s that no %s sentence gives, and others give with fewer "
             "decimals or not as RTK",
             lesser_ones, plural(lesser_ones), LAYOUTS[best.source].type);
    if (lone_errors > matched_errors)
        warn(log->context,
             "%zu GST sentence%s of a time that no position has, so the accuracy there is not used",
             lone_errors, lone_errors == 1 ? " is" : "s are");
    if (decimals <= COARSE_DECIMALS)
        warn(log->context,
             "the log rounds its positions to %.0f mm; set the receiver to write more decimals",
             1000 * MINUTE_OF_ARC / pow(10, decimals));
}

static void report_log(const Log *log, bool has_binary)
{
    if (has_binary)
        note(log->context, "Skipped the binary messages between the NMEA sentences.");
    if (log->damaged)
        warn(log->context, "skipped %zu damaged NMEA sentence%s, the first on line %zu",
             log->damaged, plural(log->damaged), log->first_damaged);
    if (*log->datum)
        warn(log->context,
             "the log's DTM sentence names the datum \"%s\", but its positions are taken as on "
             "WGS 84; set the receiver to that",
             log->datum);
}

bool read_nmea_epochs(Context *context, Pool *pool, const char *path, NmeaEpochs *epochs)
{
    Log log = {.context = context, .pool = pool, .epochs = epochs};
    SentenceStream stream;
    Sentence sentence;
    TRY(sentences_open(context, pool, path, &stream));
    for (size_t count = 1; !pool->failed && sentences_next(&stream, &sentence); count++) {
        take_sentence(&log, &sentence);
        TRY(count % 4096 != 0 ||
            keep_going(context, NMEA_READING_SHARE * stream.bytes_read / greater(stream.size, 1)));
    }
    if (pool->failed)
        return FAIL_MEMORY(context);
    TRY(context->status == TA_OK);
    const NmeaEpoch *best = best_epoch(epochs);
    if (!best && log.damaged)
        return FAIL(context,
                    "its NMEA positions are all damaged or have wrong checksums, the first on line "
                    "%zu; copy the log again from the receiver",
                    log.first_damaged);
    if (!best)
        return FAIL(context, "it holds no NMEA sentence with a position (GGA, GNS, RMC or GLL). "
                             "Have the receiver log GGA, or process raw data into an RTKLIB "
                             "solution");
    spread_dates(epochs->items, epochs->count);
    report_log(&log, stream.has_binary);
    keep_positions(&log, *best);
    return true;
}
