#include "stages/fit/true_arcs.h"

#include "base/number.h"

#define NOTABLE_MOVE 0.01 /* m; stations are given to a centimetre */

static void warn_of_kink(Context *context, const TrackFit *fit, Kink kink)
{
    const Alignment *next = &fit->parts.items[kink.part].line.alignment;
    warn(context,
         "at km %s (%.2f, %.2f) the drawn elements meet with a kink of %.4f degrees and a step of "
         "%.0f mm, so the alignment %s starts there; mend the drawing, or give a --tolerance to "
         "fit one line through it",
         kilometrage_on(next, alignment_start(next)).text, next->elements->start.east,
         next->elements->start.north, fabs(kink.angle) / DEGREE, 1000 * fabs(kink.step),
         next->name);
}

void tell_of_true_arcs(Run *run, const SurveyFit *fitting)
{
    Context *context = &run->context;
    AsDrawn all = {0};
    size_t kinks = 0;
    for (size_t i = 0; i < fitting->survey.tracks.count; i++) {
        const AsDrawn *one = &fitting->as_drawn[i];
        for (int type = 0; type <= ELEMENT_TRANSITION; type++)
            all.counts[type] += one->counts[type];
        all.fitted += one->fitted;
        if (one->largest_move > all.largest_move) {
            all.largest_move = one->largest_move;
            all.largest_move_at = one->largest_move_at;
        }
        for (size_t j = 0; j < one->kinks.count; j++)
            if (kinks++ < LISTED_TRACKS)
                warn_of_kink(context, &fitting->tracks[i], one->kinks.items[j]);
    }
    size_t arcs = all.counts[ELEMENT_ARC], straights = all.counts[ELEMENT_STRAIGHT],
           transitions = all.counts[ELEMENT_TRANSITION];
    if (arcs + straights == 0)
        return;
    note(context,
         "Took %zu true arc%s as drawn, with %zu straight%s and %zu transition%s. Closing the "
         "joints moved their ends by at most %.1f mm.",
         arcs, plural(arcs), straights, plural(straights), transitions, plural(transitions),
         1000 * all.largest_move);
    if (all.largest_move > NOTABLE_MOVE)
        warn(context,
             "the drawn elements do not quite meet, so their lengths differ from the drawing's: "
             "an end of the one at %.2f, %.2f moved by %.0f mm",
             all.largest_move_at.east, all.largest_move_at.north, 1000 * all.largest_move);
    if (kinks > LISTED_TRACKS)
        warn(context, "%zu more kinks each start an alignment", kinks - LISTED_TRACKS);
    if (all.fitted > 0)
        warn(context,
             "beside the true arcs, %zu polyline%s neither straight nor a transition, and fitted "
             "apart from them; give a --tolerance to fit each track as one line",
             all.fitted, all.fitted == 1 ? " is" : "s are");
    json_open(&run->figures, "as_drawn", '{');
    json_count(&run->figures, "arcs", arcs);
    json_count(&run->figures, "straights", straights);
    json_count(&run->figures, "transitions", transitions);
    json_count(&run->figures, "kinks", kinks);
    json_number(&run->figures, "largest_move", all.largest_move);
    json_close(&run->figures, '}');
}
