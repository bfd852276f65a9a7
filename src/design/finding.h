/* One quantity of an alignment, measured against its limit. */
#ifndef TA_DESIGN_FINDING_H
#define TA_DESIGN_FINDING_H

#include "design/limits.h"

typedef struct {
    size_t element;         /* its first row, or the row after the joint */
    double station, length; /* of what is judged; a joint has no length */
    bool at_joint;
    double speed; /* km/h, at which it is judged */
    Quantity quantity;
    double value, limit; /* the limit is NaN where the set has none */
    const char *source;
} Finding;

bool finding_fails(const Finding *finding);

/* "cant_deficiency is 150 mm, over the limit of 130" */
const char *finding_text(Pool *pool, const Finding *finding);

typedef struct {
    void (*take)(const Finding *finding, void *data);
    void *data;
} Inspector;

/* Where measurements are made, and who is told of them. */
typedef struct {
    Finding place;
    const Limits *limits;
    Inspector inspector;
} FindingSite;

void tell_finding(const FindingSite *site, Quantity quantity, double value);

/* For a quantity that is of no interest without a limit. */
void tell_if_limited(const FindingSite *site, Quantity quantity, double value);

#endif
