#include "report/page.h"

#include "base/resources.h"

#include <stdlib.h>
#include <string.h>

static int by_english(const void *a, const void *b)
{
    return strcmp(((const Fact *)a)->name, ((const Fact *)b)->name);
}

/* Each line has a phrase, a tab and its translation. The English catalogue words the layers'
 * values. */
void load_catalogue(Page *page)
{
    char line[600];
    for (const char *cursor = find_resource(page->report->is_polish ? "pl" : "en", "tsv");
         next_item(&cursor, '\n', line, sizeof line);) {
        char *english = pool_copy_text(page->pool, line),
             *tab = english ? strchr(english, '\t') : NULL;
        if (!tab)
            continue;
        *tab = '\0';
        (void)LIST_PUSH(page->pool, page->catalogue, ((Fact){english, tab + 1}));
    }
    if (page->catalogue.count)
        qsort(page->catalogue.items, page->catalogue.count, sizeof(Fact), by_english);
}

const char *translated(const Page *page, const char *english)
{
    const Fact *found = page->catalogue.count
                            ? bsearch(&(Fact){english, NULL}, page->catalogue.items,
                                      page->catalogue.count, sizeof(Fact), by_english)
                            : NULL;
    return found ? found->value : english;
}

void add_markup(Page *page, const char *markup)
{
    text_add(page->html, markup);
}

void add_phrase_list(Page *page, const char *tag, const char *english, const char *const *arguments)
{
    const char *phrase = translated(page, english);
    if (tag)
        text_format(page->html, "<%s>", tag);
    for (const char *slot = NULL; arguments && *arguments && (slot = strstr(phrase, "{}"));
         phrase = slot + 2) {
        text_add_bytes(page->html, phrase, (size_t)(slot - phrase));
        text_add_escaped(page->html, *arguments++);
    }
    text_add_escaped(page->html, phrase);
    if (tag)
        text_format(page->html, "</%.*s>", (int)strcspn(tag, " "), tag);
}

void add_phrase(Page *page, const char *tag, const char *english)
{
    add_phrase_list(page, tag, english, NULL);
}

void add_verbatim(Page *page, const char *tag, const char *text)
{
    ADD_PHRASE(page, tag, "{}", text);
}

static NumberText localised(const Page *page, NumberText number)
{
    char *point = strchr(number.text, '.');
    if (point && page->report->is_polish)
        *point = ',';
    return number;
}

NumberText figure(const Page *page, double value, int decimals)
{
    NumberText number = {""};
    if (isfinite(value))
        format_into(number.text, sizeof number.text, "%.*f", decimals,
                    fabs(value) < 0.5 * pow(10, -decimals) ? 0 : value);
    return localised(page, number);
}

NumberText count_text(size_t count)
{
    return short_number((double)count, 0);
}

size_t limit_shown(Page *page, size_t count, size_t most)
{
    if (count > most)
        ADD_PHRASE(page, "p", "Only the first {} of {} are shown.", count_text(most).text,
                   count_text(count).text);
    return count < most ? count : most;
}

NumberText place_text(const Page *page, const char *track, double station)
{
    const Alignments *all = &page->report->alignments;
    for (const Alignment *alignment = all->items; alignment && alignment < all->items + all->count;
         alignment++)
        if (alignment->kilometrage.equations.count &&
            strcmp(alignment->name ? alignment->name : "", track ? track : "") == 0)
            return localised(page, kilometrage_on(alignment, station));
    return isnan(station) ? (NumberText){"-"} : localised(page, chainage_text(station));
}

const char *row_place(const Page *page, const Record *record, size_t row)
{
    const char *track = record_text(record, row, "track");
    bool is_needed = *track && page->report->alignments.count != 1;
    return format_new(page->pool, "%s%skm %s", is_needed ? track : "", is_needed ? ", " : "",
                      place_text(page, track, record_number(record, row, "station")).text);
}

const Record *page_record(const Page *page, const char *layer)
{
    return find_record(&page->report->records, layer);
}
