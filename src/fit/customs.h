/* What railways build in plan, as a prior belief. It decides where the points cannot. */
#ifndef TA_FIT_CUSTOMS_H
#define TA_FIT_CUSTOMS_H

#include "levels/rules.h"

extern const LevelRules PLAN_RULES;

#endif
