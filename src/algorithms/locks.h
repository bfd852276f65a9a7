/* The option that locks elements or their values. */
#ifndef TA_ALGORITHMS_LOCKS_H
#define TA_ALGORITHMS_LOCKS_H

#include "algorithms/run.h"
#include "fit/course.h"

extern const Option LOCK;

/* Makes one per element. Where there are several alignments, the option is refused. */
bool take_locks(Run *run, const Alignment *alignment, bool is_only, Lock **locks);

#endif
