/* Feeds bytes to the parser of the driver's connection strings. */
#include "../../plugin/gdal/connection.h"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const std::string text(reinterpret_cast<const char *>(data), size);
    /* The parser asks whether paths exist, and GDAL's virtual ones may be on the network. */
    if (text.find("vsi") != std::string::npos)
        return 0;
    if (split_inputs(parse_connection(CONNECTION_PREFIX + text).inputs, 2).size() > 2)
        std::abort();
    return 0;
}
