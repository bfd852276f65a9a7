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

static bool is_one_path(const std::string &text)
{
    return text.find('|') == std::string::npos && exists(text);
}

/* The colon after the path that begins at `start`, or npos if that path is the last. */
static size_t end_of_path(const std::string &inputs, size_t start)
{
    size_t colon = inputs.find(':', start + 1);
    for (; colon != std::string::npos; colon = inputs.find(':', colon + 1)) {
        const std::string path = inputs.substr(start, colon - start);
        if (path.front() == '"' ? unquoted(path) != path : exists(path))
            break;
    }
    return colon;
}

std::vector<std::string> split_inputs(const std::string &inputs, size_t most)
{
    std::vector<std::string> paths;
    if (inputs.empty())
        return paths;
    size_t start = 0;
    while (paths.size() + 1 < most && !is_one_path(inputs.substr(start))) {
        const size_t colon = end_of_path(inputs, start);
        if (colon == std::string::npos)
            break;
        paths.push_back(unquoted(inputs.substr(start, colon - start)));
        start = colon + 1;
    }
    paths.push_back(unquoted(inputs.substr(start)));
    return paths;
}
