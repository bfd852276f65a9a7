#include "engine/common_options.h"

const Option CRS = {"crs", "CRS of the input", OPTION_CRS,
                    .help =
                        "The CRS that the input is in, such as EPSG:2177, or `local` for a site "
                        "grid. It overrules the file's own. PL-2000 and WGS 84 are recognised "
                        "without it.",
                    .advanced = true};
const Option OUTPUT_CRS = {
    "output-crs", "Working CRS", OPTION_CRS,
    .help = "The CRS to work and write in. By default the PL-2000 zone in Poland; elsewhere the "
            "input's CRS if it is true to scale, or else the UTM zone.",
    .advanced = true};
const Option TRANSFORMATION = {
    "transformation", "Datum transformation", OPTION_TEXT,
    .help =
        "The operation for a change of datum, in place of the best that PROJ knows: a code such "
        "as EPSG:1644, WKT, or a PROJ pipeline from the input's CRS to the working one.",
    .advanced = true};
const Option COLUMNS = {
    "columns", "Column roles", OPTION_TEXT,
    .help = "What the survey's columns hold, in order (`name,northing,easting,-,code`) or by "
            "heading (`easting=Y,northing=X`). Other roles: "
            "longitude, latitude, height, time, fix, accuracy, weight, cant, heading, distance. "
            "For a fix in codes, gga or rtklib says whose they are.",
    .advanced = true};
const Option WHERE = {"where", "Row filter", OPTION_TEXT,
                      .help = "Read only the rows that meet an SQL condition, such as `code = "
                              "'axis'`. Columns without headings are field_1, field_2 and so on.",
                      .advanced = true};
const Option GROUP_BY = {
    "group-by", "Track field", OPTION_FIELD,
    .help = "The column that tells apart several tracks or receivers in one survey."};
const Option TRACK = {
    "track", "Track", OPTION_TEXT,
    .help =
        "The name, or the number from 1, of the alignment to take from a file that holds several.",
    .advanced = true};

const Option LAYERS = {"layers", "Layers to write", OPTION_TEXT,
                       .help = "Write only these layers, separated by commas.", .advanced = true};
const Option FORMAT = {"format", "Output format", OPTION_TEXT,
                       .help =
                           "The name of an OGR driver, where the output's extension does not tell.",
                       .advanced = true};
const Option OVERWRITE = {"overwrite", "Overwrite", OPTION_FLAG,
                          .help = "Replace an existing output.", .advanced = true};

const Option START_STATION = {
    "start-station",
    "Start station",
    OPTION_STATION,
    .help = "The station of the start, in metres or as kilometrage such as 12+345.67.",
    .unit = "m",
    .least = -1e8,
    .most = 1e8,
    .fallback = "0"};
const Option REVERSE = {"reverse", "Reverse the direction", OPTION_FLAG,
                        .help = "Count the stations from the other end."};
const Option SEED = {
    "seed",     "Random seed",      OPTION_INTEGER,  .help = "The same seed gives the same result.",
    .least = 0, .most = 2147483647, .fallback = "1", .advanced = true};

const Option ANTENNA_HEIGHT = {"antenna-height",
                               "Antenna height",
                               OPTION_REAL,
                               .help = "Of the antenna or prism above the rails. Given this, its "
                                       "lean on canted track is corrected.",
                               .unit = "m",
                               .least = 0,
                               .most = 10};
const Option MAX_GAP = {"max-gap",
                        "Longest gap always bridged",
                        OPTION_REAL,
                        .help = "A longer gap is bridged only where the geometry on both sides "
                                "determines it; otherwise another alignment starts after it.",
                        .unit = "m",
                        .least = 0,
                        .most = 100000,
                        .fallback = "350",
                        .advanced = true};
