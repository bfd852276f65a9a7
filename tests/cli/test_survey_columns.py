"""The columns of a survey: fixes, accuracies, units, angles, and a grid beside degrees."""
import numpy as np
import pytest
from osgeo import gdal

from instruments import (DEGREES, GRID, POOR, assert_at, poor, prepared, said, sexagesimal,
                         transformed)
from support import ORIGIN, column, refusal, rows, run, write

SITE = GRID - ORIGIN + [1000, 2000]
US_FOOT = 1200 / 3937


def table(columns, separator=","):
    """Each column is its cells, one cell for all, or a pair for the good and the poor points."""
    def cell(values, i):
        if isinstance(values, tuple):
            return values[i in POOR]
        return values if isinstance(values, (str, int, float)) else values[i]

    return "\n".join([separator.join(columns)] + [
        separator.join(str(cell(values, i)) for values in columns.values())
        for i in range(len(GRID))]) + "\n"


def with_grid(columns, grid=GRID):
    return table({"Easting": grid[:, 0], "Northing": grid[:, 1], **columns})


@pytest.mark.parametrize("heading, words", [
    ("Solution status", ("FIX", "SINGLE")), ("Solution Type", ("RTK Fixed", "RTK (float)")),
    ("Fix type", ("Phase fixed", "Code")), ("STATUS", ("FIXED", "AUTO")),
    ("GNSS status", ("RTK", "3D fix")), ("RTK status", ("fixed", "not fixed")),
    ("Lösung", ("Fixiert", "Navigation")), ("Rozwiązanie", ("precyzyjne", "pływające")),
    ("Fix ID", (4, 5)), ("Q", (1, 2)), ("Q", ("1.0", "5.0")), ("GPS quality", (4, 1)),
    ("fix", (4, 2)), ("carrSoln", (2, 1)), ("Fix mode", ("R", "F"))])
def test_a_poor_fix_is_known_by_any_makers_word(heading, words):
    points, summary = prepared("in.csv", with_grid({heading: words}))
    assert (poor(points), summary["warnings"]) == (POOR, [])


def test_the_column_that_tells_rtk_is_taken_of_two():
    assert poor(prepared("in.csv", with_grid({"FIXTYPE": 3, "QUALITY": (4, 5)}))[0]) == POOR


@pytest.mark.parametrize("codes", [(1, 2), (2, 1), (5, 1), (1, 5)])
def test_accuracies_tell_which_code_is_the_better(codes):
    points, summary = prepared("in.csv", with_grid({"fix": codes, "hrms": (0.01, 0.04)}))
    assert poor(points) == POOR and "guessed" not in said(summary, "warnings")


def test_codes_that_could_be_either_are_not_guessed_in_silence():
    text = with_grid({"quality": (5, 1)})
    assert "--columns 'gga=quality'" in said(prepared("in.csv", text)[1], "warnings")
    points, summary = prepared("in.csv", text, "--columns", "gga=quality")
    assert poor(points) == POOR and "guessed" not in said(summary, "warnings")
    points = prepared("in.csv", text, "--columns", "rtklib=quality")[0]
    assert len(poor(points)) == len(GRID) - len(POOR)


@pytest.mark.parametrize("columns, told", [({"fix": ("FIX", "wobbly")}, '"wobbly"'),
                                           ({"fix": (50, 34)}, '"34"'),
                                           ({"Ambiguities": (2, 1)}, "fix=Ambiguities"),
                                           ({"Mean RMS": (0.01, 0.3)}, "accuracy=Mean RMS")])
def test_a_quality_that_is_not_understood_is_reported(columns, told):
    assert told in said(prepared("in.csv", with_grid(columns))[1], "warnings")


@pytest.mark.parametrize("columns", [
    {"Lateral RMS": (0.01, 0.3), "Elevation RMS": 0.5}, {"Hz Prec (mm)": (10, 300), "Vt Prec": 9},
    {"HSDV": (0.01, 0.3)}, {"CQ 2D": (0.01, 0.3), "CQ 1D": 0.5},
    {"Horizontal Accuracy (ft)": (0.01 / 0.3048, 1)},
    {"Easting RMS": (0.002, 0.3), "Northing RMS": (0.014, 0.3)},
    {"sdn(m)": (0.01, 0.3), "sde(m)": (0.01, 0.3), "sdu(m)": 0.5},
    {"mx [cm]": (1, 30), "my [cm]": (1, 30)}])
def test_accuracy_under_any_makers_heading(columns):
    points, summary = prepared("in.csv", with_grid(columns))
    assert (poor(points), summary["warnings"]) == (POOR, [])
    assert points[0]["accuracy"] == pytest.approx(0.01)


def test_headings_with_blanks_can_be_named():
    points = prepared("in.csv", with_grid({"How good": ("FIX", "FLOAT"), "Its label": "a"}),
                      "--columns", "fix=How good name=Its label")[0]
    assert (poor(points), points[0]["name"]) == (POOR, "a")


def test_the_base_station_and_the_antenna_are_not_the_point():
    text = table({"Base easting": 6.5e6, "Base northing": 6e6, "Elevation": "", "Antenna height": 2,
                  "WGS84 Longitude": DEGREES[:, 0], "WGS84 Latitude": DEGREES[:, 1],
                  "Ellipsoidal height": 180})
    points, summary = prepared("in.csv", text)
    assert_at(points)
    assert points[0]["height"] == 180
    assert "--antenna-height" in said(summary) and "not used: Base easting" in said(summary)


@pytest.mark.parametrize("unit, size", [("(ft)", 0.3048), ("[US ft]", US_FOOT), ("mm", 0.001),
                                        ("[km]", 1000)])
def test_a_unit_in_the_headings_of_coordinates(unit, size):
    text = table({f"North {unit}": SITE[:, 1] / size, f"East {unit}": SITE[:, 0] / size})
    points, summary = prepared("in.csv", text, "--crs", "local")
    assert_at(points, SITE, within=1e-6)
    assert "Converted" in said(summary)


@pytest.mark.parametrize("unit, size", [("(ft)", 1), ("", 1), ("(m)", US_FOOT)])
def test_a_crs_in_feet_and_a_unit_in_the_heading_count_once(unit, size):
    feet = SITE / US_FOOT + [6500000, 1900000]
    text = table({f"Easting {unit}": feet[:, 0] * size, f"Northing {unit}": feet[:, 1] * size})
    points = prepared("in.csv", text, "--crs", 2229, "--output-crs", 26945)[0]
    assert_at(points, transformed(feet, 26945, 2229))


def test_bare_feet_in_a_metric_crs_get_a_warning_and_heights_follow_them():
    text = table({"E (ft)": GRID[:, 0] / 0.3048, "N (ft)": GRID[:, 1] / 0.3048, "H": 100})
    points, summary = prepared("in.csv", text, "--crs", 2177)
    assert_at(points)
    assert points[0]["height"] == pytest.approx(30.48) and "[ftUS]" in said(summary, "warnings")


def test_an_unknown_unit_of_coordinates_is_refused():
    text = table({"Easting [chains]": SITE[:, 0], "Northing [chains]": SITE[:, 1]})
    assert "chains" in refusal("prepare", write("in.csv", text), "out.gpkg", "--crs", "local")


SOUTH_WEST = DEGREES * -1 + [17.5, 20]  # within a degree of Greenwich, so that -0 has a sign


def spelt(form, angles, sides):
    return [form.format(d=d, m=m, s=s, mm=m + s / 60, dd=abs(angle), h=sides[int(angle < 0)],
                        sign="-" * int(angle < 0), whole=int(s), part=f"{s % 1:.6f}"[2:])
            for angle in angles for d, m, s in [sexagesimal(angle)]]


@pytest.mark.parametrize("form, unit", [
    ("{d}°{m:02}'{s:09.6f}\"{h}", ""), ("{h} {d}º {m}′ {s:.6f}″", ""),
    ("{sign}{d}°{m}’{s:.6f}’’", ""), ("{d} {m} {s:.6f} {h}", ""),
    ("{sign}{d}:{m:02}:{s:09.6f}", ""),
    ("{d}d{m}m{s:.6f}s{h}", ""), ("{h}{d}-{m}-{s:.6f}", ""), ("{d}°{mm:.8f}'{h}", ""),
    ("{dd:.10f}° {h}", ""), ("{d:02}{mm:011.8f}{h}", ""),
    ("{sign}{d}.{m:02}{whole:02}{part}", " [dd.mmss]")])
def test_an_angle_in_any_spelling(form, unit):
    cells = [[cell.replace(".", decimal_sign) for cell in spelt(form, angles, sides)]
             for angles, sides, decimal_sign in zip(SOUTH_WEST.T, ("EW", "NS"), ".,")]
    text = table({"Lat" + unit: cells[1], "Lon" + unit: cells[0]}, ";")
    points, summary = prepared("in.csv", text)
    assert_at(points, transformed(SOUTH_WEST, 32730, 4326))
    assert summary["warnings"] == []


@pytest.mark.parametrize("header, form, separator", [
    ("", "{d} {m:02} {s:09.6f}", " "), ("Nr B L H", "{d} {m:02} {s:09.6f} {h}", " "),
    ("Nr B L H", "{d}° {m:02}' {s:09.6f}\"", " "), ("", "{d}°{m:02}'{s:09.6f}\"{h}", ","),
    ("Nr,Lat,Lon,H", "{d} {m:02} {s:09.6f} {h}", ","), ("", "{d}:{m:02}:{s:09.6f}", "\t"),
    ("Nr,Lat deg,Lat min,Lat sec,Lon deg,Lon min,Lon sec,H", "{d},{m},{s:.6f}", ","),
    ("Nr,Lat,N/S,Lon,E/W,H", "{d}{mm:011.8f},{h}", ",")])
def test_angles_without_headings_or_across_cells(header, form, separator):
    lines = [separator.join([f"P{i}", lat, lon, "150.25"]) for i, (lat, lon) in enumerate(
        zip(spelt(form, DEGREES[:, 1], "NS"), spelt(form, DEGREES[:, 0], "EW")))]
    points = prepared("in.txt", "\n".join([header] + lines))[0]
    assert_at(points)
    assert (points[7]["name"], points[7]["height"]) == ("P7", 150.25)


def test_a_column_of_hemispheres_gives_the_sign():
    text = table({"Lat": -SOUTH_WEST[:, 1], "N/S": "S", "Lon": -SOUTH_WEST[:, 0], "E/W": "W"})
    assert_at(prepared("in.csv", text)[0], transformed(SOUTH_WEST, 32730, 4326))


@pytest.mark.parametrize("cell", ["54°61'00.1\"N", "54°07'75\"N", "54°07'10.1\"E", "54.5°07'N",
                                  "-54°07'10\"S"])
def test_a_wrong_angle_names_its_line(cell):
    latitudes = list(DEGREES[:, 1])
    latitudes[3] = cell
    text = table({"Lat": latitudes, "Lon": DEGREES[:, 0]}, ";")
    assert "in.csv: line 5" in refusal("prepare", write("in.csv", text), "out.gpkg")


def test_minutes_and_seconds_that_pass_for_decimals_get_a_warning():
    form = "{d}.{m:02}{whole:02}{part}"
    text = table({"Lat": spelt(form, DEGREES[:, 1], "NS"),
                  "Lon": spelt(form, DEGREES[:, 0] + 0.014, "EW")})
    assert "[dd.mmss]" in said(prepared("in.csv", text)[1], "warnings")


def beside(grid, names=("Y", "X"), decimals=6, degrees=DEGREES, **more):
    return table({names[1]: grid[:, 1].round(4), names[0]: grid[:, 0].round(4),
                  "B": degrees[:, 1].round(decimals), "L": degrees[:, 0].round(decimals), **more})


@pytest.mark.parametrize("code, options, names", [(2177, [], "XY"), (2180, [], "YX"),
                                                  (32633, [], "XY"), (2173, ["--crs", 2173], "YX")])
def test_degrees_tell_the_grid_and_its_order_but_are_not_used(code, options, names):
    points, summary = prepared("in.csv", beside(transformed(GRID, code), names), *options)
    assert_at(points, within=0.005)
    assert "disagree" not in said(summary, "warnings")


def test_a_grid_that_disagrees_with_its_degrees_is_reported():
    moved = GRID + np.outer(np.arange(len(GRID)) == 30, [0.5, 0])
    assert "by up to 0.5 m" in said(prepared("a.csv", beside(moved, decimals=9))[1], "warnings")
    summary = prepared("b.csv", beside(SITE / 0.3048, "EN"), "--crs", "local")[1]
    assert "disagree" in said(summary, "warnings")


def test_rounded_degrees_beside_an_unknown_grid_get_a_warning():
    points, summary = prepared("in.csv", beside(SITE))
    assert_at(points, within=0.06)
    assert "name their CRS" in said(summary, "warnings")


def test_a_grid_of_zeros_gives_way_to_the_degrees():
    assert_at(prepared("in.csv", beside(0 * GRID, "EN", decimals=10))[0])


def test_a_column_may_name_the_crs():
    british = SITE + [450000, 250000]
    text = with_grid({"CS name": "OSGB36 / British National Grid + ODN height"}, british)
    points, summary = prepared("in.csv", text)
    assert summary["crs"] == "EPSG:27700"
    assert column(points, "easting") == pytest.approx(british[:, 0])


def test_words_of_fix_are_known_without_a_heading():
    text = table({"a": "P", "b": GRID[:, 1], "c": GRID[:, 0], "d": 100.5, "e": ("Fixed", "Float")})
    assert poor(prepared("in.txt", text.partition("\n")[2])[0]) == POOR


def test_an_accuracy_in_words_is_reported_and_no_fault():
    summary = prepared("in.csv", with_grid({"Horiz. accuracy": ("survey", "mapping")}))[1]
    assert "not understood" in said(summary, "warnings")


def test_a_clock_under_a_shifted_heading_is_no_latitude():
    text = "when lat lon\n" + "".join(f"2026/06/14 12:00:{i:02}.000 {lat:.9f} {lon:.9f}\n"
                                      for i, (lon, lat) in enumerate(DEGREES))
    assert "in.txt" in refusal("prepare", write("in.txt", text), "out.gpkg")


def test_codes_without_a_heading_are_pointed_out():
    text = table({"a": "P", "b": GRID[:, 1], "c": GRID[:, 0], "d": 100.5, "e": (4, 5)})
    text = text.partition("\n")[2]
    assert "gga=5" in said(prepared("in.txt", text)[1], "warnings")
    points, summary = prepared("in.txt", text, "--columns", "gga=5")
    assert (poor(points), summary["warnings"]) == (POOR, [])


def test_feet_in_a_column_are_used_and_feet_in_a_title_are_warned_of():
    text = with_grid({"Units": "US survey feet"}, SITE / US_FOOT)
    assert_at(prepared("a.csv", text, "--crs", "local")[0], SITE, within=1e-6)
    summary = prepared("b.csv", "Job 5\nUnits: Feet\n" + with_grid({}, SITE), "--crs", "local")[1]
    assert "line 2 speaks of feet" in said(summary, "warnings")


@pytest.mark.parametrize("name, options", [("in.dbf", []), ("in.shp", ["X_POSSIBLE_NAMES=Y",
                                                                       "Y_POSSIBLE_NAMES=X"])])
def test_the_columns_of_a_layer_are_judged_like_those_of_text(name, options):
    text = beside(GRID, **{"Solution s": ("FIX", "FLOAT"), "Lateral RM": 0.01})
    gdal.VectorTranslate(name, gdal.OpenEx(write("in.csv", text), gdal.OF_VECTOR,
                                           open_options=["AUTODETECT_TYPE=YES", *options]),
                         format="ESRI Shapefile")
    run("prepare", name, "out.gpkg")
    points = rows("out.gpkg", "points")
    assert_at(points)
    assert (poor(points), points[0]["accuracy"]) == (POOR, 0.01)
