/* What the design algorithms share: their options, and the making of their result. */
#ifndef TA_STAGES_DESIGN_DESIGN_STAGE_H
#define TA_STAGES_DESIGN_DESIGN_STAGE_H

#include "design/brief.h"
#include "stages/design/limit_options.h"
#include "stages/fit/legs.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/cant_layer.h"

extern const Option RADII, TRANSITION_LENGTHS, SHAPES, SHAPE_PARAMETERS, CANTS, ORDINATE_STEP;
#define DESIGN_OPTIONS                                                                             \
    &SHAPES, &CANTS, &DESIGN_SPEED, LIMIT_OPTIONS, &START_STATION, &SHAPE_PARAMETERS, &ORDINATE_STEP

extern const Layer ORDINATES_LAYER;

typedef struct {
    double from, to; /* stations */
    double rotation; /* of the local x axis from grid east, rad */
} Frame;

/* An alignment that grows curve by curve. */
typedef struct {
    Run *run;
    Legs legs;
    const Traffic *traffic;
    LIST(Element) elements;
    CantLine cant;
    LIST(Frame) frames;
    double station;
} Design;

bool design_begin(Run *run, Design *design);

bool parse_shape(Context *context, const char *word, Shape *shape);
/* One of the shapes that the option lists, by position, or the only one. `count` are expected. */
bool shape_at(Run *run, size_t index, size_t count, Shape *shape);

/* A brief between the first and the last leg, from the options. `count` is that of the radii;
 * spans are still to be given their hand and length. `lengths` has a value for each easement. */
bool brief_from_options(Design *design, Numbers radii, Numbers lengths, Brief *brief);

/* At the station that the design has reached. One of no length is left out. */
bool design_append(Design *design, Element element, EndCants cants);

/* Appends the straight up to a curve, and the curve. Shortens `brief->out` to what is left of it.
 */
bool design_add(Design *design, Brief *brief, double rotation);

/* Appends what is left of the last leg, and writes everything. */
bool design_end(Design *design, Leg rest);
/* Writes the elements as they are. */
bool design_write(Design *design);

#endif
