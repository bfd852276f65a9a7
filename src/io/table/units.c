#include "io/table/units.h"

#include "base/scalar.h"
#include "base/text.h"

static const Unit UNITS[] = {
    {"m", "m,metre,metres,meter,meters,metr,metry,metrach,mnpm,masl", MEASURE_LENGTH, 1},
    {"mm", "mm,millimetre,millimetres,millimeter,millimeters,milimetry", MEASURE_LENGTH, 1e-3},
    {"cm", "cm,centimetre,centimetres,centimeter,centimeters,centymetry", MEASURE_LENGTH, 1e-2},
    {"km", "km,kilometre,kilometres,kilometer,kilometers,kilometry", MEASURE_LENGTH, 1e3},
    {"ft", "ft,foot,feet,ift,intft,intlft,internationalfoot,internationalfeet", MEASURE_LENGTH,
     0.3048},
    {"ftUS",
     "ftus,usft,sft,usfoot,usfeet,footus,surveyft,surveyfoot,surveyfeet,ussurveyft,ussurveyfoot,"
     "ussurveyfeet",
     MEASURE_LENGTH, 1200.0 / 3937},
    {"in", "in,inch,inches", MEASURE_LENGTH, 0.0254},
    {"deg", "deg,degs,degree,degrees,dd,decdeg,decimaldegrees,st,stopnie", MEASURE_ANGLE, 1},
    {"gon", "gon,gons,g,grad,grads,grady,gradian,gradians,neugrad,400,400g,400gon", MEASURE_ANGLE,
     0.9},
    {"rad", "rad,rads,radian,radians,radiany", MEASURE_ANGLE, 1 / DEGREE},
    {"km/h", "kmh,kph,kmph,kmgodz", MEASURE_SPEED, 1},
    {"m/s", "mps", MEASURE_SPEED, 3.6},
    {"mph", "mph", MEASURE_SPEED, 1.609344},
    {"s", "s,sec,secs,second,seconds,sek", MEASURE_TIME, 1},
    {"ms", "ms,msec,milliseconds", MEASURE_TIME, 1e-3},
};

const Unit *unit_spelt(const char *spelling)
{
    for (size_t i = 0; *spelling && i < COUNT_OF(UNITS); i++)
        if (word_in(UNITS[i].spellings, spelling))
            return &UNITS[i];
    return NULL;
}

double unit_factor(const Unit *unit, Measure measure)
{
    bool is_length = measure == MEASURE_STATION || measure == MEASURE_CANT;
    if (unit->measure != (is_length ? MEASURE_LENGTH : measure))
        return NAN;
    return measure == MEASURE_CANT ? unit->size * 1000 : unit->size;
}

const char *units_of(Measure measure)
{
    switch (measure) {
    case MEASURE_ANGLE:
        return "deg, gon or rad";
    case MEASURE_SPEED:
        return "km/h, m/s or mph";
    case MEASURE_TIME:
        return "s or ms";
    default:
        return "m, km, cm, mm, ft, ftUS or in";
    }
}
