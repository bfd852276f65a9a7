#include "stages/design/section_option.h"

#include "io/demands/limit_input.h"
#include "io/demands/section_input.h"
#include "stages/design/limit_options.h"

#include <string.h>

#define LISTED_SECTIONS 30 /* in the summary; the JSON has them all */
#define MAX_WORD 64

const Option SECTIONS = {
    "sections", "Speeds and conditions by section", OPTION_LAYER,
    .help = "Rows with from and to, and any of track, speed, slow_speed and conditions. Blanks "
            "and other track take the options' values; where rows overlap, the strictest holds."};

/* Those of the option and of the row, less any that the row takes away with !. */
static const char *joined_conditions(Pool *pool, const char *common, const char *own)
{
    Text words = {.pool = pool};
    Text joined = {.pool = pool};
    char word[MAX_WORD];
    for (const char *letter = own ? own : ""; *letter; letter++)
        text_add_bytes(&words, strchr(" ;", *letter) ? "," : letter, 1);
    const char *all = format_new(pool, "%s,%s", common ? common : "", text_string(&words));
    for (const char *rest = all; next_item(&rest, ',', word, sizeof word);) {
        bool takes_away = *word == '!' && common && word_in(common, word + 1);
        if (*word && !takes_away && !word_in(all, format_new(pool, "!%s", word)) &&
            !word_in(text_string(&joined), word))
            text_add_item(&joined, word);
    }
    return text_string(&joined);
}

/* Rows with the same conditions share a set. */
static bool find_set(Run *run, const StatedSections *stated, StatedSection *row)
{
    for (const StatedSection *earlier = stated->items; earlier < row; earlier++)
        if (strcmp(earlier->conditions, row->conditions) == 0) {
            row->set = earlier->set;
            return true;
        }
    LimitSet *set = POOL_NEW(&run->context.pool, LimitSet, 1);
    row->set = set;
    if (!set)
        return FAIL_MEMORY(&run->context);
    size_t warnings = run->context.warnings.count;
    size_t notes = run->context.notes.count;
    if (read_limit_set(&run->context, option_text(run, &LIMITS), row->conditions, set)) {
        /* The first reading has said it all. */
        run->context.warnings.count = warnings;
        run->context.notes.count = notes;
        return true;
    }
    /* An unknown condition is here a fault of the file, not of the call. */
    if (run->context.status == TA_ERROR_USAGE)
        run->context.status = TA_ERROR_INPUT;
    return FAIL_WITHIN(&run->context, "%s", row->name);
}

static bool fill_blanks(Run *run, const Traffic *traffic, StatedSections *stated)
{
    for (size_t i = 0; i < stated->count; i++) {
        StatedSection *row = &stated->items[i];
        bool has_conditions = row->conditions;
        row->conditions =
            joined_conditions(&run->context.pool, option_text(run, &CONDITIONS), row->conditions);
        row->set = traffic->set;
        TRY(!has_conditions || find_set(run, stated, row));
        if (isnan(row->speed))
            row->speed = traffic->speed;
        row->is_slow_speed_given = !isnan(row->slow_speed) || traffic->is_slow_speed_given;
        if (isnan(row->slow_speed))
            row->slow_speed = fmin(option_number(run, &SLOW_SPEED), row->speed);
        if (row->slow_speed > row->speed)
            return FAIL(&run->context, "%s: the slow speed is above the speed of %g km/h; lower it",
                        row->name, row->speed);
    }
    return true;
}

static void echo_section(Run *run, const Alignment *alignment, const StatedSection *row,
                         const TrafficSection *section, bool is_listed)
{
    Pool *pool = &run->context.pool;
    Json *json = &run->figures;
    NumberText from = kilometrage_on(alignment, section->from);
    NumberText to = kilometrage_on(alignment, section->to);
    json_open(json, NULL, '{');
    json_string(json, "track", alignment->name);
    json_string(json, "from", from.text);
    json_string(json, "to", to.text);
    json_number(json, "station_from", section->from);
    json_number(json, "station_to", section->to);
    json_number(json, "speed", section->speed);
    json_number(json, "slow_speed", section->slow_speed);
    json_string(json, "conditions", row->conditions);
    json_close(json, '}');
    if (!is_listed)
        return;
    Text values = {.pool = pool};
    text_add(&values,
             isnan(section->speed) ? "no speed" : format_new(pool, "%g km/h", section->speed));
    if (!isnan(section->slow_speed) && section->slow_speed != section->speed)
        text_format(&values, ", slow trains %g km/h", section->slow_speed);
    if (*row->conditions)
        text_add_item(&values, row->conditions);
    note(&run->context, "Section km %s to %s%s%s: %s.", from.text, to.text,
         alignment->name ? " of " : "", alignment->name ? alignment->name : "",
         text_string(&values));
}

/* A speed restriction that is laid over a faster row would otherwise seem to hold. */
static void warn_of_overlap(Run *run, const Alignment *alignment, const Traffic *traffic)
{
    for (size_t i = 0; i < traffic->sections.count; i++) {
        const TrafficSection *section = &traffic->sections.items[i];
        double speed = traffic_over(traffic, section->from, section->to).speed;
        if (!(speed > section->speed))
            continue;
        warn(
            &run->context,
            "the section of %g km/h from km %s overlaps one of %g km/h, and the higher speed holds "
            "there; to lower the speed, split the faster row",
            section->speed, kilometrage_on(alignment, section->from).text, speed);
        return;
    }
}

static bool place_row(Run *run, const StatedSection *row, const Alignments *alignments,
                      Traffic *by_track, size_t *placed)
{
    Context *context = &run->context;
    size_t before = *placed;
    bool has_track = false;
    for (size_t i = 0; i < alignments->count; i++) {
        const Alignment *alignment = &alignments->items[i];
        TrafficSection section;
        if (!is_for_track(row, alignment))
            continue;
        has_track = true;
        TRY(place_section(context, row, alignment, &section));
        if (section.to - section.from <= 2 * SECTION_SLACK)
            continue;
        if (!LIST_PUSH(&context->pool, by_track[i].sections, section))
            return FAIL_MEMORY(context);
        echo_section(run, alignment, row, &section, (*placed)++ < LISTED_SECTIONS);
    }
    if (!has_track && !option_given(run, &TRACK))
        return FAIL(context, "%s: there is no track \"%.60s\"; leave it blank, or write one of: %s",
                    row->name, row->track, track_names(&context->pool, alignments));
    if (*placed == before)
        warn(context, "%s of the sections is not on %s, so it has no effect", row->name,
             has_track ? "the line" : "the chosen track");
    return true;
}

static bool place_rows(Run *run, const StatedSections *stated, const Alignments *alignments,
                       Traffic *by_track)
{
    size_t placed = 0;
    json_open(&run->figures, "sections", '[');
    for (size_t i = 0; i < stated->count; i++)
        TRY(place_row(run, &stated->items[i], alignments, by_track, &placed));
    json_close(&run->figures, ']');
    if (placed > LISTED_SECTIONS)
        note(&run->context, "And %zu more sections, which --json lists.", placed - LISTED_SECTIONS);
    for (size_t i = 0; i < alignments->count; i++)
        warn_of_overlap(run, &alignments->items[i], &by_track[i]);
    return placed > 0 ||
           FAIL(&run->context, "none of its sections is on the line, which runs from km %s to %s",
                kilometrage_on(alignments->items, alignment_start(alignments->items)).text,
                kilometrage_on(alignments->items, alignment_end(alignments->items)).text);
}

bool take_sections(Run *run, const Traffic *traffic, const Alignments *alignments,
                   Traffic **by_track)
{
    Context *context = &run->context;
    const char *input = option_text(run, &SECTIONS);
    StatedSections stated;
    *by_track = NULL;
    if (!traffic)
        return !input ||
               FAIL_USAGE(context, "--sections needs --speed, for the track that it leaves out");
    *by_track = POOL_NEW(&context->pool, Traffic, alignments->count);
    if (!*by_track)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < alignments->count; i++)
        (*by_track)[i] = *traffic;
    if (!input)
        return true;
    TRY(read_sections(context, input, &stated));
    return (fill_blanks(run, traffic, &stated) &&
            place_rows(run, &stated, alignments, *by_track)) ||
           FAIL_WITHIN(context, "%s", input);
}
