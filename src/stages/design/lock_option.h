/* The option that locks elements or their values. */
#ifndef TA_STAGES_DESIGN_LOCK_OPTION_H
#define TA_STAGES_DESIGN_LOCK_OPTION_H

#include "engine/run.h"
#include "realign/draft.h"

extern const Option LOCK;

/* Makes one per element. Where there are several alignments, the option is refused. */
bool take_locks(Run *run, const Alignment *alignment, bool is_only, Lock **locks);

#endif
