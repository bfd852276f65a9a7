/* The sentences of an NMEA log, gathered by the moment that they speak of. */
#ifndef TA_IO_TABLE_INSTRUMENTS_NMEA_EPOCHS_H
#define TA_IO_TABLE_INSTRUMENTS_NMEA_EPOCHS_H

#include "base/context.h"
#include "io/table/instruments/nmea_dates.h"

#define NMEA_READING_SHARE 0.5 /* of the progress; serving the epochs as rows takes as long */

typedef LIST(NmeaEpoch) NmeaEpochs;

/* Those with a sentence of position, even an empty one. They belong to the pool. */
bool read_nmea_epochs(Context *context, Pool *pool, const char *path, NmeaEpochs *epochs);

#endif
