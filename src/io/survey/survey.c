#include "io/survey/survey.h"

const char *survey_text(const Survey *survey, Role role, uint32_t record)
{
    return record < survey->texts[role].count && *survey->texts[role].items[record]
               ? survey->texts[role].items[record]
               : NULL;
}

double survey_number(const Survey *survey, Role role, uint32_t record)
{
    return record < survey->numbers[role].count ? survey->numbers[role].items[record] : NAN;
}

FixKind survey_fix_kind(const Survey *survey, uint32_t record)
{
    return record < survey->fix_kinds.count ? (FixKind)survey->fix_kinds.items[record] : FIX_EXACT;
}

SurveyFile survey_file(const Survey *survey, uint32_t record)
{
    SurveyFile file = {.path = survey->path, .row_word = survey->row_word};
    for (size_t i = 0; i < survey->files.count && survey->files.items[i].first <= record; i++)
        file = survey->files.items[i];
    return file;
}
