#include "io/survey/columns.h"

#include "base/number.h"
#include "io/table/headings.h"

#include <string.h>

/* The first key is the role's name in --columns. */
static const char *const KEYS[ROLE_COUNT] = {
    [ROLE_NAME] = "name,nr,nrpkt,nrpunktu,numer,numerpunktu,nazwa,nazwapunktu,pkt,punkt,point,"
                  "pointid,pointname,pointno,pointnumber,pt,no,number,id,idpunktu,lp",
    [ROLE_TIME] = "time,timestamp,datetime,czas,dataczas,dataiczas,utc,gpst,gpstime,epoch,t",
    [ROLE_CODE] = "code,kod,description,desc,opis",
    [ROLE_FIX] = "fix,positiontype,fixtype,fixquality,quality,q,solution,solutiontype,rozwiazanie,"
                 "typrozwiazania,jakosc,status",
    [ROLE_HEIGHT] = "height,h,z,elevation,elev,ele,altitude,alt,wysokosc,rzedna",
    [ROLE_ACCURACY] = "accuracy,sigma,hrms,hacc,horizontalaccuracy,precision,sd,std,stddev,error,"
                      "mp,blad,bladpolozenia,dokladnosc",
    [ROLE_WEIGHT] = "weight,waga",
    [ROLE_CANT] = "cant,przechylka,superelevation",
    [ROLE_HEADING] = "heading,kurs,katkierunkowy,trueazimuth,azymut,azimuth,course",
    [ROLE_DISTANCE] = "distance,odometer,droga,odleglosc,dist,dl",
    [ROLE_EASTING] =
        "easting,east,eastings,wschod,wschodnia,wspolrzednawschodnia,ywschod,yeasting,xeasting,e",
    [ROLE_NORTHING] = "northing,north,northings,polnoc,polnocna,wspolrzednapolnocna,xpolnoc,"
                      "xnorthing,ynorthing,n",
    [ROLE_LONGITUDE] = "longitude,lon,long,lng,dlugoscgeograficzna,dlugoscgeogr,dlugosc,lambda,l",
    [ROLE_LATITUDE] = "latitude,lat,szerokoscgeograficzna,szerokoscgeogr,szerokosc,phi,fi,b",
    [ROLE_X] = "x,wspx,wspolrzednax,x2000,x1992,x92,x1965,x65,xcoord,coordx,xcoordinate,pointx",
    [ROLE_Y] = "y,wspy,wspolrzednay,y2000,y1992,y92,y1965,y65,ycoord,coordy,ycoordinate,pointy",
};

const char *survey_headings(Pool *pool)
{
    return join_keys(pool, KEYS, ROLE_COUNT);
}

static bool role_named(const Table *table, const char *word, Role *role)
{
    Text names = {.pool = table->pool};
    for (*role = 0; *role < ROLE_COUNT; ++*role) {
        if (heading_rank(KEYS[*role], heading_of_text(word).key) >= 0)
            return true;
        text_add_item(&names,
                      format_new(table->pool, "%.*s", (int)strcspn(KEYS[*role], ","), KEYS[*role]));
    }
    return FAIL_USAGE(
        table->context,
        "--columns does not know the role \"%s\". The roles are: %s, and - to skip a column", word,
        text_string(&names));
}

static void release(Columns *columns, int column)
{
    for (int role = 0; role < ROLE_COUNT; role++)
        if (columns->of[role] == column)
            columns->of[role] = NO_COLUMN;
}

/* Either "role=column,..." or the roles of the columns in their order. */
static bool read_stated(const Table *table, const char *stated, Columns *columns)
{
    char separator = (char)(strchr(stated, ',') ? ',' : strchr(stated, ';') ? ';' : ' ');
    char item[256], word[256];
    bool coordinates_stated = false;
    for (int position = 0; next_item(&stated, separator, item, sizeof item); position++) {
        const char *heading = item;
        int column = position;
        Role role = ROLE_NAME;
        next_item(&heading, '=', word, sizeof word);
        if (!*word || word_in("-,skip,ignore", word)) {
            release(columns, position);
            continue;
        }
        TRY(role_named(table, word, &role));
        if (heading && word_in(",-,none", heading))
            column = NO_COLUMN;
        else if (heading)
            TRY(table_named_column(table, heading + strspn(heading, " "), "columns", &column));
        else if (position >= (int)table->names.count)
            return FAIL(table->context, "--columns lists more columns than the %zu that there are",
                        table->names.count);
        for (int other = ROLE_EASTING;
             role >= ROLE_EASTING && !coordinates_stated && other < ROLE_COUNT; other++)
            columns->of[other] = NO_COLUMN;
        coordinates_stated |= role >= ROLE_EASTING;
        release(columns, column);
        columns->of[role] = column;
    }
    return true;
}

/* Such as lambert72_x or gps_lat. */
static int find_by_last_word(const Table *table, const char *words)
{
    for (size_t i = 0; i < table->names.count; i++) {
        const char *name = table->names.items[i], *last = name + strlen(name);
        while (last > name && !strchr("_ .", last[-1]))
            last--;
        if (last > name && word_in(words, last))
            return (int)i;
    }
    return NO_COLUMN;
}

static void find_by_headings(const Table *table, Columns *columns)
{
    static const char *const LAST_WORDS[] = {
        "easting,east", "northing,north", "longitude,lon", "latitude,lat", "x", "y"};
    for (int role = 0; role < ROLE_COUNT; role++) {
        columns->of[role] = table_find(table, KEYS[role]);
        if (columns->of[role] == NO_COLUMN && role >= ROLE_EASTING)
            columns->of[role] = find_by_last_word(table, LAST_WORDS[role - ROLE_EASTING]);
    }
}

/* What the preview shows of one column. */
typedef struct {
    size_t filled, numbers, fractions, clocks;
    double size; /* mean magnitude of its numbers */
} Profile;

static Profile profile_of(const Table *table, size_t column)
{
    Profile profile = {0, 0, 0, 0, 0};
    for (size_t i = 0; i < table->preview.count; i++) {
        Cells row = table->preview.items[i];
        const char *cell = column < row.count ? row.items[column] : "";
        double value = 0;
        profile.filled += *cell != '\0';
        profile.clocks += is_digit(*cell) && strchr(cell, ':');
        if (parse_number(cell, &value)) {
            profile.size += (fabs(value) - profile.size) / (double)++profile.numbers;
            profile.fractions += strpbrk(cell, ".,") != NULL;
        }
    }
    return profile;
}

static bool is_numeric(Profile profile)
{
    return 2 * profile.numbers > profile.filled;
}

/* The coordinates are the neighbouring columns of large numbers, with decimals if any have them. */
static int guess_coordinates(const Table *table)
{
    int best = NO_COLUMN;
    double best_score = 0;
    for (size_t i = 0; i + 1 < table->names.count; i++) {
        Profile a = profile_of(table, i), b = profile_of(table, i + 1);
        double size = lesser(a.size, b.size);
        double score = (size > 1e4 ? 4 : 1) + (a.fractions > 0) + (b.fractions > 0) +
                       (size > 5e6 && greater(a.size, b.size) < 9e6);
        if (is_numeric(a) && is_numeric(b) && score > best_score) {
            best = (int)i;
            best_score = score;
        }
    }
    return best;
}

/* Nr X Y [H] [code], or X Y [H] ... Nr. */
static void guess_columns(const Table *table, Columns *columns)
{
    int first = guess_coordinates(table), count = (int)table->names.count, next = first + 2;
    if (first == NO_COLUMN)
        return;
    columns->of[ROLE_X] = first;
    columns->of[ROLE_Y] = first + 1;
    for (int i = count - 1; i >= 0; i--)
        if (profile_of(table, (size_t)i).clocks > 0)
            columns->of[ROLE_TIME] = i;
    int name = first > 0 ? 0 : count - 1;
    Profile third = profile_of(table, (size_t)next);
    if (is_numeric(third) && (next != name || third.fractions > 0))
        columns->of[ROLE_HEIGHT] = next++;
    if ((name < first || name >= next) && name != columns->of[ROLE_TIME])
        columns->of[ROLE_NAME] = name;
    if (next < count && next != name && next != columns->of[ROLE_TIME] &&
        !profile_of(table, (size_t)next).fractions)
        columns->of[ROLE_CODE] = next;
}

static bool try_take_pair(Columns *columns, Role role, AxisNaming naming)
{
    if (columns->of[role] == NO_COLUMN || columns->of[role + 1] == NO_COLUMN)
        return false;
    columns->first = columns->of[role];
    columns->second = columns->of[role + 1];
    columns->naming = naming;
    return true;
}

static bool take_coordinates(Columns *columns, Crs crs, AxisNaming unsure)
{
    bool projected = crs_is_stated(crs) && !crs_is_geographic(crs);
    if (crs_is_geographic(crs) && try_take_pair(columns, ROLE_LONGITUDE, AXES_DEGREES))
        return true;
    return try_take_pair(columns, ROLE_EASTING, AXES_KNOWN) ||
           (projected && try_take_pair(columns, ROLE_X, unsure)) ||
           try_take_pair(columns, ROLE_LONGITUDE, AXES_DEGREES) ||
           try_take_pair(columns, ROLE_X, unsure);
}

static double unit_of(const Table *table, Role role, int column)
{
    Heading heading = heading_of_text(column == NO_COLUMN ? "" : table->names.items[column]);
    if (role == ROLE_HEADING)
        return word_in("gon,grad,g", heading.unit) ? 0.9
               : same_name(heading.unit, "rad")    ? 1 / DEGREE
                                                   : 1;
    static const char *const LENGTHS[] = {"mm", "cm", "m", "km", NULL};
    static const double METRES[] = {0.001, 0.01, 1, 1000};
    int length = name_index(LENGTHS, heading.unit);
    return length < 0 ? 1 : METRES[length] * (role == ROLE_CANT ? 1000 : 1);
}

bool find_columns(const Table *table, const char *stated, Crs crs, Columns *columns)
{
    *columns = (Columns){.first = NO_COLUMN, .second = NO_COLUMN};
    find_by_headings(table, columns);
    Columns named = *columns;
    bool guessed = !table->has_geometry && !take_coordinates(&named, crs, AXES_X_Y);
    if (guessed && !table->has_header)
        guess_columns(table, columns);
    for (int role = ROLE_EASTING; role < ROLE_COUNT && table->has_geometry; role++)
        columns->of[role] = NO_COLUMN;
    if (stated)
        TRY(read_stated(table, stated, columns));
    for (Role role = 0; role < ROLE_COUNT; role++)
        columns->unit[role] = unit_of(table, role, columns->of[role]);
    if (take_coordinates(columns, crs, guessed && !stated ? AXES_UNNAMED : AXES_X_Y) ||
        table->has_geometry)
        return true;
    return FAIL(table->context,
                "no two columns are recognised as coordinates. The columns are: %s. Head them "
                "easting and northing, "
                "or name them with --columns easting=COLUMN,northing=COLUMN",
                table_headings(table));
}
