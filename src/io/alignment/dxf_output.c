/* Draws alignments as DXF release 12, which every CAD program opens. GDAL's driver writes no true
 * arcs. */
#include "geometry/cant.h"
#include "geometry/drawing.h"
#include "geometry/joints.h"
#include "io/alignment/code_page.h"
#include "io/alignment/exchange.h"

#define TICK_STEP 100.0                      /* m */
#define TEXT_HEIGHT 2.0                      /* m */
#define CANT_LABEL_OFFSET (14 * TEXT_HEIGHT) /* beyond the longest label of a key point */

/* The first three are in the order of ElementType. */
enum { LAYER_KEY_POINTS = 3, LAYER_KILOMETRAGE, LAYER_LABELS, LAYER_CANT, LAYER_COUNT };
static const char *const LAYER_NAMES[LAYER_COUNT] = {
    "STRAIGHTS", "ARCS", "TRANSITIONS", "KEY_POINTS", "KILOMETRAGE", "LABELS", "CANT"};
static const int LAYER_COLOURS[LAYER_COUNT] = {3, 1, 5, 7, 8, 7, 6};

/* Windows code pages: Central European, Western, Cyrillic, Baltic, Turkish and Greek. */
static const int CODE_PAGES[] = {1250, 1252, 1251, 1257, 1254, 1253};

typedef struct {
    int number;
    unsigned characters[0x80]; /* of the bytes from 0x80 on */
} CodePage;

/* 0 if the page lacks it. */
static unsigned byte_for(const CodePage *page, unsigned code)
{
    for (unsigned i = 0;
         page && code > '~' && code != NO_CHARACTER && i < COUNT_OF(page->characters); i++)
        if (page->characters[i] == code)
            return 0x80 + i;
    return 0;
}

static size_t count_lacking(const CodePage *page, const Alignments *alignments)
{
    size_t count = 0;
    for (size_t i = 0; i < alignments->count; i++)
        for (const char *name = alignments->items[i].name; name && *name;) {
            unsigned code = next_code_point(&name);
            count += code > '~' && !byte_for(page, code);
        }
    return count;
}

/* The first that spells most of the names. */
static CodePage choose_code_page(const Alignments *alignments)
{
    CodePage best = {.number = CODE_PAGES[0]};
    size_t fewest = count_lacking(&best, alignments);
    for (size_t i = 0; i < COUNT_OF(CODE_PAGES) && fewest > 0; i++) {
        CodePage page = {.number = CODE_PAGES[i]};
        char name[16];
        format_into(name, sizeof name, "CP%d", page.number);
        /* GDAL reads the Western page as ISO 8859-1, which lacks its first 32. */
        for (unsigned j = page.number == 1252 ? 32 : 0; j < COUNT_OF(page.characters); j++)
            page.characters[j] = character_in_page(name, 0x80 + j);
        size_t lacking = count_lacking(&page, alignments);
        if (lacking < fewest) {
            fewest = lacking;
            best = page;
        }
    }
    return best;
}

static void add_group(Text *text, int code, const char *value)
{
    text_format(text, "%3d\r\n%s\r\n", code, value);
}

static void add_real(Text *text, int code, double value)
{
    add_group(text, code, short_number(value, 10).text);
}

static void add_point(Text *text, int code, Vec point)
{
    add_real(text, code, point.east);
    add_real(text, code + 10, point.north);
}

static void begin_entity(Text *text, const char *type, int layer, Vec at)
{
    add_group(text, 0, type);
    add_group(text, 8, LAYER_NAMES[layer]);
    add_point(text, 10, at);
}

static void add_line(Text *text, int layer, Vec from, Vec to)
{
    begin_entity(text, "LINE", layer, from);
    add_point(text, 11, to);
}

/* CAD takes a backslash, a caret and a percent sign for commands. `page` may be NULL. */
static void add_text(Text *text, const CodePage *page, int layer, Pose pose, const char *label)
{
    begin_entity(text, "TEXT", layer, pose.point);
    add_real(text, 40, TEXT_HEIGHT);
    add_real(text, 50, fmod(wrap_angle(pose.heading) / DEGREE + 360, 360));
    text_add(text, "  1\r\n");
    for (size_t start = text->length; *label && text->length < start + 240;) {
        unsigned code = next_code_point(&label);
        if (byte_for(page, code))
            text_add_bytes(text, &(char){(char)byte_for(page, code)}, 1);
        else if (code > '~' || code == '\\' || code == '^' || code == '%')
            text_format(text, "\\U+%04X", code > 0xFFFF ? 0xFFFD : code);
        else
            text_format(text, "%c", code < ' ' ? ' ' : code);
    }
    text_add(text, "\r\n");
}

static void add_label(Text *text, int layer, Vec at, double heading, const char *label)
{
    add_text(text, NULL, layer, (Pose){at, heading, 0}, label);
}

/* A tick across the axis, with a label that runs away from it on one side. */
static void add_mark(Text *text, int layer, Pose pose, double side, const char *label)
{
    Vec out = vec_scale(vec_left(vec_from_heading(pose.heading)), side * TEXT_HEIGHT);
    add_line(text, layer, vec_sub(pose.point, out), vec_add(pose.point, out));
    add_label(text, layer, vec_step(vec_step(pose.point, out, 1.5), vec_left(out), -0.5),
              vec_heading(out), label);
}

static void add_arc(Text *text, const Element *element)
{
    double curvature = element->curvature[0], turn = curvature * element->length;
    double first = element->heading - copysign(PI / 2, curvature) + lesser(turn, 0);
    begin_entity(text, fabs(turn) < 2 * PI ? "ARC" : "CIRCLE", ELEMENT_ARC, arc_centre(element));
    add_real(text, 40, 1 / fabs(curvature));
    for (int end = 0; end < 2 && fabs(turn) < 2 * PI; end++)
        add_real(text, 50 + end, fmod(wrap_angle(first + end * fabs(turn)) / DEGREE + 360, 360));
}

static void add_transition(Text *text, const Alignment *alignment, const Element *element,
                           Drawing *drawing)
{
    draw_stretch(text->pool, alignment, element->station, element->station + element->length,
                 DRAWING_TOLERANCE, drawing);
    begin_entity(text, "POLYLINE", ELEMENT_TRANSITION, (Vec){0, 0});
    add_group(text, 66, "1");
    for (size_t i = 0; i < drawing->points.count; i++)
        begin_entity(text, "VERTEX", ELEMENT_TRANSITION, drawing->points.items[i]);
    add_group(text, 0, "SEQEND");
}

static void add_element(Text *text, const Alignment *alignment, const Element *element,
                        Drawing *drawing)
{
    ElementType type = element_type(element);
    Pose middle = element_pose(element, element->length / 2);
    char label[120];
    if (type == ELEMENT_STRAIGHT)
        add_line(text, ELEMENT_STRAIGHT, element->start, element_end(element).point);
    else if (type == ELEMENT_ARC)
        add_arc(text, element);
    else
        add_transition(text, alignment, element, drawing);
    size_t length = type == ELEMENT_ARC
                        ? format_into(label, 50, "R=%.2f ", 1 / tightest_curvature(element)) % 50
                        : 0;
    format_into(label + length, sizeof label - length, "%s%sL=%.2f",
                type == ELEMENT_TRANSITION ? SHAPE_NAMES[element->shape] : "",
                type == ELEMENT_TRANSITION ? " " : "", element->length);
    add_label(text, LAYER_LABELS, point_beside(middle, TEXT_HEIGHT / 2), middle.heading, label);
}

/* A point on the axis at each break, and abeam of it the cant and the higher rail. */
static void add_cant(Text *text, const Alignment *alignment)
{
    const CantLine *line = &alignment->cant;
    for (size_t i = 0; i < line->points.count; i++) {
        CantPoint point = line->points.items[i];
        if (isnan(point.cant))
            continue;
        Pose pose = alignment_pose(alignment, point.station);
        bool is_after_step = i > 0 && line->points.items[i - 1].station == point.station;
        const char *rail = point.cant > 0 ? " R" : " L";
        char label[80];
        format_into(label, sizeof label, "D=%s%s %s", short_number(fabs(point.cant), 1).text,
                    point.cant != 0 ? rail : "", kilometrage_on(alignment, point.station).text);
        Vec at = vec_step(point_beside(pose, CANT_LABEL_OFFSET), vec_from_heading(pose.heading),
                          (is_after_step ? 2 : 0.5) * TEXT_HEIGHT);
        begin_entity(text, "POINT", LAYER_CANT, pose.point);
        add_label(text, LAYER_CANT, at, pose.heading + PI / 2, label);
    }
}

static void add_alignment(Text *text, const CodePage *page, const Alignment *alignment)
{
    Drawing drawing = {0};
    char label[80];
    for (size_t i = 0; i <= alignment->count; i++) {
        double station = joint_station(alignment, i);
        if (i < alignment->count)
            add_element(text, alignment, &alignment->elements[i], &drawing);
        format_into(label, sizeof label, "%s %s", joint_label(alignment, i).english,
                    kilometrage_on(alignment, station).text);
        begin_entity(text, "POINT", LAYER_KEY_POINTS, alignment_pose(alignment, station).point);
        add_mark(text, LAYER_KEY_POINTS, alignment_pose(alignment, station), 1, label);
    }
    for (double station = alignment_start(alignment) - 0.01;
         (station = next_round_station(&alignment->kilometrage, station + 0.01, TICK_STEP)) <=
         alignment_end(alignment);)
        add_mark(text, LAYER_KILOMETRAGE, alignment_pose(alignment, station), -1,
                 kilometrage_on(alignment, station).text);
    add_cant(text, alignment);
    if (alignment->name) {
        Pose before = alignment_pose(alignment, alignment_start(alignment) - 2 * TEXT_HEIGHT);
        before.heading += PI / 2;
        add_text(text, page, LAYER_LABELS, before, alignment->name);
    }
}

static void add_groups(Text *text, const char *pairs)
{
    char code[8], value[32];
    while (next_item(&pairs, ' ', code, sizeof code) && next_item(&pairs, ' ', value, sizeof value))
        text_format(text, "%3s\r\n%s\r\n", code, value);
}

static void add_head(Text *text, const CodePage *page, const Alignments *alignments)
{
    Box box = alignments->items->boxes[1];
    for (size_t i = 1; i < alignments->count; i++)
        box = box_union(box, alignments->items[i].boxes[1]);
    add_groups(text, "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 9 $DWGCODEPAGE");
    text_format(text, "  3\r\nANSI_%d\r\n", page->number);
    add_groups(text, "9 $INSUNITS 70 6 9 $EXTMIN");
    add_point(text, 10, box.low);
    add_group(text, 9, "$EXTMAX");
    add_point(text, 10, box.high);
    add_groups(text, "0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LTYPE 70 1 0 LTYPE 2 CONTINUOUS 70 0 3 "
                     "Solid 72 65 73 0 40 0.0 0 ENDTAB 0 TABLE 2 LAYER");
    add_real(text, 70, LAYER_COUNT);
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        add_groups(text, "0 LAYER");
        add_group(text, 2, LAYER_NAMES[layer]);
        add_groups(text, "70 0 6 CONTINUOUS");
        add_real(text, 62, LAYER_COLOURS[layer]);
    }
    add_groups(text, "0 ENDTAB 0 ENDSEC 0 SECTION 2 ENTITIES");
}

bool write_dxf(Context *context, const Alignments *alignments, Crs crs, Text *text)
{
    (void)crs;
    CodePage page = choose_code_page(alignments);
    add_head(text, &page, alignments);
    for (size_t i = 0; i < alignments->count; i++)
        add_alignment(text, &page, &alignments->items[i]);
    add_groups(text, "0 ENDSEC 0 EOF");
    note(context, "DXF is a drawing: x is the easting, it states no CRS, and transitions are "
                  "polylines within 1 mm.");
    if (any_has_cant(alignments))
        warn(context, "DXF holds no cant but as labels, on the layer CANT; LandXML keeps it");
    return true;
}
