/* The Cant elements of a LandXML alignment. */
#ifndef TA_IO_ALIGNMENT_LANDXML_LANDXML_CANT_H
#define TA_IO_ALIGNMENT_LANDXML_LANDXML_CANT_H

#include "io/alignment/builder.h"
#include "io/alignment/landxml/xml.h"

/* `unit` takes the file's lengths to metres. An imperial file has its cant in inches. */
bool read_landxml_cant(Assembly *assembly, const CPLXMLNode *alignment, double unit,
                       bool is_imperial);

/* One for each stretch with cant. The alignment is indexed. */
void add_landxml_cant(Text *text, const Alignment *alignment);

#endif
