/* XML by GDAL's parser, which fetches nothing and expands no entities. Names are matched without
 * their namespace. */
#ifndef TA_IO_ALIGNMENT_LANDXML_XML_H
#define TA_IO_ALIGNMENT_LANDXML_XML_H

#include "base/context.h"

#include <cpl_minixml.h>

/* `first` is the first node at the top, and belongs to the pool. */
bool read_xml(Context *context, Pool *pool, const char *path, size_t limit,
              const CPLXMLNode **first);

bool xml_is(const CPLXMLNode *node, const char *name);
/* The node itself or a later sibling. Both accept and may return NULL. */
const CPLXMLNode *xml_find(const CPLXMLNode *node, const char *name);
const CPLXMLNode *xml_child(const CPLXMLNode *node, const char *name);

/* Empty where there is none. */
const char *xml_attribute(const CPLXMLNode *node, const char *name);
const char *xml_content(const CPLXMLNode *node);

#define FOR_CHILDREN(item, node, name)                                                             \
    for (const CPLXMLNode *(item) = xml_child(node, name); (item);                                 \
         (item) = xml_find((item)->psNext, name))

#endif
