"""Points in Leica GSI, in LandXML and as the blocks of a drawing."""
import numpy as np
import pytest

from instruments import DEGREES, GRID, assert_at, prepared, said, transformed
from support import ORIGIN, column, refusal, rows, run, write

SITE = GRID - ORIGIN + [-100, 500]
PER_METRE = {"0": 1e3, "6": 1e4, "8": 1e5, "1": 1e3 / 0.3048, "7": 1e4 / 0.3048}


def gsi(points, width=16, units="0", more=""):
    text = ""
    for i, point in enumerate(points):
        unit = units[i % len(units)]
        words = [f"11{i + 1:04}+{f'P{i}':0>{width}}"]
        words += [f"{index}..0{unit}{round(value * PER_METRE[unit]):+0{width + 1}}"
                  for index, value in zip((81, 82, 83), (*point, 120.5))]
        words += [f"71....+{'AX':0>{width}}", more]
        text += "*" * (width == 16) + " ".join(words) + "\r\n"
    return text


@pytest.mark.parametrize("width, units", [(8, "0"), (16, "6"), (16, "8"), (8, "1"), (16, "7"),
                                          (8, "168")])
def test_gsi_in_every_width_and_unit(width, units):
    points = prepared("job.txt", gsi(SITE, width, units), "--crs", "local")[0]
    assert_at(points, SITE, within=0.0002)
    assert column(points, "height") == pytest.approx(120.5, abs=0.0002)
    assert (points[10]["name"], points[10]["code"]) == ("P10", "AX")


POLAR = "110002+00000007 21.322+19723700 22.322+10000000 31..00+00045179 51....+0000+000\n"


def test_gsi_stations_are_no_points_and_bare_angles_are_told():
    station = "110001+000000S1 84..10+00005000 85..10+00005000 88..10+00001500\n"
    points, summary = prepared("job.gsi", station + POLAR + gsi(SITE, 8, more=POLAR[16:-1]),
                               "--crs", "local")
    assert_at(points, SITE)
    assert "1 station" in said(summary) and "line 2" in said(summary, "warnings")


def test_gsi_of_angles_alone_is_refused():
    assert "angles and distances, but no coordinates" in refusal("fit", write("job.gsi", POLAR * 9),
                                                                 "out.gpkg")


@pytest.mark.parametrize("damage", [lambda line: line[:60],
                                    lambda line: line.replace("82..00", "82..02"),
                                    lambda line: line.replace("+00000060", "+00000O60")])
def test_a_damaged_gsi_word_names_its_line(damage):
    lines = gsi(GRID).splitlines()
    lines[6] = damage(lines[6])
    assert "job.gsi: line 7" in refusal("fit", write("job.gsi", "\n".join(lines)), "out.gpkg")


def landxml(body, units='<Metric linearUnit="meter"/>', code=2177):
    return (f'<?xml version="1.0"?>\n<LandXML><Units>{units}</Units>'
            + (f'<CoordinateSystem epsgCode="{code}"/>' if code else "") + f"{body}</LandXML>")


def cgpoints(points, name="axis"):
    return f'<CgPoints name="{name}">' + "".join(
        f'<CgPoint name="{i}" desc="AX">\n\t{north:.5f} {east:.5f}\n 100</CgPoint>'
        for i, (east, north) in enumerate(points)) + "</CgPoints>"


def test_cgpoints_are_found_in_any_group_and_picked_by_it():
    body = (f"<Survey><CgPoints>{cgpoints(GRID)}</CgPoints></Survey>{cgpoints(GRID + 4, 'masts')}"
            '<CgPoints name="axis"><CgPoint pntRef="3"/></CgPoints>')
    points, summary = prepared("job.xml", landxml(body), "--where", "group = 'axis'")
    assert_at(points)
    assert (points[3]["name"], points[3]["code"], points[3]["height"]) == ("3", "AX", 100)
    assert "(axis, masts)" in said(summary) and summary["warnings"] == []


@pytest.mark.parametrize("units, size", [('<Imperial linearUnit="USSurveyFoot"/>', 1200 / 3937),
                                         ('<Metric linearUnit="millimeter"/>', 0.001)])
def test_cgpoints_in_other_units(units, size):
    points = prepared("job.xml", landxml(cgpoints(GRID / size), units))[0]
    assert_at(points)
    assert points[0]["height"] == pytest.approx(100 * size)


def test_cgpoints_in_a_crs_of_feet_are_converted_once():
    feet = SITE / 0.3048 + [6500000, 1900000]
    points, summary = prepared("job.xml",
                               landxml(cgpoints(feet), '<Imperial linearUnit="foot"/>', 2229),
                               "--output-crs", 26945)
    assert_at(points, transformed(feet, 26945, 2229))


def test_cgpoints_by_latitude_and_longitude():
    body = "".join(f'<CgPoint latitude="{lat:.10f}" longitude="{lon:.10f}"/>'
                   for lon, lat in DEGREES)
    assert_at(prepared("job.xml", landxml(f"<CgPoints>{body}</CgPoints>", code=None))[0])


def test_landxml_without_points_or_with_a_bad_one_is_refused():
    assert "only alignments" in refusal("fit", write("a.xml", landxml("<Alignments/>")), "out.gpkg")
    bad = landxml(cgpoints(GRID).replace(f"{GRID[4, 0]:.5f}", "east"))
    assert "b.xml: point 5" in refusal("fit", write("b.xml", bad), "out.gpkg")


def entity(kind, *pairs):
    return f"0\n{kind}\n" + "".join(f"{code}\n{value}\n"
                                    for code, value in zip(pairs[::2], pairs[1::2]))


def insert(name, at, *more):
    return entity("INSERT", 8, "AXIS", 2, name, 10, at[0], 20, at[1], *more)


def block(name, content, base=(0, 0)):
    return entity("BLOCK", 2, name, 10, base[0], 20, base[1]) + content + entity("ENDBLK")


def drawing(blocks, entities, *header):
    return "".join(entity("SECTION", 2, name, *pairs) + content + entity("ENDSEC")
                   for name, pairs, content in (("HEADER", header, ""), ("BLOCKS", (), blocks),
                                                ("ENTITIES", (), entities))) + entity("EOF")


FLAG = block("FLAG", entity("LINE", 10, 7, 20, 7, 11, 8, 21, 9)
             + entity("CIRCLE", 10, 8, 20, 9, 40, 1) + entity("TEXT", 10, 90, 20, 9, 1, "label"),
             base=(7, 7))


def test_symbols_stand_for_their_insertion_points_however_they_are_turned():
    inserts = "".join(insert("flag", at, 50, 37 * i, 41, 2) if i % 2 else
                      insert("FLAG", at * [-1, 1], 210, 0, 220, 0, 230, -1)
                      for i, at in enumerate(GRID))
    points, summary = prepared("plan.dxf", drawing(FLAG, inserts))
    assert_at(points)
    assert "41 blocks" in said(summary)


def test_one_kind_of_symbol_is_picked_by_its_name():
    inserts = "".join(insert("FLAG", at) + insert("MAST", at + 3) for at in GRID)
    points, summary = prepared("plan.dxf", drawing(FLAG + block("MAST", ""), inserts), "--where",
                               "BlockName = 'FLAG'")
    assert_at(points)


def test_a_survey_within_a_block_is_opened():
    angle = np.radians(30)
    own = (GRID - ORIGIN) @ [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]] / 2
    blocks = FLAG + block("SURVEY", "".join(insert("FLAG", at + 50) for at in own), base=(50, 50))
    plan = drawing(blocks, insert("SURVEY", ORIGIN, 50, 30, 41, 2, 42, 2))
    run("prepare", write("plan.dxf", plan), "out.gpkg")
    assert_at(sorted(rows("out.gpkg", "points"), key=lambda point: point["easting"]))


def test_an_arc_within_a_block_stays_a_true_arc():
    blocks = block("AXIS", entity("ARC", 10, 0, 20, 500, 40, 500, 50, 270, 51, 300))
    run("fit", write("plan.dxf", drawing(blocks, insert("AXIS", ORIGIN, 50, 20, 41, 2, 42, 2))),
        "out.gpkg")
    arc, = rows("out.gpkg", "elements")
    assert (abs(arc["radius_start"]), arc["length"]) == pytest.approx((1000, 1000 * np.pi / 6))


def test_a_block_that_holds_itself_is_refused():
    plan = drawing(block("LOOP", insert("LOOP", (100, 0))), insert("LOOP", ORIGIN))
    assert "holds itself" in refusal("fit", write("plan.dxf", plan), "out.gpkg")


def test_a_drawing_that_states_feet_gets_a_warning():
    plan = drawing(FLAG, "".join(insert("FLAG", at) for at in SITE), 9, "$INSUNITS", 70, 2)
    assert "feet" in said(prepared("plan.dxf", plan, "--crs", "local")[1], "warnings")
