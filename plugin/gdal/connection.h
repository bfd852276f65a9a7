/* The name TRACKAXIS:ALGORITHM:INPUT[:INPUT...]. */
#ifndef TA_PLUGIN_GDAL_CONNECTION_H
#define TA_PLUGIN_GDAL_CONNECTION_H

#include <string>
#include <vector>

constexpr const char *CONNECTION_PREFIX = "TRACKAXIS:";

struct Connection {
    std::string algorithm;
    std::string inputs;
};

/* `name` starts with the prefix. */
Connection parse_connection(const std::string &name);

/* A path may hold colons, so they are parted at quotes, or else after one that exists. */
std::vector<std::string> split_inputs(const std::string &inputs, size_t most);

#endif
