/* Column headings as people write them, in English, Polish or German. */
#ifndef TA_IO_TABLE_HEADINGS_H
#define TA_IO_TABLE_HEADINGS_H

#include <stdbool.h>
#include <stddef.h>

/* The keys of the headings that several kinds of table share, the likeliest first. A reader may
 * add its own, as in KEYS_EASTING ",e". A shapefile cuts names to ten letters. */
#define KEYS_EASTING                                                                               \
    "easting,east,eastings,grideasting,grideast,localeasting,wschod,wschodnia,"                    \
    "wspolrzednawschodnia,ywschod,yeasting,xeasting,rechtswert,rechts,ostwert,ost"
#define KEYS_NORTHING                                                                              \
    "northing,north,northings,gridnorthing,gridnorth,localnorthing,polnoc,polnocna,"               \
    "wspolrzednapolnocna,xpolnoc,xnorthing,ynorthing,hochwert,hoch,nordwert,nord"
#define KEYS_AZIMUTH "azimuth,azymut,azimut,richtungswinkel"
#define KEYS_TRACK "track,tor,gleis"
#define KEYS_LENGTH "length,dlugosc,lange,laenge"
#define KEYS_RADIUS "radius,promien,r"
#define KEYS_CANT "cant,przechylka,superelevation,uberhohung,ueberhoehung"
#define KEYS_SHAPE "shape,ksztalt"
#define KEYS_STATION "station,pikietaz"
#define KEYS_KILOMETRAGE "kilometrage,kilometrag,kilometraz,kilometrierung,chainage,km"
#define KEYS_STATION_FROM                                                                          \
    "stationfrom,stationfr,stationstart,startstation,fromstation,from,od,von,pikietazod,kmfrom,"   \
    "kmod,kmvon,kmstart,kmpocz,kmpoczatkowy,kilometragefrom,kilometragestart,kilometrazod,"        \
    "kilometrazpoczatkowy,chainagefrom,chainagestart,startchainage,fromchainage"
#define KEYS_STATION_TO                                                                            \
    "stationto,stationend,stationen,endstation,tostation,to,do,bis,pikietazdo,kmto,kmdo,kmbis,"    \
    "kmend,kmkon,kmkoncowy,kilometrageto,kilometrageend,kilometrazdo,kilometrazkoncowy,"           \
    "chainageto,chainageend,endchainage,tochainage"

/* A heading in lower case, without accents, punctuation or a unit. */
typedef struct {
    char key[64];
    /* From "H [mm]", "H (mm)" or "h_mm". It may be one that unit_spelt does not know, but is no
     * mere remark, as in "X (north)" or "X [PL-2000]". */
    char unit[24];
} Heading;

Heading heading_of_text(const char *text);

/* The position of a key among comma-separated keys, the likeliest first, or -1. */
int heading_rank(const char *keys, const char *key);

/* Whether a key contains any of the comma-separated parts. */
bool mentions(const char *key, const char *parts);

/* Whether a key is one slip of the hand away from one of the comma-separated keys. */
bool is_misspelt(const char *keys, const char *key);

#endif
