/* Stretches in which a receiver had lost its way, and swung from side to side. */
#ifndef TA_SURVEY_CLEANING_ZIGZAG_H
#define TA_SURVEY_CLEANING_ZIGZAG_H

#include "survey/sites.h"

/* Sets them aside, with the noisy track around them. Noise alone, as in woods, is no zigzag, and
 * neither are curves that are surveyed as well as the rest. The sites must be rated. */
void set_aside_zigzags(Track *track, const Sites *sites);

/* Likewise where noisy points kink both ways among poor fixes, on a line that has no tight curve
 * elsewhere: the receiver came out of an outage far from the track. */
void set_aside_excursions(Track *track, const Sites *sites);

#endif
