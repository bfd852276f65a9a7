/* The text of a transition's own parameters, as the elements table holds it. */
#ifndef TA_GEOMETRY_FORM_H
#define TA_GEOMETRY_FORM_H

#include "base/number.h"
#include "geometry/element.h"

/* "N1;N2" for a polynomial, the lean of a Viennese bend, the shape parameter of a Bezier curve,
 * otherwise empty. */
NumberText form_text(const Element *element);

/* Sets them once the shape, radii and length are known; NULL or empty text chooses the usual
 * ones, but there is no usual lean. Returns what is wrong with the text, or NULL. */
const char *set_form(Element *element, const char *text);

/* Completes the curve with the usual shape parameter, or the nearest that makes curvature monotone.
 */
void bezier_choose(Element *element);

#endif
