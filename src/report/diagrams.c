/* Each track's diagrams, as data that report.js draws. */
#include "geometry/cant_stretch.h"
#include "report/sections.h"
#include "report/series.h"

#include <string.h>

#define MAX_DRAWN_TRACKS 40
#define SPANS 12000 /* for all tracks together */
#define MAX_CHORDS 4
#define RAMP_STEPS 12

static const char DESIGN_COLOUR[] = "#1f5fc4";
static const char *const SURVEY_COLOURS[MAX_CHORDS] = {"#f2b866", "#d0222a", "#1a8a3c", "#1c2430"};

/* The diagrams of one track. */
typedef struct {
    Page *page;
    const char *name;
    const Alignment *alignment; /* or NULL */
    size_t spans;
} DiagramStrip;

static void begin_diagram(Page *page, const char *title, bool is_angle)
{
    text_format(page->html, "<div class=diagram%s><header><span>", is_angle ? " data-wraps=1" : "");
    add_phrase(page, "b", title);
}

static void end_diagram(Page *page)
{
    add_markup(page, "</span><output></output></header><div class=chart></div></div>\n");
}

/* `label` may be NULL. */
static void add_series(Page *page, Series series, const char *colour, double width,
                       const char *label, const char *argument)
{
    if (label) {
        text_format(page->html, "<span class=key style=\"color:%s\"></span>", colour);
        ADD_PHRASE(page, NULL, label, argument);
    }
    text_format(page->html, "<script type=application/json data-colour=\"%s\" data-width=%g>[",
                colour, width);
    for (size_t i = 0; i < series.count; i++)
        text_format(page->html, "%s%s,%s", i ? "," : "", short_number(series.items[i].east, 2).text,
                    isfinite(series.items[i].north) ? short_number(series.items[i].north, 4).text
                                                    : "null");
    add_markup(page, "]</script>");
}

typedef enum { AZIMUTH, CURVATURE, CANT } Trait;

/* With a gap wherever none is designed. */
static Series cant_series(const DiagramStrip *strip)
{
    const Alignment *alignment = strip->alignment;
    Series series = {0};
    for (size_t row = 0; row < alignment->count; row++)
        for (CantStretch stretch = stretch_before(alignment, &alignment->elements[row]);
             try_next_stretch(&stretch);) {
            int steps = stretch.shape == RAMP_LINEAR ? 1 : RAMP_STEPS;
            for (int i = 0; i <= steps; i++) {
                double station = stretch.from + (stretch.to - stretch.from) * i / steps;
                double cant = stretch.is_designed ? stretch_cant(&stretch, station) : NAN;
                (void)LIST_PUSH(strip->page->pool, series, ((Vec){station, cant}));
            }
        }
    return series;
}

static Series design_series(const DiagramStrip *strip, Trait trait)
{
    const Alignment *alignment = strip->alignment;
    Series series = {0};
    for (const Element *element = alignment->elements;
         element < alignment->elements + alignment->count; element++) {
        bool is_linear = element_type(element) != ELEMENT_TRANSITION ||
                         (element->shape == SHAPE_CLOTHOID && trait != AZIMUTH);
        for (int i = 0, steps = is_linear ? 1 : RAMP_STEPS; i <= steps; i++) {
            double distance = element->length * i / steps;
            Pose pose = element_pose(element, distance);
            double value = trait == AZIMUTH ? 90 - pose.heading / DEGREE : 1000 * pose.curvature;
            if (trait == AZIMUTH && series.count)
                value -=
                    360 *
                    round((value - series.items[series.count - 1].north -
                           (i ? -element->curvature[0] * element->length / steps / DEGREE : 0)) /
                          360);
            (void)LIST_PUSH(strip->page->pool, series, ((Vec){element->station + distance, value}));
        }
    }
    return series;
}

static void add_design(const DiagramStrip *strip, const char *title, Trait trait, Series measured,
                       double chord)
{
    Page *page = strip->page;
    begin_diagram(page, title, trait == AZIMUTH);
    if (measured.count)
        add_series(page, thin_series(page->pool, measured, strip->spans), SURVEY_COLOURS[0], 3.5,
                   "moving chord of {} m", short_number(chord, 1).text);
    add_series(page, trait == CANT ? cant_series(strip) : design_series(strip, trait),
               DESIGN_COLOUR, 1.4, measured.count ? "alignment" : NULL, NULL);
    end_diagram(page);
}

static Series measured_series(const DiagramStrip *strip, const char *layer, const char *field,
                              double scale)
{
    return thin_series(strip->page->pool,
                       select_series(strip->page, (Selection){layer, "station", field, scale,
                                                              "track", strip->name, NULL, 0}),
                       strip->spans);
}

static void add_measured(const DiagramStrip *strip, const char *title, const char *layer,
                         const char *field, double scale)
{
    Series series = measured_series(strip, layer, field, scale);
    if (!series.count)
        return;
    begin_diagram(strip->page, title, false);
    add_series(strip->page, series, SURVEY_COLOURS[3], 1, NULL, NULL);
    end_diagram(strip->page);
}

/* A line for each run, as one through all would zigzag between them. */
static void add_slews(const DiagramStrip *strip)
{
    static const char SLEW_TITLE[] = "Slew [mm], positive to the left";
    Page *page = strip->page;
    RowOrder runs = runs_by_size(page, strip->name);
    if (runs.count < 2) {
        add_measured(strip, SLEW_TITLE, "slews", "slew", 1000);
        return;
    }
    begin_diagram(page, SLEW_TITLE, false);
    for (size_t i = 0; i < runs.count && i < COUNT_OF(SURVEY_COLOURS); i++) {
        Selection run = {.layer = "slews",
                         .abscissa = "station",
                         .field = "slew",
                         .scale = 1000,
                         .group = "track",
                         .track = strip->name,
                         .key = "run",
                         .key_value = runs.items[i].index};
        add_series(page, thin_series(page->pool, select_series(page, run), strip->spans),
                   SURVEY_COLOURS[COUNT_OF(SURVEY_COLOURS) - 1 - i], 1, "run {}",
                   count_text(runs.items[i].index).text);
    }
    end_diagram(page);
    limit_shown(page, runs.count, COUNT_OF(SURVEY_COLOURS));
}

/* The layer curvature, once for each of its first few chords. */
static void add_readings(const DiagramStrip *strip, const char *title, bool is_angle)
{
    Page *page = strip->page;
    const Record *readings = page_record(page, "curvature");
    double chord = NAN;
    begin_diagram(page, title, is_angle);
    for (size_t row = 0, count = 0; row < readings->count && count < MAX_CHORDS; row++) {
        if (!record_says(readings, row, "track", strip->name) ||
            record_number(readings, row, "chord") == chord)
            continue;
        chord = record_number(readings, row, "chord");
        Series series = select_series(
            page, (Selection){"curvature", "station", is_angle ? "azimuth" : "curvature",
                              is_angle ? 1 : 1000, "track", strip->name, "chord", chord});
        for (size_t i = 1; i < series.count && is_angle; i++)
            series.items[i].north -=
                360 * round((series.items[i].north - series.items[i - 1].north) / 360);
        add_series(page, thin_series(page->pool, series, strip->spans),
                   count ? SURVEY_COLOURS[count] : DESIGN_COLOUR, 1, "moving chord of {} m",
                   short_number(chord, 1).text);
        count++;
    }
    end_diagram(page);
}

static void begin_track(const DiagramStrip *strip, Vec range, bool is_timed)
{
    Page *page = strip->page;
    text_format(page->html, "<div class=diagrams data-axis='{\"range\":[%.2f,%.2f]%s", range.east,
                range.north, is_timed ? "" : ",\"equations\":[");
    for (size_t i = 0; strip->alignment && i < strip->alignment->kilometrage.equations.count; i++) {
        Equation equation = strip->alignment->kilometrage.equations.items[i];
        text_format(page->html, "%s[%.3f,%.3f,%d,%d]", i ? "," : "", equation.station,
                    equation.ahead, equation.decreasing ? -1 : 1, equation.is_post);
    }
    add_markup(page, is_timed ? "}'>" : "]}'>");
    if (strip->name && *strip->name)
        add_verbatim(page, "h3", strip->name);
}

static bool add_track(const DiagramStrip *strip, bool is_timed)
{
    static const char AZIMUTH_TITLE[] = "Azimuth [deg]",
                      CURVATURE_TITLE[] = "Curvature [1/km], positive to the left";
    Page *page = strip->page;
    const Alignment *alignment = strip->alignment;
    Series series = is_timed ? select_series(page, (Selection){"availability", "t", "availability",
                                                               1, "receiver", strip->name, NULL, 0})
                             : measured_series(strip, "curvature", "station", 1);
    double chord = 0;
    if (!alignment && !series.count)
        return true;
    begin_track(strip,
                alignment ? (Vec){alignment_start(alignment), alignment_end(alignment)}
                          : (Vec){series.items->east, series.items[series.count - 1].east},
                is_timed);
    if (is_timed) {
        begin_diagram(page, "D(t): the probability of a good position, t after a good one", false);
        add_series(page, series, DESIGN_COLOUR, 1.6, NULL, NULL);
        end_diagram(page);
    } else if (!alignment) {
        add_readings(strip, AZIMUTH_TITLE, true);
        add_readings(strip, CURVATURE_TITLE, false);
    } else {
        TRY(chord_series(page, strip->name, &series, &chord));
        add_design(strip, AZIMUTH_TITLE, AZIMUTH, (Series){0}, 0);
        add_design(strip, CURVATURE_TITLE, CURVATURE, series, chord);
        add_slews(strip);
        if (has_cant(alignment))
            add_design(strip, "Cant [mm], positive where the right rail is higher", CANT,
                       (Series){0}, 0);
        add_measured(strip, "Unbalanced acceleration [m/s2]", "dynamics", "acceleration", 1);
        add_measured(strip, "Response of the oscillator [m/s2]", "dynamics", "response", 1);
    }
    add_markup(page, "</div>\n");
    return true;
}

bool add_diagrams(Page *page)
{
    const Alignments *alignments = &page->report->alignments;
    const Record *receivers = page_record(page, "receivers"),
                 *named = receivers->count ? receivers : page_record(page, "curvature");
    LIST(DiagramStrip) tracks = {0};
    for (size_t i = 0; i < alignments->count; i++)
        (void)LIST_PUSH(
            page->pool, tracks,
            ((DiagramStrip){page, alignments->items[i].name, &alignments->items[i], 0}));
    for (size_t row = 0; row < named->count; row++) {
        const char *name = record_text(named, row, receivers->count ? "receiver" : "track");
        if (!tracks.count || strcmp(tracks.items[tracks.count - 1].name, name) != 0)
            (void)LIST_PUSH(page->pool, tracks, ((DiagramStrip){page, name, NULL, 0}));
    }
    add_phrase(page, "h2", "Diagrams");
    add_phrase(page, "p class=\"note screen\"",
               "Drag to zoom, drag with Shift to pan, and double-click to see all. Long surveys "
               "are thinned, keeping every peak.");
    size_t count = limit_shown(page, tracks.count, MAX_DRAWN_TRACKS);
    for (size_t i = 0; i < tracks.count && i < count; i++) {
        tracks.items[i].spans = SPANS / count;
        TRY(add_track(&tracks.items[i], receivers->count > 0));
    }
    return true;
}
