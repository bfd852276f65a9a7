"""Axis order, datums and unusual grids, against GDAL's own transformations."""
import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from layouts import said
from osgeo import gdal, osr
from support import (ROOT, SAMPLES, column, curve, positions, refusal, rows, run, straight, trace,
                     write, write_features, write_layout, write_survey)

STANDARDS, INSTRUMENTS = ROOT / "tests/cases/standards", ROOT / "tests/cases/instruments"
BASE, PL1965, LONLAT = (STANDARDS / f"{name}.csv" for name in ("base", "pl1965", "lonlat"))
START = (6498200, 6002400)
LAYOUT = straight(200) + curve(600, 80, 240) + straight(200)
ZONE_3 = ("+proj=sterea +lat_0=53.5833333333333 +lon_0=17.0083333333333 +k=0.9998 +x_0=3501000.01 "
          "+y_0=5999000 +ellps=krass")
# From EPSG:2173 to EPSG:2177, with the easting first.
STEPS = ("+step +inv +proj=sterea +lat_0=53.5833333333333 +lon_0=17.0083333333333 +k=0.9998 "
         "+x_0=3501000 +y_0=5999000 +ellps=krass +step +proj=cart +ellps=krass +step +proj=helmert "
         "+x=26 +y=-121 +z=-78 +step +inv +proj=cart +ellps=GRS80 +step +proj=tmerc +lon_0=18 "
         "+k=0.999923 +x_0=6500000 +ellps=GRS80")
SWAP = "+step +proj=axisswap +order=2,1"


def system(text):
    result = osr.SpatialReference()
    result.SetFromUserInput(f"EPSG:{text}" if isinstance(text, int) else str(text))
    result.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return result


def moved(points, source, target, epoch=0):
    transformation = osr.CoordinateTransformation(system(source), system(target))
    return np.array([transformation.TransformPoint(*point, 0, epoch)[:2] for point in points])


def prepared(survey, *options):
    summary = run("prepare", survey, "points.csv", "--layers", "points", *options)
    return positions(rows("points.csv")), summary


def near(points, tolerance=1e-3):
    return pytest.approx(np.array(points, dtype=float), abs=tolerance)


def unnamed(points, path="list.txt"):
    return write(path, "\n".join(f"P{i} {a:.9f} {b:.9f}" for i, (a, b) in enumerate(points)))


def listed(path):
    return np.loadtxt(path, delimiter=",", skiprows=1)


def first_element(*arguments):
    summary = run(arguments[0], arguments[1], "out.gpkg", "--layers", "elements", *arguments[2:])
    return rows("out.gpkg", "elements")[0], summary


def test_a_british_list_is_asked_about_and_the_cure_works():
    survey = INSTRUMENTS / "pnezd-british.csv"
    assert "--columns name,northing,easting" in refusal("fit", survey, "o.gpkg", "--crs", 27700)
    first, _ = first_element("fit", survey, "--crs", 27700, "--columns", "name,northing,easting")
    assert column([first], "easting", "northing", "azimuth") == near([[450000, 250000, 60]], 0.02)
    assert rows("out.gpkg", "elements")[2]["radius_start"] == pytest.approx(600, abs=0.5)


@pytest.mark.parametrize("crs, start", [
    (25832, (690e3, 5600e3)), (2056, (2600e3, 1200e3)), (5514, (-740e3, -1040e3)),
    (4269, (-87.6, 41.8)), (4258, (2.3, 48.8)),
    ("+proj=tmerc +lon_0=10.5 +x_0=200000 +datum=WGS84", (210e3, 5600e3))])
def test_an_order_that_alone_is_plausible_is_taken(crs, start):
    points = start + (trace(straight(100)) - trace(straight(100))[0]) * (
        1e-5 if abs(start[0]) < 180 else 1)
    found, summary = prepared(unnamed(points[:, ::-1]), "--crs", crs)
    expected = points if summary["crs"] == "an unnamed CRS" else moved(points, crs, summary["crs"])
    assert found == near(expected)


def test_the_alignment_tells_the_order_of_its_survey():
    line = write("line.csv", "type,length,easting,northing,azimuth,crs\n"
                             "straight,100,450000,250000,0,EPSG:27700")
    survey = unnamed([(250000 + 10 * i, 450000.25) for i in range(11)])
    assert run("slews", line, survey, "out.gpkg")["largest_slew"] == pytest.approx(0.25)


def test_gml_2_has_the_easting_first():
    first, summary = first_element("fit", STANDARDS / "gml2_1992.gml")
    assert summary["crs"] == "EPSG:2177" and positions([first]) == near([START], 0.01)
    assert rows("out.gpkg", "elements")[2]["radius_start"] == pytest.approx(-1000, abs=0.5)


def test_packed_gml_2_has_the_easting_first():
    Path("in.gml.gz").write_bytes(gzip.compress((STANDARDS / "gml2_1992.gml").read_bytes()))
    assert prepared("in.gml.gz")[0][0] == near(START, 0.01)


GML_KINDS = {"two": ["FORMAT=GML2"], "short": ["FORMAT=GML3", "SRSNAME_FORMAT=SHORT"],
             "urn": ["FORMAT=GML3"], "address": ["FORMAT=GML3.2", "SRSNAME_FORMAT=OGC_URL"]}


def as_gml(source, kind, code, path="in.gml"):
    gdal.VectorTranslate(path, str(source), format="GML", dstSRS=f"EPSG:{code}",
                         datasetCreationOptions=GML_KINDS[kind])
    return path


@pytest.mark.parametrize("kind, code", [("two", 4326), ("short", 2177), ("short", 2180),
                                        ("short", 4326), ("urn", 2180), ("address", 4326)])
def test_a_survey_in_gml_is_read_rightly_or_asked_about(kind, code):
    points = trace(straight(100))
    survey = as_gml(write_features("in.geojson", "Point", points), kind, code)
    if kind == "short" and code != 2177:
        assert "|first=easting" in refusal("prepare", survey, "out.gpkg")
        survey += "|first=easting"
    assert prepared(survey)[0] == near(points)


def test_short_gml_with_the_northing_first():
    points = trace(straight(100))
    text = Path(as_gml(write_features("in.geojson", "Point", points), "urn", 2180)).read_text()
    write("short.gml", text.replace("urn:ogc:def:crs:EPSG::", "EPSG:"))
    assert prepared("short.gml|first=northing")[0] == near(points)
    assert "is not used" in said(prepared("in.gml|first=easting")[1])
    write("bare.gml", text.replace('srsName="urn:ogc:def:crs:EPSG::2180"', ""))
    assert "|first=northing" in prepared("bare.gml", "--crs", 2180)[1]["warnings"][0]
    assert prepared("bare.gml|first=northing", "--crs", 2180)[0] == near(points)


@pytest.mark.parametrize("kind, code", [("two", 2180), ("short", 2180), ("urn", 2173)])
def test_parcels_in_gml_lie_at_the_alignment(kind, code):
    call = ["parcels", SAMPLES / "line_elements.csv"]
    run(*call, SAMPLES / "parcels.geojson", "plain.gpkg", "--width", 20)
    summary = run(*call, as_gml(SAMPLES / "parcels.geojson", kind, code), "gml.gpkg", "--width", 20)
    assert column(rows("gml.gpkg"), "area") == near(column(rows("plain.gpkg"), "area"), 0.5)
    assert ("Pulkovo 1942(58) to ETRS89" in said(summary)) == (code == 2173)


@pytest.mark.parametrize("kind, code", [("two", 2180), ("short", 2173)])
def test_constraints_in_gml_lie_at_the_survey(kind, code):
    points = trace(LAYOUT, 10)
    fixed = write_features("fixed.geojson", "Point", [points[40]], [{"max_slew": 0.5}])
    summary = run("realign", write_survey(points), "out.gpkg", "--constraints",
                  as_gml(fixed, kind, code))
    assert rows("out.gpkg", "constraints")[0]["station"] == pytest.approx(400, abs=0.1)
    assert len(summary["transformations"]) == (code == 2173)


def test_the_operation_is_named_with_its_accuracy():
    found, summary = prepared(PL1965, "--crs", 2173)
    assert found == near(moved(listed(PL1965), 2173, 2177))
    (operation, ) = summary["transformations"]
    assert (operation["kind"], operation["accuracy"]) == ("chosen", 1)
    assert f'"{operation["name"]}", rated at 1 m' in summary["text"] and not summary["warnings"]


def test_a_coarse_operation_is_warned_of():
    survey = write_survey(trace(straight(100)) - [6.0e6, 2.0e6])  # ED50 in the south of Turkey
    summary = prepared(survey, "--crs", 23036, "--output-crs", 32636)[1]
    accuracy = summary["transformations"][0]["accuracy"]
    assert accuracy > 1 and f"rated at {accuracy:g} m" in summary["warnings"][0]


def test_a_ballpark_shift_is_refused_or_warned_of():
    assert "no datum shift is known" in refusal("fit", PL1965, "out.gpkg", "--crs", ZONE_3)
    bare = "+proj=tmerc +lon_0=18.1 +x_0=100000 +ellps=GRS80"
    points = trace(straight(100))
    found, summary = prepared(write_survey(moved(points, 2177, bare)), "--crs", bare)
    assert found == near(points) and summary["transformations"][0]["kind"] == "ballpark"
    assert "no datum shift is known" in summary["warnings"][0]


@pytest.mark.parametrize("crs", [STANDARDS / "own_towgs84.prj", ZONE_3 + " +towgs84=26,-121,-78",
                                 "bound.wkt"])
def test_a_shift_in_the_crs_is_honoured(crs):
    write("bound.wkt", system(STANDARDS / "own_towgs84.prj").ExportToWkt(["FORMAT=WKT2"]))
    found, summary = prepared(PL1965, "--crs", crs)
    assert found == near(moved(listed(PL1965), crs, 2177))
    assert np.hypot(*(found[0] - START)) > 1 and summary["transformations"][0]["kind"] == "own"


def test_a_prj_file_may_come_from_notepad():
    Path("own.prj").write_text((STANDARDS / "own_towgs84.prj").read_text(), encoding="utf-16")
    assert prepared(PL1965, "--crs", "own.prj")[0][0] == near([6498198.46, 6002396.15], 0.01)


def test_a_shift_in_the_crs_is_stored_with_the_result():
    own = STANDARDS / "own_towgs84.prj"
    for output in ("line.csv", "line.gpkg"):
        run("fit", PL1965, output, "--crs", own, "--output-crs", own)
        run("stakeout", output, "points.gpkg")
        table = rows("points.gpkg")
        assert column(table, "longitude", "latitude") == near(moved(positions(table), own, 4326),
                                                              2e-8)


@pytest.mark.parametrize("text", [
    f"+proj=pipeline {STEPS}", f"+proj=pipeline {SWAP} {STEPS} {SWAP}",
    f"EPSG:2173>EPSG:2177=+proj=pipeline {STEPS}; EPSG:27700>EPSG:4326=+proj=noop"])
def test_a_given_pipeline_is_used(text):
    found, summary = prepared(PL1965, "--crs", 2173, "--transformation", text)
    exact = ZONE_3.replace("3501000.01", "3501000") + " +towgs84=26,-121,-78"
    assert found == near(moved(listed(PL1965), exact, 2177))
    assert summary["transformations"][0]["kind"] == "given"


def test_a_given_code_is_used_in_either_direction():
    published = ZONE_3.replace("3501000.01", "3501000") + " +towgs84=23,-124,-82"  # EPSG:15997
    found, _ = prepared(PL1965, "--crs", 2173, "--transformation", "EPSG:15997")
    assert found == near(moved(listed(PL1965), published, 2177))
    back, _ = prepared(write_survey(found), "--output-crs", 2173, "--transformation", "EPSG:15997")
    assert back == near(listed(PL1965), 3e-3)


@pytest.mark.parametrize("survey, crs, text, words", [
    (PL1965, 2173, "EPSG:1314", "fits no change of datum"),
    (PL1965, 2173, "+proj=affine +xoff=5", "fits no change of datum"),
    (PL1965, 2173, "EPSG:2173>EPSG:2177=+proj=noop", "does not lead"),
    (PL1965, 2173, "EPSG:2177", "no operation"), (PL1965, 2173, "+proj=nonsense", "no operation"),
    (SAMPLES / "survey.csv", 2177, "EPSG:1644", "changes no datum")])
def test_a_given_operation_is_never_ignored(survey, crs, text, words):
    assert words in refusal("prepare", survey, "out.gpkg", "--crs", crs, "--transformation", text,
                            status=2)


def test_one_operation_serves_a_line_across_a_border():
    first, summary = first_element("fit", STANDARDS / "slovak_straight.csv", "--output-crs", 5514)
    assert len(rows("out.gpkg", "elements")) == 1 and not summary["warnings"]
    assert first["length"] == pytest.approx(1200, abs=0.1)
    assert "S-JTSK to WGS 84 (4)" in summary["transformations"][0]["name"]  # Slovakia's


def test_one_operation_serves_input_and_output():
    run("fit", STANDARDS / "slovak_straight.csv", "line.geojsonl", "--output-crs", 5514)
    line = json.loads(Path("line.geojsonl").read_text())["geometry"]["coordinates"]
    assert np.array(line)[[0, -1]] == near(listed(STANDARDS / "slovak_straight.csv")[[0, -1]],
                                           2e-7)


def test_a_dynamic_frame_needs_its_epoch():
    assert "@2026.5" in prepared(LONLAT, "--crs", 9000)[1]["warnings"][0]
    found, summary = prepared(LONLAT, "--crs", "EPSG:9000@2026.5")
    assert found == near(moved(moved(listed(LONLAT), 9000, 9067, 2026.5), 4258, 2177))
    assert found[0] == near([6498199.28, 6002399.37], 0.01) and not summary["warnings"]
    assert "no account of the epoch" in said(prepared(LONLAT, "--crs", "4326@2026.5")[1])
    assert "is no year" in refusal("prepare", LONLAT, "out.gpkg", "--crs", "9000@26")


def test_the_epoch_of_a_file_is_used():
    gdal.VectorTranslate("in.gpkg", write_features("in.geojson", "Point", listed(LONLAT),
                                                   crs="EPSG:4326"),
                         options="-a_srs EPSG:9000 -a_coord_epoch 2026.5")
    assert prepared("in.gpkg")[0][0] == near([6498199.28, 6002399.37], 0.01)


@pytest.mark.parametrize("options", [[], ["--crs", 2229]])
def test_an_alignment_in_feet_keeps_its_place(options):
    _, summary = first_element("convert", INSTRUMENTS / "feet-state-plane.xml", *options)
    assert rows("out.gpkg", "elements")[2]["radius_start"] == pytest.approx(600)
    run("stakeout", "out.gpkg", "points.gpkg")
    assert column(rows("points.gpkg")[:1], "longitude", "latitude") == near(
        moved([(6500000, 1850000)], 2229, 4326), 2e-8)
    assert not summary["warnings"]


def test_feet_that_are_not_stated_or_of_the_other_kind():
    table = write("in.csv", "type,length,easting,northing,azimuth,crs\n"
                            "straight,1000,6500000,1850000,60,EPSG:2229")
    assert "easting [ftUS]" in refusal("convert", table, "out.gpkg")
    text = (INSTRUMENTS / "feet-state-plane.xml").read_text().replace("USSurveyFoot", "foot")
    assert "moves it by 4.12 m" in said(run("convert", write("in.xml", text), "out.gpkg"))


@pytest.mark.parametrize("name", ["EPSG:3010;5613", "EPSG:5849",
                                  "urn:ogc:def:crs,crs:EPSG::3010,crs:EPSG::5613"])
def test_a_compound_code_gives_its_plan(name):
    text = (INSTRUMENTS / "compound-crs.ifc").read_text().replace("EPSG:3010;5613", name)
    summary = run("convert", write("in.ifc", text), "out.gpkg")
    assert (summary["crs"], summary["warnings"]) == ("EPSG:3010", [])


def test_an_alignment_in_positive_krovak():
    source = INSTRUMENTS / "krovak-positive.xml"
    assert "--crs EPSG:5513" in said(run("convert", source, "out.gpkg"))
    first, summary = first_element("convert", source, "--crs", 5513)
    assert column([first], "easting", "northing", "azimuth") == near([[-740000, -1040000, 60]])
    assert summary["crs"] == "EPSG:5514" and "overrules" in said(summary)


@pytest.mark.parametrize("form", ["list", "swapped", "named", "layer"])
def test_a_survey_in_positive_krovak(form):
    points = trace(LAYOUT) - [7240e3, 7040e3]
    survey = {"list": lambda: unnamed(-points), "swapped": lambda: unnamed(-points[:, ::-1]),
              "named": lambda: write_survey(-points),
              "layer": lambda: write_features("in.geojson", "Point", moved(points, 5514, 5513),
                                              crs="EPSG:5513")}[form]()
    found, summary = prepared(survey, "--crs", 5513)
    assert summary["crs"] == "EPSG:5514" and found == near(points)


def test_crs_overrules_a_file_whose_numbers_fit_it():
    points = trace(straight(100)) - [5.9e6, 0.7e6]
    survey = write_features("in.geojson", "Point", points, crs="EPSG:25833")
    found, summary = prepared(survey, "--crs", 25832)
    assert summary["crs"] == "EPSG:25832" and found == near(points)
    assert "overrules" in summary["warnings"][0]


def test_crs_that_is_meant_for_another_input_leaves_a_file_alone():
    points = moved(listed(LONLAT), 4326, 2180)
    summary = run("slews", BASE, write_survey(points), "out.gpkg", "--crs", 2180)
    assert summary["crs"] == "EPSG:2177" and summary["largest_slew"] < 0.01
    assert not summary["warnings"]


def test_the_advice_on_another_crs_for_an_alignment_works():
    line = write_layout(LAYOUT)
    run("convert", line, "line.gpkg")
    (warning, ) = run("convert", "line.gpkg", "out.gpkg", "--crs", 2178)["warnings"]
    message = refusal("slews", line, LONLAT, "slews.gpkg", "--output-crs", 2178, status=2)
    assert all("`simulate --error 0`" in text and "`fit --output-crs`" in text
               for text in (warning, message))
    run("simulate", line, "points.gpkg", "--error", 0)
    run("fit", "points.gpkg", "moved.gpkg", "--output-crs", 2178)
    assert run("slews", "moved.gpkg", "points.gpkg", "out.gpkg")["largest_slew"] < 0.002


def test_a_drawing_in_wgs_84_is_checked_by_the_operation_of_its_place():
    line = write("in.csv", "type,length,easting,northing,azimuth,crs\n"
                           "straight,500,500000,5800000,60,EPSG:23032")  # ED50 in Germany
    (there, ) = run("convert", line, "line.kml")["transformations"]
    (back, ) = run("convert", "line.kml", "back.csv", "--crs", 23032)["transformations"]
    assert back["name"] == "Inverse of " + there["name"]
