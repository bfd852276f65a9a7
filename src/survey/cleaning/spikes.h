/* Single sites that lie off the smooth line through their neighbours. */
#ifndef TA_SURVEY_CLEANING_SPIKES_H
#define TA_SURVEY_CLEANING_SPIKES_H

#include "survey/sites.h"

/* Marks their points as outliers, and returns whether there were any. This finds a blunder in a
 * sparse survey without harm to its neighbours. An end site goes only if the track doubles back to
 * reach it. */
bool set_aside_spikes(Track *track, const Sites *sites);

#endif
