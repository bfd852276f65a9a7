/* The speeds that --highest-speed has found. */
#include "design/sections.h"
#include "geometry/curves.h"
#include "stages/layers/alignment_layers.h"
#include "stages/realign/realign_job.h"

#define LISTED 20 /* curves in the summary; the layer has all */

const Layer SECTIONS_LAYER = {
    "sections", GEOMETRY_LINE,
    "With --highest-speed: the speeds that the line is designed for, as --sections takes them.",
    (const Field[]){{"station_from", FIELD_REAL, "m", "Where it begins."},
                    {"station_to", FIELD_REAL, "m", "Where it ends."},
                    {"speed", FIELD_REAL, "km/h", "Of the fastest trains."},
                    {"name", FIELD_TEXT, NULL, "Its kilometres."},
                    TRACK_FIELD,
                    {0}}};

static bool write_section(const RealignJob *job, const Alignment *line, double from, double to,
                          double speed)
{
    Run *run = job->run;
    put_numbers(run, 3, (double[]){from, to, speed});
    put_text(run, format_new(&run->context.pool, "km %s to %s", kilometrage_on(line, from).text,
                             kilometrage_on(line, to).text));
    put_text(run, line->name);
    return end_stretch(run, line, from, to);
}

/* Parts that differ only in their conditions are one. */
static bool write_line_sections(const RealignJob *job, const Realigned *result)
{
    const Alignment *line = &result->alignment;
    TrafficPart part = {.to = alignment_start(line)};
    double from = part.to, speed = NAN;
    while (try_next_part(&result->traffic, alignment_end(line), &part)) {
        if (!isnan(speed) && part.traffic.speed != speed) {
            TRY(write_section(job, line, from, part.from, speed));
            from = part.from;
        }
        speed = part.traffic.speed;
    }
    return write_section(job, line, from, alignment_end(line), speed);
}

static void tell_curves(const RealignJob *job, const Realigned *result, size_t *told,
                        double *lowest)
{
    Run *run = job->run;
    const Alignment *line = &result->alignment;
    Curve curve = {.to = alignment_start(line)};
    for (size_t number = 1; next_curve(line, curve.to, &curve); number++) {
        double middle = (curve.from + curve.to) / 2;
        double speed = traffic_over(&result->traffic, middle, middle).speed;
        *lowest = fmin(*lowest, speed);
        if ((*told)++ < LISTED)
            say(run, "Curve %zu, %s to %s, R %.0f: designed for %g km/h.", number,
                where_text(job, line, curve.from), kilometrage_on(line, curve.to).text,
                1 / fabs(curve.curvature), speed);
        json_open(&run->figures, NULL, '{');
        json_string(&run->figures, "track", line->name);
        json_count(&run->figures, "curve", number);
        json_number(&run->figures, "speed", speed);
        json_close(&run->figures, '}');
    }
}

bool write_found_speeds(const RealignJob *job)
{
    Run *run = job->run;
    size_t told = 0;
    double lowest = NAN;
    if (!job->tasks->seeks_speeds)
        return true;
    json_open(&run->figures, "curve_speeds", '[');
    for (size_t i = 0; i < job->results.count; i++)
        tell_curves(job, &job->realigned[i], &told, &lowest);
    json_close(&run->figures, ']');
    json_number(&run->figures, "lowest_curve_speed", lowest);
    if (told > 0)
        say(run,
            "The slowest of %zu curve%s takes %g km/h. Each speed is the highest that was found "
            "to fit, in steps of 5 km/h.",
            told, plural(told), lowest);
    if (!wants_layer(run, &SECTIONS_LAYER))
        return true;
    TRY(begin_layer(run, &SECTIONS_LAYER, 0));
    for (size_t i = 0; i < job->results.count; i++)
        TRY(write_line_sections(job, &job->realigned[i]));
    return true;
}
