/* How well cant balances curvature, and how fast the two change. All of it is for the standard
 * gauge. Cant that is not designed counts as none. */
#ifndef TA_DESIGN_BALANCE_H
#define TA_DESIGN_BALANCE_H

#include "design/finding.h"
#include "design/sections.h"
#include "geometry/cant_stretch.h"
#include "geometry/element_rows.h"

#define KMH (1 / 3.6)     /* m/s */
#define EQUILIBRIUM 11.8  /* mm of cant that balance V^2 / R, in km/h and m */
#define LEAST_CHANGE 0.05 /* mm of cant or deficiency; less is a rounded radius */

/* In mm and in m/s^2, positive towards the outside of a left-hand curve. */
double cant_deficiency(double speed, double curvature, double cant);
double unbalanced_acceleration(double speed, double curvature, double cant);

/* Of an element whose cant keeps step with its curvature, whatever its neighbours. The site's
 * limits are those at its least radius, and `steepness` is that of element_slope. */
void inspect_ends(const FindingSite *site, const Element *element, EndCants cants,
                  const Traffic *traffic);
void inspect_ramp(const FindingSite *site, const Element *element, EndCants cants, double steepness,
                  const Traffic *traffic);

/* The worst along an element, between two stations. */
void inspect_balance(const FindingSite *site, const Alignment *alignment, const WholeElement *whole,
                     const TrafficPart *part);
void inspect_rates(const FindingSite *site, const Alignment *alignment, const Element *element,
                   const TrafficPart *part);

#endif
