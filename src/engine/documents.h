/* Outputs that are one whole file, not layers. */
#ifndef TA_ENGINE_DOCUMENTS_H
#define TA_ENGINE_DOCUMENTS_H

#include "engine/run.h"

/* What the output's name, or --format, asks this algorithm for. */
bool choose_document(Run *run, const char *target, Document *document);

bool open_side_files(Run *run, Messages inputs);

/* To the file that `option` names, or to the output if that is NULL. */
bool write_document(Run *run, const Option *option, const Text *text);

#endif
