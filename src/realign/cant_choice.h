/* With a speed: chooses between the cant that the solver designed and that carried from the start.
 */
#ifndef TA_REALIGN_CANT_CHOICE_H
#define TA_REALIGN_CANT_CHOICE_H

#include "realign/realigned.h"

/* The solver knows only cant that keeps step with curvature. Where the carried line has a form of
 * its own, such as a run-off on a straight, this puts it back if it passes the checks or is locked.
 */
bool restore_own_cant(Pool *pool, const Realignment *task, Realigned *result);

/* Says what became of the start's cant. */
void report_cant(Context *context, const Realigned *result);

#endif
