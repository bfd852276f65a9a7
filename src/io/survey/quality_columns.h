/* The columns in which a receiver says how good each point is, under the headings of many makers.
 */
#ifndef TA_IO_SURVEY_QUALITY_COLUMNS_H
#define TA_IO_SURVEY_QUALITY_COLUMNS_H

#include "io/survey/columns.h"

#define KEYS_FIX                                                                                   \
    "fix,carrsoln,positiontype,postype,fixtype,fixquality,quality,q,solution,solutiontype,"        \
    "soltype,"                                                                                     \
    "rozwiazanie,typrozwiazania,rodzajrozwiazania,jakosc,solutionstatus,solstatus,solstat,"        \
    "solutionquality,solutionmode,fixstatus,fixmode,fixid,rtkstatus,rtkfix,gnssstatus,gpsstatus,"  \
    "gpsfix,gnssfix,gpsquality,gpsqual,gnssquality,ggaquality,nmeaquality,qualityindicator,"       \
    "gpsqualityindicator,statusrozwiazania,losung,loesung,losungstyp,losungsstatus,qualitat,"      \
    "status"
#define KEYS_ACCURACY                                                                              \
    "accuracy,sigma,hrms,hacc,horizontalaccuracy,precision,sd,std,stddev,error,mp,blad,"           \
    "bladpolozenia,dokladnosc,lateralrms,lateralrm,genauigkeit"

/* The likeliest column with one of the keys and something in it; failing that, an empty one. */
int find_filled(const Table *table, const char *keys);

/* Sets the fix, the accuracy and the cross accuracy. */
void find_quality_columns(const Table *table, Columns *columns);

/* ROLE_FIX or ROLE_ACCURACY if a heading sounds like one of them; otherwise ROLE_COUNT. */
Role quality_role_of(const char *name);

#endif
