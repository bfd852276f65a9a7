#include "io/alignment/code_page.h"

#include "base/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>

unsigned character_in_page(const char *page, unsigned byte)
{
    const char text[] = {(char)byte, '\0'};
    /* GDAL warns of a byte that the page leaves undefined, which is an answer here. */
    CPLPushErrorHandler(CPLQuietErrorHandler);
    char *recoded = CPLRecode(text, page, CPL_ENC_UTF8);
    CPLPopErrorHandler();
    const char *cursor = recoded;
    unsigned code = *cursor && CPLIsUTF8(cursor, -1) ? next_code_point(&cursor) : 0;
    CPLFree(recoded);
    return code < 0x80 ? NO_CHARACTER : code;
}
