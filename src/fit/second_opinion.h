/* Structure and noise, each judged by the other, can settle on a wrong pair: missed curves that
 * pass for smooth error, or wear that passes for curves. This searches again from the other side.
 */
#ifndef TA_FIT_SECOND_OPINION_H
#define TA_FIT_SECOND_OPINION_H

#include "fit/fitter.h"

/* Replaces the line's levels and noise if another pair is clearly likelier. The line then has to be
 * adjusted, and to settle again. */
bool seek_second_opinion(Fitter *fitter, bool *changed);

#endif
