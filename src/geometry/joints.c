#include "geometry/joints.h"

#include "geometry/element_rows.h"

JointLabel joint_label(const Alignment *alignment, size_t index)
{
    /* By the types before and after. */
    static const JointLabel LABELS[3][3] = {
        {{"TT", "Z"}, {"TC", "P\xC5\x81K"}, {"TS", "PKP"}},
        {{"CT", "K\xC5\x81K"}, {"CC", "K\xC5\x81K/P\xC5\x81K"}, {"CS", "KKP"}},
        {{"ST", "PKP"}, {"SC", "KKP"}, {"SS", "KKP"}},
    };
    if (index == 0)
        return (JointLabel){"start", "PT"};
    if (index == alignment->count)
        return (JointLabel){"end", "KT"};
    const Element *after = &alignment->elements[index], *before = after - 1;
    JointLabel label = LABELS[element_type(before)][element_type(after)];
    const Element *ramp = element_type(before) == ELEMENT_TRANSITION ? before : after;
    double near = ramp->curvature[ramp == before], far = ramp->curvature[ramp != before];
    if (element_type(ramp) == ELEMENT_TRANSITION && near * far >= 0 && fabs(near) < fabs(far))
        label.polish = "PKP";
    return label;
}

double joint_station(const Alignment *alignment, size_t index)
{
    return index < alignment->count ? alignment->elements[index].station : alignment_end(alignment);
}

double nearest_joint(const Alignment *alignment, double station)
{
    const Element *element = &alignment->elements[element_at(alignment, station)];
    return element->station +
           (station > element->station + element->length / 2 ? element->length : 0);
}
