#include "base/resources.h"
#include "report/sections.h"

#include <string.h>

/* Without the pointer to a source map, which is not there. */
static void add_resource(Page *page, const char *tag, const char *stem, const char *extension)
{
    const char *text = find_resource(stem, extension), *map = strstr(text, "# sourceMappingURL");
    text_format(page->html, "<%s>", tag);
    text_add_bytes(page->html, text, map ? (size_t)(map - 2 - text) : strlen(text));
    text_format(page->html, "</%s>\n", tag);
}

static void add_head(Page *page)
{
    const Report *report = page->report;
    const char *title = report->title ? report->title : translated(page, report->task);
    text_format(page->html,
                "<!DOCTYPE html>\n<html lang=\"%s\"><head><meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
                report->is_polish ? "pl" : "en");
    add_verbatim(page, "title", title);
    add_resource(page, "style", "dygraph.min", "css");
    add_resource(page, "style", "report", "css");
    add_markup(page, "</head><body>\n");
    add_verbatim(page, "h1", title);
    add_verbatim(page, "p class=note", report->subtitle);
}

static void add_provenance(Page *page)
{
    const Report *report = page->report;
    add_phrase(page, "h2", "To repeat this run");
    add_verbatim(page, "pre", report->command);
    add_markup(page, "<table>");
    for (size_t i = 0; i < report->facts.count; i++) {
        add_markup(page, "<tr>");
        add_phrase(page, "td class=text", report->facts.items[i].name);
        add_verbatim(page, "td class=text", report->facts.items[i].value);
        add_markup(page, "</tr>\n");
    }
    add_markup(page, "</table>\n");
    add_phrase(page, "h3", "The program's summary");
    add_verbatim(page, "pre lang=en", report->summary);
}

bool render_report(Context *context, const Report *report, Text *html)
{
    Page page = {report, context, html->pool, html, {0}};
    load_catalogue(&page);
    add_head(&page);
    add_verdict(&page);
    add_plan(&page);
    TRY(add_diagrams(&page));
    add_tables(&page);
    add_frames(&page);
    add_provenance(&page);
    add_resource(&page, "script", "dygraph.min", "js");
    add_resource(&page, "script", "report", "js");
    add_markup(&page, "</body></html>\n");
    return true;
}
