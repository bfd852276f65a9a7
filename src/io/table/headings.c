#include "io/table/headings.h"

#include "base/text.h"
#include "io/table/units.h"

#include <string.h>

#define DEGREE_SIGN 0xB0
#define ORDINAL_SIGN 0xBA /* looks like the degree sign, and is typed for it */
#define PER_MILLE_SIGN 0x2030
#define SHORTEST_MISSPELT 5 /* letters; shorter words are one slip from too many others */

/* Units that count without brackets, as a heading's last word. Not so "in", as in length_in. */
static const char BARE_UNITS[] = "m,mm,cm,km,ft,feet,usft,ftus,metres,meters,inch,inches,deg,"
                                 "degrees,g,gon,gons,grad,grads,rad,radians,s,kmh,mph";

/* Words in brackets that say which value a column holds, and nothing of its unit. */
static const char REMARKS[] =
    "x,y,z,e,n,h,east,north,easting,northing,wschod,polnoc,rechts,hoch,grid,local,lokalny,utm,wgs,"
    "etrs,osgb,gk,ellipsoidal,ellipsoid,ell,elipsoidalna,orthometric,ortho,normal,normalna,msl,npm,"
    "nhn,geoid,utc,gps,gpst,signed,optional,dms";

/* Words in brackets that belong to the key, as in "Radius (start)". */
static const char QUALIFIERS[] = "start,end,from,to,out,left,right,od,do,von,bis";

/* The plain letter or digit for a character, or 0. */
static char plain_letter(unsigned code)
{
    /* U+00C0 to U+017F without their accents. */
    static const char LATIN[] = "aaaaaaaceeeeiiii nooooo ouuuuy saaaaaaaceeeeiiii nooooo ouuuuy y"
                                "aaaaaaccccccccddddeeeeeeeeeegggggggghh  iiiiiiiiii  jjkk llllll "
                                " llnnnnnn   oooooooorrrrrrsssssssstttt  uuuuuuuuuuuuwwyyyzzzzzz ";
    char letter = ' ';
    if (code < 0x80)
        letter = ascii_lower((char)code);
    else if (code >= 0xC0 && code < 0x180)
        letter = LATIN[code - 0xC0];
    return (char)(is_digit(letter) || (letter >= 'a' && letter <= 'z') ? letter : 0);
}

static void append(char *text, size_t size, const char *more)
{
    size_t length = strlen(text);
    format_into(text + length, size - length, "%s", more);
}

/* Copies what stands in brackets as plain words between single spaces, and passes the bracket that
 * closes it. A slash joins, so that m/s is neither m nor ms. */
static void take_bracketed(const char **text, char *words, size_t size)
{
    bool is_broken = false;
    *words = '\0';
    if ((**text == '\'' || **text == '"') && (*text)[1] && strchr("])", (*text)[1]))
        append(words, size, **text == '"' ? "in" : "ft");
    for (unsigned code = 0; **text && (code = next_code_point(text)) != ']' && code != ')';) {
        char letter[2] = {(char)(code == '/' ? 'p' : plain_letter(code)), '\0'};
        const char *part = code == DEGREE_SIGN || code == ORDINAL_SIGN ? "deg"
                           : code == '%'                               ? "percent"
                           : code == PER_MILLE_SIGN                    ? "permille"
                                                                       : letter;
        if (*part && is_broken && *words)
            append(words, size, " ");
        append(words, size, part);
        is_broken = !*part;
    }
}

/* A year or an EPSG code names a system of coordinates, and a lone digit counts columns. */
static bool is_remark(const char *word)
{
    const char *digits = strpbrk(word, "0123456789");
    return word_in(REMARKS, word) || (digits && is_digit(digits[1])) ||
           (digits == word && !word[1]);
}

/* Such as the 100 of "100 m", or the 0.1 of "0.1 mm". */
static bool has_multiplier(const char *words)
{
    size_t length = strspn(words, "01 ");
    return length > 0 && words[length] && !is_digit(words[length]) && memchr(words, '1', length);
}

/* The unit is the longest run of the words that spells one, as in "m, EPSG:2177" or "in US survey
 * feet". Failing that, words that are no remark are a unit that we do not know. */
static void take_unit(const char *words, Heading *heading)
{
    char run[sizeof heading->unit], known[sizeof run] = "", all[sizeof run] = "", word[sizeof run];
    bool has_remark = false, is_scaled = has_multiplier(words);
    for (const char *first = words; next_item(&first, ' ', word, sizeof word);) {
        const char *rest = first;
        has_remark |= is_remark(word) && !is_scaled;
        append(all, sizeof all, word);
        *run = '\0';
        do {
            append(run, sizeof run, word);
            bool is_preposition = strcmp(run, "in") == 0 && strcmp(words, "in") != 0;
            if (unit_spelt(run) && !is_preposition && !is_scaled && strlen(run) > strlen(known))
                memcpy(known, run, sizeof run);
        } while (next_item(&rest, ' ', word, sizeof word));
    }
    if (*known || (!has_remark && !*heading->unit))
        memcpy(heading->unit, *known ? known : all, sizeof heading->unit);
}

/* Where the last two words of a key begin. */
typedef struct {
    size_t last, before;
    bool is_phrase; /* spaces part them, so "length in m" is not length_in */
} LastWords;

static void take_bare_unit(Heading *heading, LastWords words)
{
    if (*heading->unit || !words.last || !word_in(BARE_UNITS, heading->key + words.last))
        return;
    append(heading->unit, sizeof heading->unit, heading->key + words.last);
    heading->key[words.last] = '\0';
    if (words.is_phrase && words.before && word_in("in,w", heading->key + words.before))
        heading->key[words.before] = '\0';
}

Heading heading_of_text(const char *text)
{
    Heading heading = {"", ""};
    LastWords last = {.is_phrase = !strchr(text, '_')};
    size_t length = 0;
    bool is_broken = false;
    while (*text) {
        unsigned code = next_code_point(&text);
        char letter = plain_letter(code), words[96];
        if (code == '[' || code == '(') {
            take_bracketed(&text, words, sizeof words);
            if (word_in(QUALIFIERS, words))
                append(heading.key, sizeof heading.key, words);
            else
                take_unit(words, &heading);
            length = strlen(heading.key);
        } else if (letter && length + 1 < sizeof heading.key) {
            last = is_broken ? (LastWords){length, last.last, last.is_phrase} : last;
            heading.key[length++] = letter;
        }
        is_broken = !letter;
    }
    take_bare_unit(&heading, last);
    return heading;
}

int heading_rank(const char *keys, const char *key)
{
    char item[64];
    for (int rank = 0; next_item(&keys, ',', item, sizeof item); rank++)
        if (*key && strcmp(item, key) == 0)
            return rank;
    return -1;
}

bool mentions(const char *key, const char *parts)
{
    char part[24];
    while (next_item(&parts, ',', part, sizeof part))
        if (strstr(key, part))
            return true;
    return false;
}

/* A letter added, dropped or changed, or two swapped. */
static bool is_one_slip(const char *a, const char *b)
{
    for (; *a && *a == *b; a++)
        b++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) == 1;
    return strcmp(a + 1, b) == 0 || strcmp(a, b + 1) == 0 || strcmp(a + 1, b + 1) == 0 ||
           (a[0] == b[1] && a[1] == b[0] && strcmp(a + 2, b + 2) == 0);
}

bool is_misspelt(const char *keys, const char *key)
{
    char item[64];
    while (next_item(&keys, ',', item, sizeof item))
        if (strlen(item) >= SHORTEST_MISSPELT && is_one_slip(item, key))
            return true;
    return false;
}
