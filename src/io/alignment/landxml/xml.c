#include "io/alignment/landxml/xml.h"

#include "io/gdal_session.h"
#include "io/table/lines.h"

#include <cpl_error.h>
#include <string.h>

bool xml_is(const CPLXMLNode *node, const char *name)
{
    const char *colon = strchr(node->pszValue, ':');
    return node->eType == CXT_Element && same_name(colon ? colon + 1 : node->pszValue, name);
}

const CPLXMLNode *xml_find(const CPLXMLNode *node, const char *name)
{
    while (node && !xml_is(node, name))
        node = node->psNext;
    return node;
}

const CPLXMLNode *xml_child(const CPLXMLNode *node, const char *name)
{
    return node ? xml_find(node->psChild, name) : NULL;
}

const char *xml_attribute(const CPLXMLNode *node, const char *name)
{
    return node ? CPLGetXMLValue(node, name, "") : "";
}

const char *xml_content(const CPLXMLNode *node)
{
    for (node = node->psChild; node; node = node->psNext)
        if (node->eType == CXT_Text)
            return node->pszValue;
    return "";
}

static void destroy_tree(void *tree)
{
    CPLDestroyXMLNode(tree);
}

bool read_xml(Context *context, Pool *pool, const char *path, size_t limit,
              const CPLXMLNode **first)
{
    Text text;
    TRY(read_text_file(context, pool, path, limit, &text));
    if (strstr(text_string(&text), "<!ENTITY"))
        return FAIL(context,
                    "it declares XML entities, which are never expanded; export it without them");
    CPLErrorReset();
    *first = pool_own(pool, CPLParseXMLString(text_string(&text)), destroy_tree);
    if (pool->failed)
        return FAIL_MEMORY(context);
    return *first || FAIL(context, "the XML is damaged (%.300s); export it again", host_reason());
}
