/* Outputs that are one whole file, not layers. */
#ifndef TA_ALGORITHMS_DOCUMENTS_H
#define TA_ALGORITHMS_DOCUMENTS_H

#include "algorithms/registry.h"
#include "io/staging.h"

typedef enum {
    DOCUMENT_NONE,
    DOCUMENT_LANDXML,
    DOCUMENT_IFC,
    DOCUMENT_DXF,
    DOCUMENT_POINT_LIST,
    DOCUMENT_REPORT
} Document;

/* What the output's name, or --format, asks this algorithm for. */
bool choose_document(Run *run, const char *target, Document *document);

/* The file that an option such as --report names. */
typedef struct {
    const Option *option;
    Staging *staging;
} SideFile;

typedef LIST(SideFile) SideFiles;

bool open_side_files(Run *run, Messages inputs);

/* To the file that `option` names, or to the output if that is NULL. */
bool write_document(Run *run, const Option *option, const Text *text);

#endif
