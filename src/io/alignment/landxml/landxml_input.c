/* Reads LandXML: its units, its CRS and each of its alignments. */
#include "io/alignment/exchange.h"
#include "io/alignment/landxml/landxml_cant.h"
#include "io/alignment/landxml/landxml_stations.h"

/* m between an alignment's stated length and the sum of its elements' */
#define LENGTH_SLACK 0.01

static void check_length(const LandXmlReader *reader, const CPLXMLNode *alignment)
{
    const Assembly *assembly = &reader->assembly;
    double stated = spare_landxml_length(reader, alignment, "length");
    double length = 0;
    for (size_t i = 0; i < reader->listed.count; i++)
        length += reader->listed.items[i].length;
    /* Roundings add up as the root of their number. */
    double rounding = greater(assembly->rounding.length, assembly->rounding.point) *
                      sqrt((double)reader->listed.count);
    if (length > 0 && fabs(length - stated) > LENGTH_SLACK + rounding)
        warn(reader->context,
             "%s: its length is stated as %.3f m, but its elements add up to %.3f m",
             assembly->title, stated, length);
}

static bool has_speeds(const CPLXMLNode *alignment)
{
    FOR_CHILDREN (cant, alignment, "Cant") {
        if (xml_child(cant, "SpeedStation"))
            return true;
        FOR_CHILDREN (node, cant, "CantStation")
            if (*xml_attribute(node, "speed"))
                return true;
    }
    return false;
}

static bool read_alignment(LandXmlReader *reader, const CPLXMLNode *alignment)
{
    Assembly *assembly = &reader->assembly;
    unsigned *unread = &assembly->track.remarks.unread;
    TRY(read_landxml_plan(reader, alignment) && read_landxml_stations(reader, alignment));
    TRY(read_landxml_cant(assembly, alignment, reader->unit, reader->is_imperial) ||
        assembly_drop_cant(assembly));
    check_length(reader, alignment);
    if (xml_child(alignment, "Profile"))
        *unread |= UNREAD_PROFILE;
    if (xml_child(alignment, "CrossSects") || xml_child(alignment, "Superelevation"))
        *unread |= UNREAD_SECTIONS;
    if (has_speeds(alignment))
        *unread |= UNREAD_SPEEDS;
    return allow_for_chords(reader);
}

static bool read_units(LandXmlReader *reader, const CPLXMLNode *root)
{
    static const char *const NAMES[] = {"meter",     "millimeter", "centimeter",
                                        "kilometer", "foot",       "USSurveyFoot",
                                        "inch",      "mile",       NULL};
    static const double METRES[] = {1, 1e-3, 1e-2, 1e3, 0.3048, 1200 / 3937.0, 0.0254, 1609.344};
    const CPLXMLNode *units = xml_child(root, "Units"), *imperial = xml_child(units, "Imperial");
    const char *name =
        xml_attribute(imperial ? imperial : xml_child(units, "Metric"), "linearUnit");
    int index = *name ? name_index(NAMES, name) : 0;
    if (index < 0)
        return FAIL(reader->context, "the linearUnit \"%.40s\" is unknown; export it in metres",
                    name);
    if (!*name)
        warn(reader->context, "%s states no unit of length, so metres are assumed",
             reader->assembly.file->path);
    if (index > 0)
        note(reader->context, "Converted lengths and coordinates from the unit %s to metres.",
             name);
    reader->unit = reader->assembly.file->unit = METRES[index];
    reader->is_imperial = imperial != NULL;
    return true;
}

/* What a CoordinateSystem says besides its code. */
static void check_crs_remarks(const LandXmlReader *reader, const CPLXMLNode *node)
{
    static const char *const NAMES[] = {"horizontalCoordinateSystemName",
                                        "projectedCoordinateSystemName", "name", "desc"};
    const char *path = reader->assembly.file->path;
    const char *rotation = xml_attribute(node, "rotationAngle");
    double angle = 0;
    if (*rotation && !(parse_number(rotation, &angle) && angle == 0))
        warn(reader->context,
             "%s: the rotationAngle \"%.40s\" of its CoordinateSystem is not applied; check the "
             "directions",
             path, rotation);
    if (*xml_attribute(node, "epsgCode") || *xml_attribute(node, "ogcWktCode"))
        return;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (*xml_attribute(node, NAMES[i])) {
            note(reader->context,
                 "The file calls its CRS \"%.60s\", but gives no code for it, so that is not used.",
                 xml_attribute(node, NAMES[i]));
            return;
        }
}

static bool read_crs(LandXmlReader *reader, const CPLXMLNode *root)
{
    const CPLXMLNode *node = xml_child(root, "CoordinateSystem");
    const char *code = xml_attribute(node, "epsgCode");
    check_crs_remarks(reader, node);
    return take_file_crs(reader->context, *code ? code : xml_attribute(node, "ogcWktCode"),
                         reader->assembly.file);
}

bool read_landxml(Context *context, Pool *scratch, AlignmentFile *file)
{
    LandXmlReader reader = {{context, scratch, file, .total = 0}, context, .unit = 1};
    const CPLXMLNode *root = NULL;
    TRY(read_xml(context, scratch, file->path, MAX_EXCHANGE_BYTES, &root));
    if (!(root = xml_find(root, "LandXML")))
        return FAIL(
            context,
            "it is XML, but not LandXML; give an alignment as LandXML, IFC or an elements table");
    TRY(read_units(&reader, root) && read_crs(&reader, root) &&
        index_landxml_points(&reader, root));
    FOR_CHILDREN (group, root, "Alignments")
        FOR_CHILDREN (node, group, "Alignment") {
            assembly_begin(&reader.assembly, xml_attribute(node, "name"));
            TRY(assembly_end(&reader.assembly, read_alignment(&reader, node)));
        }
    return settle_tracks(context, &reader.assembly.tracks, file);
}
