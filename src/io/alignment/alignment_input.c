#include "io/alignment/alignment_input.h"

#include "base/number.h"
#include "io/alignment/elements_input.h"
#include "io/alignment/exchange.h"
#include "io/alignment/rechain.h"
#include "io/alignment/stated_cant.h"
#include "io/crs/alignment_crs.h"

#include <string.h>

#define LISTED_JOINTS 3

static void report_open_joints(Context *context, const AlignmentFile *file,
                               const Alignment *alignment)
{
    size_t count = 0;
    double widest = 0, sharpest = 0;
    Text list = {.pool = &context->pool};
    for (size_t i = 1; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        Pose end = element_end(element - 1);
        double gap = vec_distance(end.point, element->start),
               kink = fabs(wrap_angle(element->heading - end.heading));
        if (gap <= MAX_JOINT_GAP && kink <= MAX_JOINT_KINK)
            continue;
        widest = greater(widest, gap);
        sharpest = greater(sharpest, kink);
        if (count++ < LISTED_JOINTS)
            text_add_item(&list, format_new(&context->pool, "%zu (km %s)", i + 1,
                                            kilometrage_on(alignment, element->station).text));
    }
    if (count)
        warn(context,
             "%s: %zu joint%s not close, by up to %.1f mm and %.2g rad: before element %s%s. They "
             "are kept as they are; after an edit, convert --rechain lays each element on from the "
             "one before",
             track_title(&context->pool, file, alignment), count, count == 1 ? " does" : "s do",
             1000 * widest, sharpest, text_string(&list),
             count > LISTED_JOINTS ? " and others" : "");
}

static bool pick_track(Context *context, AlignmentFile *file, const char *track)
{
    Alignments *all = &file->alignments;
    double number = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < all->count; i++)
            if (pass == 0 ? all->items[i].name && same_name(all->items[i].name, track)
                          : parse_number(track, &number) && number == (double)(i + 1)) {
                all->items[0] = all->items[i];
                all->count = 1;
                return true;
            }
    return FAIL(
        context,
        "there is no track \"%s\". --track takes a name or a number from 1; the tracks are: %s",
        track, track_names(&context->pool, all));
}

static bool read_any(Context *context, Pool *scratch, Source source, const char *crs,
                     const char *track, AlignmentFile *file)
{
    TRY(check_readable(context, source.path));
    char start[4096];
    peek_file(source.path, start, sizeof start);
    if (strstr(start, "ISO-10303-21") || has_extension(source.path, "ifc"))
        TRY(read_ifc(context, scratch, file));
    else if (strstr(start, "<LandXML") || strstr(start, ":LandXML") ||
             has_extension(source.path, "landxml,xml"))
        TRY(read_landxml(context, scratch, file));
    else
        TRY(read_element_table(context, scratch, source, file));
    if (file->alignments.count == 0)
        return FAIL(context, "it holds no alignment with any length");
    if (track)
        TRY(pick_track(context, file, file->track));
    TRY(place_alignments(context, file, crs));
    for (size_t i = 0; i < file->alignments.count; i++) {
        Alignment *alignment = &file->alignments.items[i];
        if (file->is_to_rechain)
            rechain(context, track_title(&context->pool, file, alignment), alignment);
        if (!alignment_index(context, &context->pool, alignment))
            return alignment->name ? FAIL_WITHIN(context, "track \"%s\"", alignment->name) : false;
        report_open_joints(context, file, alignment);
        warn_of_adverse_cant(context, track_title(&context->pool, file, alignment), alignment);
    }
    return true;
}

bool read_alignments(Context *context, const char *input, const char *crs, const char *track,
                     bool is_to_rechain, AlignmentFile *file)
{
    Pool scratch = {.owner = &context->pool};
    Source source = source_of(&context->pool, input);
    *file = (AlignmentFile){
        .path = source.path, .track = track, .stated_crs = crs, .is_to_rechain = is_to_rechain};
    bool done = read_any(context, &scratch, source, crs, track, file) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}
