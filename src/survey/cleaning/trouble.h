/* Stretches in which a receiver struggled, though no single point stands out. */
#ifndef TA_SURVEY_CLEANING_TROUBLE_H
#define TA_SURVEY_CLEANING_TROUBLE_H

#include "survey/sites.h"

/* Sets aside stretches that zigzag far more than woods explain. The sites must be rated, and
 * `scratch` holds a value per site. */
void set_aside_rough(Track *track, const Sites *sites, double *scratch);

/* Sets aside a few fixes in the midst of a long loss of signal, which are seldom true ones.
 * `stride` and `gap_length` are those of Cleaned. */
void set_aside_islands(Track *track, double stride, double gap_length);

#endif
