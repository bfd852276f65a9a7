/* Puts alignments together from the elements and the cant that an exchange file lists. */
#ifndef TA_IO_ALIGNMENT_BUILDER_H
#define TA_IO_ALIGNMENT_BUILDER_H

#include "io/alignment/alignment_file.h"

/* Start from {context, scratch, file}. */
typedef struct {
    Context *context;
    Pool *scratch;
    AlignmentFile *file;
    /* Of the alignment being read. */
    Alignment alignment;
    LIST(Element) elements;
    size_t unknown_ramps; /* of a type that is not supported */
    /* Of the file. */
    size_t total, empty, with_profile;
} Assembly;

/* Leaves out an element of no length. */
bool assembly_add(Assembly *assembly, Element element);
bool assembly_add_cant(Assembly *assembly, CantPoint point);
/* The gauge is in metres, or 0. Where a file has several, the first counts. */
void assembly_set_form(Assembly *assembly, TrackForm form);
bool assembly_add_equation(Assembly *assembly, Equation equation);

/* Ends the alignment being read. */
bool assembly_finish(Assembly *assembly, const char *name, double start_station);

/* Sets the file's CRS from its own words, which may be empty. One that is of no use is warned of.
 */
bool take_file_crs(Context *context, const char *text, AlignmentFile *file);

/* Says what the file held and the alignments do not. */
void assembly_report(const Assembly *assembly);

#endif
