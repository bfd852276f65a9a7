#include "io/crs/alignment_crs.h"

#include "io/crs/infer_crs.h"

/* The readers have made metres of the coordinates, where the file names their unit. */
static bool leave_feet(Context *context, AlignmentFile *file, Vec centre)
{
    Crs feet = file->crs;
    double unit = crs_unit(feet), mismatch = fabs(file->unit / unit - 1);
    bool fits_as_feet = false, fits_as_metres = false;
    TRY(crs_in_metres(context, feet, &file->crs));
    TRY(check_within(context, feet, centre, &fits_as_feet) &&
        check_within(context, file->crs, centre, &fits_as_metres));
    if (fits_as_feet && file->unit == 0)
        return FAIL(context,
                    "the unit of %s is %.9g m, but its coordinates name no unit, which means "
                    "metres. State the unit: in a table, in the heading of each coordinate, "
                    "station, length and radius, such as \"easting [%s]\"",
                    feet.name, unit, unit == 0.3048 ? "ft" : "ftUS");
    if (fits_as_feet && !fits_as_metres)
        return FAIL(context,
                    "its coordinates fit %s only in the unit of that CRS (%.9g m), but it states "
                    "another; correct the unit, or the CRS",
                    feet.name, unit);
    if (mismatch > 1e-9 && mismatch < FEET_APART)
        warn(context,
             "%s is in one kind of foot and %s in the other, which moves it by %.2f m; check the "
             "unit that the file states",
             file->path, feet.name, mismatch * vec_length(centre));
    note(context, "%s is not in metres, so the result is in the same projection in metres, %s.",
         feet.name, file->crs.name);
    return true;
}

/* West and south to east and north is half a turn about the origin, so nothing is distorted. */
static bool turn_krovak(Context *context, AlignmentFile *file)
{
    const char *before = file->crs.name;
    TRY(crs_from_epsg(context, krovak_twin(file->crs.epsg), &file->crs));
    for (size_t i = 0; i < file->alignments.count; i++)
        for (size_t j = 0; j < file->alignments.items[i].count; j++) {
            Element *element = &file->alignments.items[i].elements[j];
            element->start = vec_scale(element->start, -1);
            element->heading += 180 * DEGREE;
        }
    note(context, "Turned from %s, whose axes point west and south, to %s.", before,
         file->crs.name);
    return true;
}

static Vec centre_of(const AlignmentFile *file)
{
    const Alignment *first = &file->alignments.items[0];
    return first->elements[first->count / 2].start;
}

static bool settle(Context *context, AlignmentFile *file, const char *stated)
{
    CrsClaims claims = {
        .path = file->path, .own = file->crs, .option = "crs", .advice = "; " OTHER_CRS_ADVICE};
    TRY(!stated || crs_from_text(context, stated, &claims.stated));
    /* KML and the like draw in WGS 84, whatever the attributes are in. */
    if (crs_is_geographic(claims.own) && stated)
        claims.own = (Crs){0};
    if (crs_is_geographic(claims.stated) && claims.own.handle)
        claims.stated = (Crs){0}; /* it is for a survey */
    /* Coordinates that were made metres fit neither CRS as it stands. */
    double unit = file->unit > 0 ? crs_unit(claims.stated) : 1;
    Coordinates coordinates = {.centre = vec_scale(centre_of(file), 1 / unit),
                               .naming = AXES_KNOWN};
    return settle_crs(context, claims, coordinates, &file->crs);
}

static bool check_grid(Context *context, const AlignmentFile *file)
{
    bool is_usable = true, within = true;
    Vec centre = centre_of(file);
    if (!file->crs.handle || (file->crs.epsg && file->crs.epsg == pl2000_zone(centre)))
        return true;
    TRY(warn_if_outside(context, file->path, "the alignment lies", file->crs, centre));
    TRY(check_within(context, file->crs, centre, &within) &&
        check_usable_at(context, file->crs, centre, &is_usable));
    if (within && !is_usable)
        warn(
            context,
            "%s: %s does not keep lengths, angles or the hand of curves true here, so those of the "
            "alignment are not those on the ground; check the CRS",
            file->path, file->crs.name);
    return true;
}

bool place_alignments(Context *context, AlignmentFile *file, const char *stated)
{
    bool swap = false;
    TRY(settle(context, file, stated));
    /* An alignment's geometry does not depend on its CRS, so an unknown one is no obstacle. */
    if (!crs_is_stated(file->crs) && !is_in_pl2000(centre_of(file))) {
        warn(context, "%s states no CRS, so the result has none; name it with --crs", file->path);
        file->crs = crs_local();
    }
    if (crs_is_geographic(file->crs))
        return FAIL(context,
                    "an alignment needs a projected CRS, which %s is not; name that of its "
                    "eastings and northings with --crs, or give --crs local",
                    file->crs.name);
    if (file->crs.handle && !crs_is_metric(file->crs))
        TRY(leave_feet(context, file, centre_of(file)));
    if (crs_points_south_west(file->crs) && krovak_twin(file->crs.epsg))
        TRY(turn_krovak(context, file));
    TRY(place_coordinates(context, (Coordinates){.centre = centre_of(file), .naming = AXES_KNOWN},
                          &file->crs, &swap));
    const Alignment *first = &file->alignments.items[0];
    return check_grid(context, file) &&
           locate_job(context, file->crs, &first->elements->start, sizeof(Element), first->count);
}
