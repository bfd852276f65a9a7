"""A line ends up at its place on Earth and with its own hand, or the run says that it may not."""
import json
import re

import numpy as np
import pytest
from instruments import transformed
from layouts import said
from osgeo import gdal
from support import (call, column, positions, refusal, rows, run, straight, write, write_layout)

US_FOOT = 1200 / 3937
STEPS = np.outer(np.arange(6), [2e-4, 1e-4])
# A CRS, and the west, south, east and north of where it is used.
REGIONS = [(4326, -180, -60, 179, 70), (4326, 17, 51, 22, 53), (4326, 51, 17, 53, 22),
           (4258, 0, 40, 30, 65), (4258, 36, 40, 38, 42), (4269, -120, 30, -70, 50),
           (2180, 16, 51, 23, 54), (2176, 14.5, 50, 16.4, 54),
           (27700, -4, 51, 0, 57), (25832, 6, 48, 12, 55),
           (2193, 168, -46, 177, -37), (32737, 36, -9, 42, -1)]


def listed(points, heading=""):
    return write("in.csv", heading + "".join(f"P{i},{a:.9f},{b:.9f}\n"
                                             for i, (a, b) in enumerate(points)))


def places(summary):
    return transformed(positions(rows("out.csv")), 4326, int(summary["crs"].split(":")[1]))


def at(degrees):
    """To some 3 m, as the datum shifts of two programs may differ."""
    return pytest.approx(degrees, abs=3e-5)


@pytest.mark.parametrize("seed", range(4 * len(REGIONS)))
def test_no_place_in_any_crs_is_mirrored_quietly(seed):
    code, *box = REGIONS[seed // 4]
    is_headed, has_northing_first = divmod(seed % 4, 2)
    degrees = np.random.default_rng(seed).uniform(box[:2], box[2:]) + STEPS
    points = transformed(degrees, code, 4326)
    survey = listed(points[:, ::-1] if has_northing_first else points, "name,X,Y\n" * is_headed)
    command = ["prepare", survey, "out.csv", "--layers", "points"]
    command += ["--crs", code] if code != 4326 else []
    result = call(*command, "--json")
    summary = json.loads(result.stdout) if result.returncode == 0 else None
    doubt = " ".join(summary["warnings"]) if summary else result.stderr
    if not summary or "either order" in doubt:
        assert "either order" in doubt and "--columns" in doubt
        names = ["longitude", "latitude"] if abs(points[0, 0]) <= 180 else ["easting", "northing"]
        first, second = names[::-1] if has_northing_first else names
        summary = run(*command, "--columns",
                      f"{first}=X,{second}=Y" if is_headed else f"name,{first},{second}")
        assert "either order" not in said(summary)
    assert places(summary) == at(degrees)


@pytest.mark.parametrize("written, taken, place", [
    ((52.2, 21.0), (21.0, 52.2), "52.200 N, 21.000 E (Poland)"),
    ((21.0, 52.2), (21.0, 52.2), "52.200 N, 21.000 E (Poland)"),
    ((-3.7, 40.4), (-3.7, 40.4), "40.400 N, 3.700 W")])
def test_a_guess_at_degrees_names_both_places_and_their_cures(written, taken, place):
    survey = listed(written + STEPS / 2, "name,X,Y\n")
    command = ["prepare", survey, "out.csv", "--layers", "points"]
    summary = run(*command)
    warning, = summary["warnings"]
    assert f"Took them for {place}" in warning and places(summary)[0] == at(taken)
    same, other = re.findall(r"--columns (\S+)", warning)
    assert places(run(*command, "--columns", same))[0] == at(taken)
    assert places(run(*command, "--columns", other))[0] == at(taken[::-1])


def table_in_feet(unit, code=2229, start=(6500000, 1850000)):
    heading = ",".join(f"{name}{unit}" for name in ("station", "length", "radius", "easting",
                                                    "northing"))
    return write("in.csv", f"type,{heading},azimuth,crs\n"
                           f"straight,1000,1000,,{start[0]},{start[1]},90,EPSG:{code}\n"
                           "arc,2000,500,2000,,,,\n")


def assert_kept_in_place(line, *options, code=2229, start=(6500000, 1850000), foot=US_FOOT):
    summary = run("convert", line, "out.gpkg", *options)
    first, arc = rows("out.gpkg", "elements")
    assert (first["station"], first["length"], arc["radius_start"]) == pytest.approx(
        (1000 * foot, 1000 * foot, 2000 * foot), abs=1e-4)
    run("stakeout", "out.gpkg", "points.gpkg")
    assert column(rows("points.gpkg")[:1], "longitude", "latitude") == pytest.approx(
        transformed(np.array([start]), 4326, code), abs=2e-8)
    assert not summary["warnings"]


@pytest.mark.parametrize("code, start, foot", [
    (2229, (6500000, 1850000), US_FOOT), (2223, (650000, 890000), 0.3048),
    (2263, (700000, 100000), US_FOOT)])
def test_the_advice_for_a_table_in_feet_keeps_its_place(code, start, foot):
    message = refusal("convert", table_in_feet("", code, start), "out.gpkg")
    for unit in re.search(r'"easting( \[\w+\])"', message)[1], " [ft]":
        assert_kept_in_place(table_in_feet(unit, code, start), code=code, start=start, foot=foot)


def test_a_table_takes_its_foot_from_the_option():
    line = table_in_feet(" [ft]")
    with open(line, encoding="utf-8") as file:
        text = file.read().replace(",crs", ",remark").replace("EPSG:2229", "")
    assert_kept_in_place(write(line, text), "--crs", 2229)


def test_equations_beside_feet_are_said_to_be_metres():
    line = write("in.csv", "type,length [ft],easting [ft],northing [ft],azimuth,crs,equations\n"
                           "straight,1000,6500000,1850000,90,EPSG:2229,200=1+250\n")
    assert "equations are read in metres" in run("convert", line, "out.gpkg")["warnings"][0]


def test_a_drawing_in_feet_agrees_with_its_attributes():
    write("drawn.csv", "WKT,type,station [ft],length [ft],radius [ft],easting [ft],northing [ft],"
                       'azimuth\n"LINESTRING (6500000 1850000,6501000 1850000)",straight,1000,1000,'
                       ",6500000,1850000,90\n,arc,2000,500,2000,,,\n")
    drawn = gdal.OpenEx("drawn.csv", open_options=["KEEP_GEOM_COLUMNS=NO"])
    gdal.VectorTranslate("in.gpkg", drawn, options="-a_srs EPSG:2229")
    assert_kept_in_place("in.gpkg")


@pytest.mark.parametrize("start, place", [((-3.7, 40.4), "40.401 N, 3.699 W"),
                                          ((108, 0.5), "0.501 N, 108.001 E")])
def test_a_survey_far_from_its_alignment_is_told_so(start, place):
    survey = listed(start + STEPS + 4e-4, "name,longitude,latitude\n")
    message = refusal("slews", write_layout(straight(100)), survey, "out.gpkg")
    assert f"{place}, far outside the area of EPSG:2177" in message
    assert "same line" in message and "--output-crs" not in message


def test_an_alignment_in_a_map_projection_is_named_as_the_cause():
    line = write("line.csv", "type,length,easting,northing,azimuth,crs\n"
                             "straight,100,2000000,7000000,60,EPSG:3857")
    start = transformed(np.array([(2e6, 7e6)]), 4326, 3857)
    survey = listed(start + STEPS, "name,longitude,latitude\n")
    message = refusal("slews", line, survey, "out.gpkg")
    assert "first input is in EPSG:3857" in message and "--output-crs" not in message
