/* The kilometrage of a LandXML alignment. */
#ifndef TA_IO_ALIGNMENT_LANDXML_LANDXML_STATIONS_H
#define TA_IO_ALIGNMENT_LANDXML_LANDXML_STATIONS_H

#include "io/alignment/landxml/landxml_plan.h"

/* Call once the elements are read. */
bool read_landxml_stations(LandXmlReader *reader, const CPLXMLNode *alignment);

/* Call last. Turns stations that were counted in chords into distances along the line. */
bool allow_for_chords(LandXmlReader *reader);

void add_landxml_stations(Text *text, const Alignment *alignment);

#endif
