#include "io/table/plain_file.h"

#include <cpl_vsi.h>

bool is_plain_file(const char *path)
{
    VSIStatBufL status;
    return VSIStatL(path, &status) == 0 && VSI_ISREG(status.st_mode);
}
