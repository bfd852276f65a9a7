#include "base/resources.h"

#include "base/text.h"

const char *find_resource(const char *stem, const char *extension)
{
    char name[128];
    format_into(name, sizeof name, "%s.%s", stem, extension);
    for (const Resource *resource = RESOURCES; resource->name; resource++)
        if (same_name(resource->name, name))
            return resource->text;
    return NULL;
}
