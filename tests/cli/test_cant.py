"""The cant line through tables and exchange files."""
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from layouts import CANT_CASES, every_shape, said, staked_cant, write_cant, write_canted
from osgeo import ogr
from support import (DATA, ORIGIN, RAMPS, column, curve, needs_shared, refusal, rows, run, straight,
                     write, write_survey)

PLAN = straight(300) + curve(-1000, 100, 300) + straight(300)
PLAIN = [(*part, *cants) for part, cants in zip(PLAN, [(0, 0), (0, 80), (80, 80), (80, 0), (0, 0)])]
OWN_RAMPS = [(100, 0, "linear"), (280, 0, "bloss"), (420, -100, "linear"), (500, -100, "linear"),
             (500, -90, "viennese"), (600, -70, "linear"), (820, 0, "linear"), (900, 0, "")]


def listed(path):
    return [(row["station"], row["cant"], row["shape"] or "") for row in rows(path, "cant")]


def stored(rich):
    if rich:
        write_cant(OWN_RAMPS)
    run("convert", write_canted(PLAN if rich else PLAIN), "stored.gpkg")
    return "stored.gpkg"


def edit(*statements):
    dataset = ogr.Open("stored.gpkg", update=1)
    for statement in statements:
        dataset.ExecuteSQL(statement)


@pytest.mark.parametrize("extension",
                         ["gpkg", "csv", "xlsx", "ods", "shp", "geojson", "tab", "xml"])
def test_the_line_comes_back_whole(extension):
    write_cant([(*point, 1.52, "left_rail") for point in OWN_RAMPS],
               heading="station,cant,shape,gauge,rotation")
    run("convert", write_canted(PLAN), f"out.{extension}")
    summary = run("convert", f"out.{extension}", "back.gpkg")
    assert "cant" not in " ".join(summary["warnings"]) and listed("back.gpkg") == OWN_RAMPS
    assert {(row["gauge"], row["rotation"]) for row in rows("back.gpkg", "cant")} == {
        (1.52, "left_rail")}
    assert column(rows("back.gpkg"), "cant_end")[1] == pytest.approx(100 * RAMPS["bloss"](6 / 7))


@pytest.mark.parametrize("extension", ["gpkg", "tab", "xml"])
def test_cant_that_is_not_designed_stays_so(extension):
    line = write_canted([*PLAIN[:2], PLAN[2], *PLAIN[3:]])
    run("convert", line, f"out.{extension}")
    cants, words = staked_cant(f"out.{extension}")
    assert cants == staked_cant(line)[0] and cants[500] is None and "cant" not in words


@pytest.mark.parametrize("extension", ["gpkg", "xml"])
def test_ramps_follow_transitions_of_every_shape(extension):
    run("convert", every_shape(), f"out.{extension}")
    expected, found = staked_cant("shapes.csv", 3)[0], staked_cant(f"out.{extension}", 3)[0]
    stations = [station for station in expected if expected[station] > 0.1]
    assert [found[station] for station in stations] == pytest.approx(
        [expected[station] for station in stations], abs=0.1)
    assert expected[121] == pytest.approx(60 * RAMPS["bloss"](1 / 70))


def test_the_layer_comes_last_and_only_with_cant():
    def layers(path):
        return [layer.GetName() for layer in ogr.Open(path) if layer.GetName() != "layer_styles"]

    run("convert", write_canted(PLAN), "bare.gpkg")
    assert layers(stored(False)) == [*layers("bare.gpkg"), "cant"]
    assert listed("stored.gpkg") == [(0, 0, "linear"), (300, 0, "linear"), (400, -80, "linear"),
                                     (700, -80, "linear"), (800, 0, "linear"), (1100, 0, "")]


def test_the_elements_of_a_check_find_their_cant():
    run("check", CANT_CASES / "short_ramp.xml", "out.csv", "--speed", 100)
    assert staked_cant("out_elements.csv", 5)[0][295] == pytest.approx(20)


def test_leaving_the_layer_out_is_warned_of_where_it_matters():
    assert not run("convert", stored(False), "out.csv", "--layers", "elements")["warnings"]
    assert "add cant to --layers" in said(run("convert", stored(True), "out.csv", "--layers",
                                              "elements"))


def test_an_edited_layer_counts():
    stored(False)
    edit("UPDATE cant SET cant = -95 WHERE cant = -80")
    cants, words = staked_cant("stored.gpkg")
    assert cants[500] == 95 and "cant_start and cant_end are out of date" in words


@pytest.mark.parametrize("change, station, cant", [
    ("cant_start = cant_start / 2, cant_end = cant_end / 2", 500, 40),
    ("cant_start = NULL, cant_end = NULL", 500, None),
    ("length = 350 WHERE seq = 1", 400, 40)])
def test_edited_elements_count_over_a_mere_copy(change, station, cant):
    stored(False)
    edit(f"UPDATE elements SET {change}")
    cants, words = staked_cant("stored.gpkg")
    assert cants[station] == cant and "not the layer cant, which is out of date" in words


@pytest.mark.parametrize("change", ["cant_end = 60 WHERE seq = 3", "length = 310 WHERE seq = 1"])
def test_edited_elements_do_not_cost_the_layer_its_ramps(change):
    stored(True)
    edit(f"UPDATE elements SET {change}")
    assert "has ramps or edits of its own" in refusal("convert", "stored.gpkg", "out.gpkg")
    edit("UPDATE elements SET cant_start = NULL, cant_end = NULL",
         "UPDATE cant SET checksum = NULL")
    run("convert", "stored.gpkg", "out.gpkg")
    assert listed("out.gpkg") == OWN_RAMPS


def test_edits_of_both_are_refused():
    stored(False)
    edit("UPDATE cant SET cant = -95 WHERE cant = -80",
         "UPDATE elements SET cant_end = 60 WHERE seq = 2")
    assert "element 2" in refusal("convert", "stored.gpkg", "out.gpkg")


def test_a_file_left_from_an_earlier_output_is_not_used():
    run("convert", stored(True), "out.csv")
    run("convert", write_canted(PLAN, "bare.csv"), "out.csv")
    cants, words = staked_cant("out.csv")
    assert set(cants.values()) == {None} and "out_cant.csv, which is out of date" in words


def test_a_typed_table_may_be_polish_unsorted_and_in_metres():
    write("line_cant.csv", "Rampy\nPikietaż;Przechyłka [m]\n0+400;-0,1\n0+300,00;0\n0+700;-0,1")
    cants, words = staked_cant(write_canted(PLAN))
    assert (cants[350], cants[750]) == (50, None) and "from line_cant.csv" in words


@pytest.mark.parametrize("points, message", [
    ([(0, 0), ("", 5)], "line 3: it needs a station"),
    ([(0, 0), (100, 900)], "line 3: a cant is over 500 mm"),
    ([(0, 0, "wavy"), (100, 9)], "line 2: the shape \"wavy\" is unknown"),
    ([(0, 0, "transition"), (400, -80)], "lies on several elements"),
    ([(0, 0), (0, 5), (0, 9)], "line 4: it is the third"),
    ([(0, 0)], "line 2: it is the only one"),
    ([(0, 0, "", 1435), (9, 0)], "give it in metres"),
    ([(0, 0, "", 1.435), (9, 0, "", 1)], "line 3: its gauge or rotation differs")])
def test_a_wrong_table_is_explained(points, message):
    write_cant(points, heading="station,cant,shape,gauge")
    words = refusal("convert", write_canted(PLAN), "out.gpkg")
    assert message in words and "line_cant.csv" in words


@pytest.mark.parametrize("heading, points, message", [
    ("station,cant", [(5300, 0), (5400, -80)], "reach beyond those of the elements"),
    ("station,cant", [(300, 0), (400, 80), (700, 80)], "the inner rail is the higher one"),
    ("station,cant", [(300, 0), (400, -0.08)], "no cant reaches 1 mm"),
    ("station,cant,track", [(300, 0, "b"), (400, -80, "b")], "which are not used: b"),
    ("place,cant", [(300, 0), (400, -80)], "line_cant.csv is not used")])
def test_a_doubtful_table_is_warned_of(heading, points, message):
    write_cant(points, heading=heading)
    assert message in " ".join(run("convert", write_canted(PLAN), "out.gpkg")["warnings"])


def test_a_typed_table_must_agree_with_the_columns():
    write_cant([(0, 0), (300, 0), (400, -90), (700, -90), (800, 0), (1100, 0)])
    assert "element 2 is not that of" in refusal("convert", write_canted(PLAIN), "out.gpkg")


def test_columns_keep_the_meaning_of_the_first_release():
    """Heights of the outer rail, and on a straight of the right one. An end may be unknown."""
    layout = [(50, 0, 0, 0, -20), (80, 0, -500, 20, 90), (40, -500, -500, 70, 70),
              (100, -500, 800, 70, 30), (50, 800, 800, 30, -10), (60, 800, 400, -10, ""),
              (40, 400, 400), (70, 0, 0, 15, 15)]
    run("convert", write_canted(layout), "first.gpkg")
    run("convert", "first.gpkg", "second.gpkg")
    expected = [[np.nan if cant == "" else cant for cant in part[3:] or ("", "")]
                for part in layout]
    np.testing.assert_array_equal(column(rows("second.gpkg"), "cant_start", "cant_end"), expected)
    cants = staked_cant("second.gpkg")[0]
    assert [cants[at] for at in (20, 90, 130, 200, 260, 350)] == pytest.approx(
        [-8, 55, 70, 40, 20, None])


def test_a_run_off_takes_the_side_of_its_curve():
    run("convert", CANT_CASES / "ramp_on_straight_right.csv", "out.gpkg")
    assert column(rows("out.gpkg", "cant"), "cant").tolist() == [0, 0, -40, -40, 0, 0]


@pytest.mark.parametrize("name, cant, message", [
    ("el_cant_m.csv", 100, ""),
    ("el_cant_signed.csv", -40, "the inner rail is the higher one"),
    ("cant_child.ifc", 100, "from its child alignment"),
    ("child-cant.ifc", 110, "from its child alignment"),
    ("cant-in-metres.xml", 110, "as metres"),
    ("one-wild-cant.ifc", None, "110000 mm is impossible, so the cant is left out")])
def test_the_cant_of_the_arc_is_found(name, cant, message):
    summary = run("convert", CANT_CASES / name, "out.gpkg")
    elements = rows("out.gpkg")
    assert len(elements) == 5 and elements[2]["cant_start"] == pytest.approx(cant)
    assert message in said(summary)


def test_mapinfo_does_not_turn_no_cant_into_zero():
    assert "has 0 for the missing ones" in said(run("convert", CANT_CASES / "no_cant.csv",
                                                    "out.tab"))
    assert run("check", "out.tab", "checks.gpkg", "--speed", 120)["verdict"] == "pass"


def test_landxml_keeps_gauge_and_rotation_point():
    run("convert", CANT_CASES / "gauge_1000.xml", "out.xml")
    assert 'gauge="1" rotationPoint="center"' in Path("out.xml").read_text()


def test_ifc_tells_gauge_and_rotation_point_by_its_rails():
    text = (CANT_CASES / "child-cant.ifc").read_text().replace("$,1.5);", "$,1.065);")
    run("convert", write("in.ifc", text.replace("0.,0.,0.11,0.11", "-0.03,$,0.03,$")), "out.gpkg")
    first = rows("out.gpkg", "cant")[0]
    assert (first["cant"], first["gauge"], first["rotation"]) == (pytest.approx(60), 1, "centre")


@pytest.mark.parametrize("gauge, rotation, swing", [(1.435, "", 1), (1, "centre", 0),
                                                    (1.435, "right_rail", -1)])
def test_an_antenna_leans_with_the_line(gauge, rotation, swing):
    write_cant([(40, 0, gauge, rotation), (60, 120), (100, 120)],
               heading="station,cant,gauge,rotation")
    along = np.arange(41, 100, 2.0)
    survey = write_survey(ORIGIN + np.outer(along, [np.sin(np.pi / 3), np.cos(np.pi / 3)]))
    run("slews", write_canted(straight(200)), survey, "out.gpkg", "--crs", 2177,
        "--antenna-height", 2)
    spacing = gauge + 0.065
    tilt = np.arcsin(np.interp(along, [40, 60], [0, 0.12]) / spacing)
    lean = 2 * np.sin(tilt) + swing * spacing / 2 * (1 - np.cos(tilt))
    assert column(rows("out.gpkg", "slews"), "slew") == pytest.approx(lean, abs=2e-5)


def test_drawing_and_report_show_breaks_inside_elements():
    run("convert", CANT_CASES / "short_ramp.xml", "out.dxf")
    labels = [row["Text"] for row in rows("out.dxf") if row["Layer"] == "CANT" and row["Text"]]
    assert labels[1:3] == ["D=0 0+290.00", "D=40 R 0+300.00"]
    run("report", CANT_CASES / "short_ramp.xml", "out.html")
    series = re.search(r"Cant \[mm\].*?<script[^>]*>(.*?)<", Path("out.html").read_text())[1]
    stations, cants = np.reshape(json.loads(series), (-1, 2)).T
    assert np.interp([280, 295, 505], stations, cants).tolist() == [0, 20, 20]


def landxml_cants(path):
    """Stations and right rail over left, by the name of the alignment."""
    lines = {}
    for alignment in ElementTree.parse(path).iterfind(".//{*}Alignment"):
        points = [(float(node.get("station")), float(node.get("appliedCant"))
                   * (1 if (node.get("curvature") == "ccw") != (node.get("adverse") == "true")
                      else -1)) for node in alignment.iterfind(".//{*}CantStation")]
        lines[alignment.get("name")] = np.array(points).T
    return lines


@needs_shared
def test_a_real_line_keeps_its_cant():
    source = DATA / "alignments/BC001_Alignment.xml"
    run("convert", source, "line.gpkg", "--crs", 2056)
    assert "cant_start" not in said(run("convert", "line.gpkg", "line.xml"))
    run("stakeout", "line.xml", "points.gpkg", "--step", 2)
    expected, written = landxml_cants(source), landxml_cants("line.xml")
    layer, points = rows("line.gpkg", "cant"), rows("points.gpkg")
    assert len(expected) == 11
    for name, line in expected.items():
        places = np.union1d(line[0], np.arange(line[0, 0], line[0, -1], 0.5))
        own = column([row for row in layer if row["track"] == name], "station", "cant").T
        for found in own, written[name]:
            assert np.abs(np.interp(places, *found) - np.interp(places, *line)).max() < 0.1
        staked = column([row for row in points if row["track"] == name], "station", "cant")
        assert np.abs(np.abs(staked[:, 1]) - np.abs(np.interp(staked[:, 0], *line))).max() < 0.1
