/* The kilometrage of a LandXML alignment. */
#ifndef TA_IO_ALIGNMENT_LANDXML_LANDXML_STATIONS_H
#define TA_IO_ALIGNMENT_LANDXML_LANDXML_STATIONS_H

#include "io/alignment/builder.h"
#include "io/alignment/landxml/xml.h"

/* Call once the elements are read. `unit` is the file's, in metres. */
bool read_landxml_stations(Assembly *assembly, const CPLXMLNode *alignment, double unit);

void add_landxml_stations(Text *text, const Alignment *alignment);

#endif
