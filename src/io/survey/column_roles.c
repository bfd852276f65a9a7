#include "io/survey/column_roles.h"

#include "io/survey/column_guess.h"
#include "io/survey/quality_columns.h"

#include <string.h>

/* The first key is the role's name in --columns. */
static const char *const KEYS[ROLE_COUNT] = {
    [ROLE_NAME] = "name,nr,nrpkt,nrpunktu,numer,numerpunktu,nazwa,nazwapunktu,pkt,punkt,point,"
                  "pointid,pointname,pointno,pointnumber,punktnummer,punktnr,punktname,pktnr,ptid,"
                  "pt,no,number,nummer,id,idpunktu,lp",
    [ROLE_TIME] = "time,timestamp,datetime,czas,dataczas,dataiczas,utc,gpst,gpstime,epoch,t,"
                  "datetimeutc,utctime,timeutc,zeit,averagingstart",
    [ROLE_CODE] = "code,kod,featurecode,pointcode,punktcode,description,desc,opis,beschreibung",
    [ROLE_FIX] = KEYS_FIX,
    [ROLE_HEIGHT] = "height,h,z,elevation,elev,ele,altitude,alt,wysokosc,rzedna,hohe,hoehe,"
                    "gridelevation,orthoheight,orthometricheight,orthohgt,ellipsoidalheight,"
                    "ellipsoidheight,ellheight,elliphgt",
    [ROLE_ACCURACY] = KEYS_ACCURACY,
    [ROLE_WEIGHT] = "weight,waga",
    [ROLE_CANT] = KEYS_CANT,
    [ROLE_HEADING] = "heading,kurs,katkierunkowy,trueazimuth,azymut,azimuth,course",
    [ROLE_DISTANCE] = "distance,odometer,droga,odleglosc,dist,dl",
    [ROLE_EASTING] = KEYS_EASTING ",e",
    [ROLE_NORTHING] = KEYS_NORTHING ",n",
    [ROLE_LONGITUDE] = "longitude,lon,long,lng,dlugoscgeograficzna,dlugoscgeogr,dlugosc,lambda,l,"
                       "langengrad,geographischelange,lange,laenge",
    [ROLE_LATITUDE] = "latitude,lat,szerokoscgeograficzna,szerokoscgeogr,szerokosc,phi,fi,b,"
                      "breitengrad,geographischebreite,breite",
    [ROLE_X] = "x,wspx,wspolrzednax,x2000,x1992,x92,x1965,x65,xcoord,coordx,xcoordinate,pointx",
    [ROLE_Y] = "y,wspy,wspolrzednay,y2000,y1992,y92,y1965,y65,ycoord,coordy,ycoordinate,pointy",
};

/* Words beside which a coordinate is not the point's own, or has the opposite sign. */
static const char OTHER_THAN_PLACE[] =
    "base,ref,reference,station,stn,origin,false,design,delta,d,diff,offset,shift,residual,rms,sd,"
    "std,stddev,stdev,dev,sigma,err,error,prec,precision,acc,accuracy,cq,vel,velocity,speed,accel,"
    "gyro,mag,tilt,ecef,dir,w,west,s,south,min,sec";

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
    return FAIL_USAGE(table->context,
                      "--columns does not know the role \"%s\". The roles are: %s, gga and rtklib "
                      "for a fix in their codes, and - to skip a column",
                      word, text_string(&names));
}

static void release(Columns *columns, int column)
{
    for (int role = 0; role < ROLE_COUNT; role++)
        if (columns->of[role] == column && column != NO_COLUMN) {
            columns->of[role] = NO_COLUMN;
            columns->is_stated[role] = true;
        }
}

/* Blanks part the items where nothing else does, but not within a heading, as in
 * "fix=Solution status name=Point". */
static const char *with_separators(Pool *pool, const char *stated, char *separator)
{
    *separator = (char)(strchr(stated, ',') ? ',' : strchr(stated, ';') ? ';' : ' ');
    if (*separator != ' ' || !strchr(stated, '='))
        return stated;
    Text items = {.pool = pool};
    bool is_in_heading = false;
    for (const char *c = stated; *c; c++) {
        is_in_heading |= *c == '=';
        bool ends_item =
            *c == ' ' && (!is_in_heading || (c[1] != '=' && c[1 + strcspn(c + 1, " =")] == '='));
        text_add_bytes(&items, ends_item ? "," : c, 1);
    }
    *separator = ',';
    return text_string(&items);
}

static bool read_stated_item(const Table *table, const char *item, int position, Columns *columns)
{
    const char *heading = item;
    char word[256];
    int column = position;
    Role role = ROLE_FIX;
    next_item(&heading, '=', word, sizeof word);
    heading = heading ? heading + strspn(heading, " ") : NULL;
    if (!*word || word_in("-,skip,ignore", word)) {
        release(columns, position);
        return true;
    }
    if (word_in("gga,rtklib", word))
        columns->numbering = same_name(word, "gga") ? CODES_GGA : CODES_RTKLIB;
    else
        TRY(role_named(table, word, &role));
    if (heading && word_in(",-,none", heading))
        column = NO_COLUMN;
    else if (heading)
        TRY(table_named_column(table, heading, "columns", &column));
    else if (position >= (int)table->names.count)
        return FAIL(table->context, "--columns lists more columns than the %zu that there are",
                    table->names.count);
    /* The user's coordinates replace all that were found. */
    for (Role other = ROLE_EASTING; role >= ROLE_EASTING && other < ROLE_COUNT; other++)
        if (!columns->is_stated[other])
            columns->of[other] = NO_COLUMN;
    release(columns, column);
    columns->of[role] = column;
    columns->is_stated[role] = true;
    return true;
}

/* Either "role=column,..." or the roles of the columns in their order. */
static bool read_stated(const Table *table, const char *stated, Columns *columns)
{
    char separator = ',', item[256];
    stated = with_separators(table->pool, stated, &separator);
    for (int position = 0; next_item(&stated, separator, item, sizeof item); position++)
        TRY(read_stated_item(table, item, position, columns));
    if (columns->is_stated[ROLE_ACCURACY])
        columns->cross_accuracy = NO_COLUMN;
    return true;
}

/* Whether a heading such as lambert72_x or "Latitude WGS84 (deg)" has one of the words. */
static bool has_word_for_place(const char *name, const char *words)
{
    char plain[128], word[64];
    format_into(plain, sizeof plain, "%s", name);
    plain[strcspn(plain, "([")] = '\0';
    for (char *c = plain; (c = strpbrk(c, "_.-/:"));)
        *c = ' ';
    bool found = false;
    for (const char *rest = plain; next_item(&rest, ' ', word, sizeof word);) {
        if (word_in(OTHER_THAN_PLACE, word))
            return false;
        found |= word_in(words, word);
    }
    return found;
}

static int find_coordinate(const Table *table, Role role)
{
    static const char *const WORDS[] = {"easting,east,rechtswert",
                                        "northing,north,hochwert",
                                        "longitude,lon,long",
                                        "latitude,lat",
                                        "x",
                                        "y"};
    int column = table_find(table, KEYS[role]);
    for (size_t i = 0; i < table->names.count && column == NO_COLUMN; i++)
        if (has_word_for_place(table->names.items[i], WORDS[role - ROLE_EASTING]))
            column = (int)i;
    return column;
}

static void find_by_headings(const Table *table, Columns *columns)
{
    for (Role role = 0; role < ROLE_COUNT; role++)
        columns->of[role] = role < ROLE_EASTING   ? table_find(table, KEYS[role])
                            : table->has_geometry ? NO_COLUMN
                                                  : find_coordinate(table, role);
    columns->of[ROLE_HEIGHT] = find_filled(table, KEYS[ROLE_HEIGHT]);
    find_quality_columns(table, columns);
}

bool find_roles(const Table *table, const char *stated, Columns *columns)
{
    *columns = (Columns){.cross_accuracy = NO_COLUMN};
    find_by_headings(table, columns);
    if (!table->has_header && !table->has_geometry)
        guess_columns(table, columns);
    TRY(!stated || read_stated(table, stated, columns));
    columns->is_guessed = !table->has_header;
    for (Role role = ROLE_EASTING; role < ROLE_COUNT; role++)
        columns->is_guessed &= !columns->is_stated[role] || columns->of[role] == NO_COLUMN;
    return true;
}
