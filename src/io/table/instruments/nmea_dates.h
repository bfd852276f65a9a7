/* One moment of an NMEA log, and its date, which few of the sentences give. */
#ifndef TA_IO_TABLE_INSTRUMENTS_NMEA_DATES_H
#define TA_IO_TABLE_INSTRUMENTS_NMEA_DATES_H

#include <stddef.h>
#include <stdint.h>

#define NO_DATE 0

/* The sentences that give a position, the most telling last. */
typedef enum { FROM_NOTHING, FROM_GLL, FROM_RMC, FROM_GNS, FROM_GGA } PositionSource;

/* NaN where the log says nothing. */
typedef struct {
    double clock; /* s since midnight */
    double latitude, longitude, height;
    const char *fix;
    float accuracy, satellites;
    uint32_t line;
    int32_t date;         /* as the digits yyyymmdd, or NO_DATE */
    unsigned char source; /* a PositionSource */
    unsigned char clock_decimals, minute_decimals;
} NmeaEpoch;

/* NO_DATE if there is no such day since GPS began. */
int32_t date_of(double year, double month, double day);

/* Dates every epoch by its neighbours, across midnight too, if any has a date. */
void spread_dates(NmeaEpoch *epochs, size_t count);

#endif
