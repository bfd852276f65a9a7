#include "geometry/form.h"

#include "base/text.h"
#include "geometry/bezier.h"
#include "geometry/viennese.h"

#include <string.h>

#define PAPER_M 1.25      /* the shape parameters of the worked examples */
#define PAPER_RATIO 0.976 /* of the PH quintic, which gives the printed angle, end and centre */
#define CHOICE_STEP 0.01  /* finer than the band in which curvature is monotone */
#define CHOICES 80        /* on either side, which keeps the parameter positive */

void bezier_choose(Element *element)
{
    bool one_hand = element->curvature[0] * element->curvature[1] > 0;
    double usual = !one_hand ? 1 : element->shape == SHAPE_C_BEZIER ? PAPER_M : PAPER_RATIO;
    for (int i = 1; i <= 2 * CHOICES; i++) {
        int steps = i / 2;
        element->form[0] =
            i == 2 * CHOICES ? usual : usual + (i % 2 ? -steps : steps) * CHOICE_STEP;
        bezier_complete(element);
        if (!element_fault(element) && element_slope(element).monotone)
            return;
    }
}

NumberText form_text(const Element *element)
{
    NumberText text = {""};
    if (element->shape == SHAPE_POLYNOMIAL && element_type(element) == ELEMENT_TRANSITION)
        format_into(text.text, sizeof text.text, "%g;%g", element->form[0], element->form[1]);
    return is_bezier(element) || is_viennese(element) ? exact_number(element->form[0]) : text;
}

const char *set_form(Element *element, const char *text)
{
    bool given = text && *text;
    if (element->shape == SHAPE_POLYNOMIAL) {
        text = given ? text : "2;2";
        bool sound = strlen(text) == 3 && strchr(";, ", text[1]);
        for (size_t end = 0; end < 2 && sound; end++) {
            element->form[end] = text[2 * end] - '0';
            sound = element->form[end] >= 0 && element->form[end] <= MAX_FLAT_DERIVATIVES;
        }
        return sound ? NULL
                     : "a polynomial takes how many derivatives vanish at its start and at its "
                       "end, each from 0 to 5, such as 2;1";
    }
    if (is_viennese(element) && !(given && parse_number(text, &element->form[0])))
        return "a Viennese bend takes its lean in metres: the height of the centre of gravity "
               "times the change of cant over 1500 mm, such as 0.12 for 1.8 m and 100 mm";
    if (!is_bezier(element))
        return NULL;
    if (given && !parse_number(text, &element->form[0]))
        return "a Bezier curve takes one number, its shape parameter";
    given ? bezier_complete(element) : bezier_choose(element);
    return NULL;
}
