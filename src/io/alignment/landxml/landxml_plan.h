/* The CoordGeom of a LandXML alignment. */
#ifndef TA_IO_ALIGNMENT_LANDXML_LANDXML_PLAN_H
#define TA_IO_ALIGNMENT_LANDXML_LANDXML_PLAN_H

#include "io/alignment/builder.h"
#include "io/alignment/digits.h"
#include "io/alignment/landxml/xml.h"

typedef struct {
    const char *name, *text;
} NamedPoint;

/* An element as the file lists it, in metres. */
typedef struct {
    double station; /* NaN if it states none */
    double length;  /* by which the file's stations advance */
    double gain;    /* what a curve that is measured in chords is longer than that */
    double miss;    /* from its computed end to its stated one */
} ListedElement;

typedef struct {
    Assembly assembly;
    Context *context;
    double unit; /* to m */
    bool is_imperial;
    LIST(NamedPoint) points; /* by name */
    /* Of the alignment being read. */
    PlanDigits digits;
    LIST(ListedElement) listed;
} LandXmlReader;

/* Finds the points that elements may refer to. */
bool index_landxml_points(LandXmlReader *reader, const CPLXMLNode *root);

/* An attribute, in metres; NaN if it is absent and not required. */
bool read_landxml_length(const LandXmlReader *reader, const CPLXMLNode *node, const char *name,
                         bool required, double *value);
/* Likewise, for one that the reader can do without: if it is no number, that is only warned of. */
double spare_landxml_length(const LandXmlReader *reader, const CPLXMLNode *node, const char *name);

bool read_landxml_plan(LandXmlReader *reader, const CPLXMLNode *alignment);

#endif
