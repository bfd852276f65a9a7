#include "geometry/viennese_fit.h"

#define LEAN_STEP 1e-6 /* m, for the derivative */
#define LEAN_PASSES 3  /* of Gauss and Newton; the end moves almost in step with the lean */

void lean_towards(Element *element, Vec end)
{
    Element trial = *element;
    Vec target = vec_sub(end, element->start);
    trial.start = (Vec){0, 0};
    for (int i = 0; i < LEAN_PASSES && !element_fault(element); i++) {
        trial.form[0] = element->form[0];
        Vec reached = element_end(&trial).point;
        trial.form[0] += LEAN_STEP;
        Vec effect = vec_scale(vec_sub(element_end(&trial).point, reached), 1 / LEAN_STEP);
        element->form[0] += vec_dot(effect, vec_sub(target, reached)) / vec_dot(effect, effect);
    }
}
