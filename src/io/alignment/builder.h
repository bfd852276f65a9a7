/* Puts alignments together from the elements and the cant that an exchange file lists. */
#ifndef TA_IO_ALIGNMENT_BUILDER_H
#define TA_IO_ALIGNMENT_BUILDER_H

#include "io/alignment/track_list.h"

/* Start from {context, scratch, file}. */
typedef struct {
    Context *context;
    Pool *scratch;
    AlignmentFile *file;
    /* Of the file. */
    size_t total, visits;
    ListedTracks tracks;
    /* Of the alignment being read. */
    ListedTrack track;
    const char *title; /* for messages: the file and the track */
    Alignment alignment;
    LIST(Element) elements;
    double start; /* its station */
    Rounding rounding;
    size_t unknown_ramps; /* of a type that is not supported */
} Assembly;

/* Bracket each alignment. A failure of the input in between, with `is_read` false, costs only that
 * one. */
void assembly_begin(Assembly *assembly, const char *name);
bool assembly_end(Assembly *assembly, bool is_read);

/* Of parts that are about to be looked at. Alignments may share them, so the file's size is no
 * bound on the work. */
bool assembly_count(Assembly *assembly, size_t parts);

/* Leaves out an element of no length. */
bool assembly_add(Assembly *assembly, Element element);
bool assembly_add_cant(Assembly *assembly, CantPoint point);
/* Turns a failure of the input, while cant was read, into a warning. */
bool assembly_drop_cant(Assembly *assembly);
/* The gauge is in metres, or 0. Where a file has several, the first counts. */
void assembly_set_form(Assembly *assembly, TrackForm form);
bool assembly_add_equation(Assembly *assembly, Equation equation);

/* Sets the file's CRS from its own words, which may be empty. One that is of no use is warned of.
 */
bool take_file_crs(Context *context, const char *text, AlignmentFile *file);

#endif
