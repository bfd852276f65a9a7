#include "io/survey/fix_kinds.h"

#include "base/number.h"
#include "base/text.h"
#include "io/table/headings.h"

#include <math.h>
#include <string.h>

/* Tried in this order, as "no fix", "RTK float" and "DGPS fix" all hold a word for the best kind.
 * The single letters are NMEA's modes, and the last words are our own statuses. */
static const struct {
    FixKind kind;
    const char *parts, *words;
} SPELLINGS[] = {
    {FIX_NONE,
     "propagat,invalid,estimated,none,nofix,nosol,nopos,insufficient,deadreck,simulat,brak,keine,"
     "ungultig,outlier,poorfix,unused",
     "n,e,v,dr,no,false,lost"},
    {FIX_FLOAT,
     "float,flt,ppp,rtx,xrtk,xfill,unfix,notfix,nonfix,nichtfix,converging,przybliz,plywaj,flott",
     "f"},
    {FIX_DIFFERENTIAL, "dgps,dgnss,sbas,waas,egnos,psrdiff,codediff,differen,gnsscode,kodow,roznic",
     "d,diff,code,codeonly,codesolution"},
    {FIX_SINGLE, "single,autonom,standalone,uncorrected,navigat,nawigac,psrsp",
     "a,2d,3d,2dfix,3dfix,fix2d,fix3d,gps,gnss,gpsfix,gnssfix,sps,spsfix,pps,ppsfix,spp,auto,nav"},
    {FIX_EXACT, "fix,rtk,ppk,narrowint,wideint,l1int,integer,phase,precyz,stale,solcomputed",
     "r,int,fest,ok,yes,true,valid,good,measured,used,stop,duplicate,reckoned,ignored"}};

int fix_code(const char *text)
{
    double value = 0;
    if (is_digit(*text) && !text[1])
        return *text - '0';
    return is_digit(*text) && parse_number(text, &value) && value < FIX_CODES &&
                   value == floor(value)
               ? (int)value
               : NO_FIX_CODE;
}

FixKind kind_of_code(int code, FixNumbering numbering)
{
    static const FixKind GGA[FIX_CODES] = {FIX_NONE,  FIX_SINGLE,      FIX_DIFFERENTIAL, FIX_SINGLE,
                                           FIX_EXACT, FIX_FLOAT,       FIX_NONE,         FIX_NONE,
                                           FIX_NONE,  FIX_DIFFERENTIAL};
    static const FixKind RTKLIB[FIX_CODES] = {
        FIX_NONE,   FIX_EXACT, FIX_FLOAT, FIX_DIFFERENTIAL, FIX_DIFFERENTIAL,
        FIX_SINGLE, FIX_FLOAT, FIX_NONE,  FIX_NONE,         FIX_NONE};
    if (numbering == CODES_CARRIER)
        return code == 2 ? FIX_EXACT : code == 1 ? FIX_FLOAT : FIX_SINGLE;
    return (numbering == CODES_GGA ? GGA : RTKLIB)[code];
}

FixKind kind_of_words(const char *text)
{
    /* A heading's key would leave out what is in brackets, as in "RTK (float)". */
    char plain[96];
    format_into(plain, sizeof plain, "%s", text);
    for (char *c = plain; (c = strpbrk(c, "(["));)
        *c = ' ';
    Heading words = heading_of_text(plain);
    if (!*words.key)
        return FIX_EXACT;
    for (size_t i = 0; i < COUNT_OF(SPELLINGS); i++)
        if (mentions(words.key, SPELLINGS[i].parts) || word_in(SPELLINGS[i].words, words.key))
            return SPELLINGS[i].kind;
    return FIX_UNKNOWN;
}
