/* The option that gives speeds and conditions by section. */
#ifndef TA_STAGES_DESIGN_SECTION_OPTION_H
#define TA_STAGES_DESIGN_SECTION_OPTION_H

#include "design/sections.h"
#include "engine/run.h"

extern const Option SECTIONS;

/* Makes a traffic for each alignment: that of take_traffic, with the sections that lie on it, which
 * the summary then lists. Without a traffic there are none, and `by_track` is NULL. */
bool take_sections(Run *run, const Traffic *traffic, const Alignments *alignments,
                   Traffic **by_track);

#endif
