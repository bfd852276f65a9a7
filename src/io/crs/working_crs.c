#include "io/crs/working_crs.h"

#include "io/crs/area.h"

#define NEAR_TRUE_SCALE 1e-3 /* as UTM is */
#define USABLE_SCALE 5e-3    /* error of scale; more is five metres in a kilometre */
/* Above the rounding of the probe, below any projection that is not conformal. */
#define MAX_SKEW 5e-5

int krovak_twin(int code)
{
    /* S-JTSK from Greenwich and from Ferro, S-JTSK/05 likewise, and JTSK03. */
    static const int TWINS[][2] = {
        {5513, 5514}, {2065, 5221}, {5515, 5516}, {5224, 5225}, {8352, 8353}};
    for (size_t i = 0; i < COUNT_OF(TWINS); i++)
        if (code == TWINS[i][0] || code == TWINS[i][1])
            return TWINS[i][code == TWINS[i][0]];
    return 0;
}

/* Whether lengths and angles in a CRS are true at a point given in it. */
static bool check_true_at(Context *context, Crs crs, Vec point, double tolerance, bool *is_true)
{
    Transform to_degrees;
    TRY(transform_to_degrees(context, crs, &to_degrees));
    Distortion distortion = distortion_at(to_degrees, point);
    *is_true = crs_is_metric(crs) && fabs(distortion.scale - 1) <= tolerance &&
               distortion.skew <= MAX_SKEW;
    /* GIS programs would draw the result as its mirror image. */
    *is_true &= !(crs_points_south_west(crs) && crs_lists_northing_first(crs));
    return true;
}

bool check_usable_at(Context *context, Crs crs, Vec point, bool *is_usable)
{
    return check_true_at(context, crs, point, USABLE_SCALE, is_usable);
}

static bool check_working_crs(Context *context, Crs source, Vec centre, Crs working)
{
    Transform transform;
    bool is_true = false;
    if (!source.handle || !working.handle)
        return crs_same(source, working) ||
               FAIL(context, "a local grid cannot be transformed to or from another CRS; name the "
                             "input's CRS with --crs");
    if (crs_points_south_west(working) && krovak_twin(working.epsg))
        return FAIL_USAGE(context,
                          "GIS programs draw %s as a mirror image; give --output-crs EPSG:%d, "
                          "which has the same numbers with a minus sign",
                          working.name, krovak_twin(working.epsg));
    TRY(transform_open(context, source, working, &transform));
    TRY(check_usable_at(context, working, transform_point(transform, centre), &is_true));
    return is_true || FAIL_USAGE(context,
                                 "--output-crs %s does not keep lengths in metres and angles true "
                                 "here, so radii in it would be wrong. Leave it out; a map in it "
                                 "can be made of the result with ogr2ogr -t_srs",
                                 working.name);
}

bool check_earlier_crs(Context *context, Crs source, Vec centre, Crs working)
{
    Transform transform, to_degrees;
    bool is_usable = false, within = false;
    if (!source.handle)
        return check_working_crs(context, source, centre, working);
    if (crs_same(source, working) && source.epsg == pl2000_zone(centre))
        return true;
    TRY(transform_open(context, source, working, &transform));
    Vec there = transform_point(transform, centre);
    TRY(check_usable_at(context, working, there, &is_usable));
    if (is_usable)
        return true;
    TRY(check_within(context, working, there, &within) &&
        transform_to_degrees(context, source, &to_degrees));
    if (within)
        return FAIL(context,
                    "the job's first input is in %s, which does not keep lengths in metres and "
                    "angles true here; check that CRS, or make that input again in a survey grid",
                    working.name);
    return FAIL(context,
                "read in %s, its points lie at %s, far outside the area of %s, which the job takes "
                "from its first input. Check that the files are of the same line, and the CRS "
                "(--crs) and the order of coordinates (--columns) of this one",
                source.name, describe_place(&context->pool, transform_point(to_degrees, centre)),
                working.name);
}

bool choose_working_crs(Context *context, Crs source, Vec centre, Crs *working)
{
    if (crs_is_stated(*working))
        return crs_same(source, *working) && source.epsg == pl2000_zone(centre)
                   ? true
                   : check_working_crs(context, source, centre, *working);
    *working = source;
    if (!source.handle || (source.epsg >= PL2000_ZONE_5 && source.epsg <= PL2000_ZONE_5 + 3))
        return true;
    Transform to_degrees;
    TRY(transform_to_degrees(context, source, &to_degrees));
    Vec at = transform_point(to_degrees, centre);
    if (!can_be_degrees(at))
        return FAIL(
            context,
            "the coordinates (about %.7g and %.7g) are no place on Earth in %s; check --crs",
            centre.east, centre.north, source.name);
    bool is_true = false;
    TRY(check_true_at(context, source, centre, NEAR_TRUE_SCALE, &is_true));
    /* Before Poland, whose outline takes in a strip of its neighbours. */
    if (krovak_twin(source.epsg))
        TRY(!crs_points_south_west(source) ||
            crs_from_epsg(context, krovak_twin(source.epsg), working));
    else if (is_in_poland(at))
        TRY(crs_from_epsg(context, PL2000_ZONE_5 + (int)clamp(round(at.east / 3) - 5, 0, 3),
                          working));
    else if (!is_true)
        TRY(crs_from_epsg(context,
                          (at.north < 0 ? 32701 : 32601) + (int)lesser((at.east + 180) / 6, 59),
                          working));
    if (!crs_same(source, *working))
        note(context, "Transformed from %s to %s.", source.name, working->name);
    else if (crs_points_south_west(source))
        note(context, "The axes of %s point west and south, and azimuths count from south.",
             source.name);
    return true;
}
