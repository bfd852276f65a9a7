/* Writing a report's text in its language. */
#ifndef TA_REPORT_PAGE_H
#define TA_REPORT_PAGE_H

#include "base/number.h"
#include "report/contents.h"

typedef struct {
    const Report *report;
    Context *context;
    Pool *pool;
    Text *html;
    LIST(Fact) catalogue; /* by the English */
} Page;

void load_catalogue(Page *page);

/* A phrase, or a value from a layer such as "arc", in the page's language. */
const char *translated(const Page *page, const char *english);

void add_markup(Page *page, const char *markup);

/* An element, such as "p" or "td class=text", holding a translated phrase. Each {} in it takes the
 * next argument, as text. With NULL for `tag`, the phrase alone. */
void add_phrase_list(Page *page, const char *tag, const char *english,
                     const char *const *arguments);
#define ADD_PHRASE(page, tag, english, ...)                                                        \
    add_phrase_list(page, tag, english, (const char *const[]){__VA_ARGS__, NULL})
void add_phrase(Page *page, const char *tag, const char *english);
/* Likewise for the user's text, which is never translated. */
void add_verbatim(Page *page, const char *tag, const char *text);

/* Says so if a list is cut short. Returns how many are shown. */
size_t limit_shown(Page *page, size_t count, size_t most);

/* With all its decimals and the language's decimal sign; empty for NaN. */
NumberText figure(const Page *page, double value, int decimals);
NumberText count_text(size_t count);
/* As kilometrage on the track of this name. */
NumberText place_text(const Page *page, const char *track, double station);
/* Of a row, after its track's name if there are several. */
const char *row_place(const Page *page, const Record *record, size_t row);

const Record *page_record(const Page *page, const char *layer);

#endif
