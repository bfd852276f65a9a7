#include "engine/reporting.h"

#include "engine/documents.h"
#include "io/gdal_session.h"
#include "report/report.h"

#include <string.h>

const Option REPORT = {"report", "Report", OPTION_REPORT,
                       .help =
                           "Also write a web page with the verdict, the diagrams and the tables."};
const Option LANGUAGE = {"language",       "Language of the report",
                         OPTION_CHOICE,    .help = "English or Polish.",
                         .fallback = "en", .choices = (const char *const[]){"en", "pl", NULL},
                         .advanced = true};
const Option TITLE = {"title", "Title of the report", OPTION_TEXT,
                      .help = "Such as the line and the section.", .advanced = true};

bool begin_report(Run *run)
{
    if (!run->algorithm->writes_html && !option_given(run, &REPORT))
        return true;
    Report *report = run->output.report = POOL_NEW(&run->context.pool, Report, 1);
    if (report)
        report->records.store.pool = &run->context.pool;
    return report || FAIL_MEMORY(&run->context);
}

void cover_warnings(Run *run, size_t first)
{
    for (size_t i = first; i < run->context.warnings.count; i++)
        (void)LIST_PUSH(&run->context.pool, run->output.covered, run->context.warnings.items[i]);
}

/* Quoted for a POSIX shell, where it must be. */
static void add_word(Text *command, const char *word)
{
    bool is_plain =
        *word &&
        !word[strspn(word,
                     "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=_")];
    text_add(command, is_plain ? " " : " '");
    for (; *word; word++)
        text_add_bytes(command, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    text_add(command, is_plain ? "" : "'");
}

static void describe_call(Run *run, Report *report)
{
    Pool *pool = &run->context.pool;
    Text command = {.pool = pool}, defaults = {.pool = pool}, files = {.pool = pool};
    text_format(&command, "trackaxis %s", run->algorithm->name);
    for (size_t i = 0; i < run->inputs.count; i++) {
        add_word(&command, run->inputs.items[i]);
        text_format(&files, "%s · ", file_name_of(run->inputs.items[i]));
        (void)LIST_PUSH(pool, report->facts, ((Fact){"Input", run->inputs.items[i]}));
    }
    add_word(&command, run->output.staging->target);
    for (const Setting *setting = run->settings.items;
         setting < run->settings.items + run->settings.count; setting++) {
        const char *word = setting->text
                               ? format_new(pool, "--%s=%s", setting->option->name, setting->text)
                               : NULL;
        if (word && !(setting->given && setting->option == &OVERWRITE))
            add_word(setting->given ? &command : &defaults, word);
    }
    const char *time = format_new(pool, "%.10s", time_now().text),
               *crs = run->crs.name ? run->crs.name : "local";
    (void)LIST_PUSH(pool, report->facts, ((Fact){"Working CRS", crs}));
    (void)LIST_PUSH(pool, report->facts,
                    ((Fact){"Options at their defaults", text_string(&defaults)}));
    (void)LIST_PUSH(pool, report->facts, ((Fact){"Version", "trackaxis " TA_VERSION}));
    report->command = text_string(&command);
    report->subtitle = format_new(pool, "%s%s · %s", text_string(&files), crs, time);
}

bool write_report(Run *run)
{
    Context *context = &run->context;
    Report *report = run->output.report;
    Text html = {.pool = &context->pool}, summary = {.pool = &context->pool};
    if (!report)
        return true;
    for (size_t i = 0, next = 0; i < context->warnings.count; i++)
        if (next < run->output.covered.count &&
            run->output.covered.items[next] == context->warnings.items[i])
            next++;
        else
            (void)LIST_PUSH(&context->pool, report->warnings, context->warnings.items[i]);
    for (size_t i = 0; i < context->notes.count; i++)
        text_format(&summary, "%s\n", context->notes.items[i]);
    text_add(&summary, text_string(&run->summary));
    describe_call(run, report);
    report->summary = text_string(&summary);
    report->is_polish = same_name(option_text(run, &LANGUAGE), "pl");
    report->title = option_text(run, &TITLE);
    report->task = run->algorithm->label;

    if (context->pool.failed)
        return FAIL_MEMORY(context);
    return render_report(context, report, &html) &&
           write_document(run, run->algorithm->writes_html ? NULL : &REPORT, &html);
}
