/* The library's registry, as GDAL wants to know it. */
#ifndef TA_PLUGIN_GDAL_OPEN_OPTIONS_H
#define TA_PLUGIN_GDAL_OPEN_OPTIONS_H

#include <cpl_json.h>

/* One algorithm, or all of them for nullptr; empty if the name is unknown. */
CPLJSONObject describe(const char *algorithm);

/* Whether an open option is one of a described algorithm's. */
bool has_option(const CPLJSONObject &algorithm, const std::string &name);

/* The value of GDAL_DMD_OPENOPTIONLIST. */
std::string open_option_list();

#endif
