#include "stages/alignment/alignment_stage.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/cant_layer.h"

static bool run_convert(Run *run)
{
    Alignments alignments;
    begin_stage(&run->context, 0, 1);
    return take_alignments(run, run->inputs.items[0], &alignments) &&
           write_alignments(run, &alignments) && write_cant(run, &alignments);
}

const Algorithm CONVERT = {
    .name = "convert",
    .label = "Convert an alignment",
    .group = "Alignment",
    .summary = "Converts an alignment between layers, tables, LandXML, IFC 4.3 and DXF.",
    .help = "The output's extension picks the format: .xml, .ifc, .dxf, or any that GDAL writes. "
            "What a format cannot hold is said. Joints that do not close are reported, and kept as "
            "they are unless the elements are re-chained.",
    .example = "design.gpkg design.xml",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}},
    .options = {&RECHAIN},
    .layers = {ALIGNMENT_LAYERS, &EQUATIONS_LAYER, &CANT_LAYER},
    .run = run_convert,
};
