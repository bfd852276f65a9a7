#include "connection.h"

#include <cpl_vsi.h>
#include <cstring>

Connection parse_connection(const std::string &name)
{
    const size_t start = std::strlen(CONNECTION_PREFIX), colon = name.find(':', start);
    if (colon == std::string::npos)
        return {name.substr(start), ""};
    return {name.substr(start, colon - start), name.substr(colon + 1)};
}

static std::string unquoted(const std::string &path)
{
    const bool quoted = path.size() >= 2 && path.front() == '"' && path.back() == '"';
    return quoted ? path.substr(1, path.size() - 2) : path;
}

static bool exists(const std::string &path)
{
    VSIStatBufL status;
    return VSIStatExL(path.substr(0, path.find('|')).c_str(), &status, VSI_STAT_EXISTS_FLAG) == 0;
}

std::vector<std::string> split_inputs(const std::string &inputs, size_t most)
{
    if (inputs.empty())
        return {};
    for (size_t colon = inputs.find(':', 1); most > 1 && colon != std::string::npos;
         colon = inputs.find(':', colon + 1)) {
        const std::string first = inputs.substr(0, colon);
        if (first.front() == '"' ? unquoted(first) != first : exists(first))
            return {unquoted(first), unquoted(inputs.substr(colon + 1))};
    }
    return {unquoted(inputs)};
}
