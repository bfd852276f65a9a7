"""An elements table that has been edited, reprojected, or parted from its other files."""
import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr
from support import (ROOT, call, column, curve, noisy, positions, refusal, rows, run, straight,
                     trace, write, write_layout, write_survey)

STANDARDS = ROOT / "tests" / "cases" / "standards"
RELEASED = ROOT / "tests" / "released" / "1.0" / "line.gpkg"
LAYOUT = straight(200) + curve(-800, 80, 200) + straight(200)


def said(summary, kind="warnings"):
    return " ".join(summary[kind])


def edit_csv(path, change):
    with open(path, newline="", encoding="utf-8") as file:
        table = list(csv.DictReader(file))
    change(table)
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(table[0]))
        writer.writeheader()
        writer.writerows(table)


def edit_layer(path, change):
    dataset = ogr.Open(str(path), 1)
    layer = dataset.GetLayer("elements")
    for feature in list(layer):
        change(feature)
        layer.SetFeature(feature)


def redraw(feature, move):
    line = feature.GetGeometryRef()
    for i, point in enumerate(move(np.array(line.GetPoints()))):
        line.SetPoint_2D(i, *point)


@pytest.fixture(params=["today", "1.0"])
def stored(request):
    if request.param == "today":
        run("convert", RELEASED, "line.gpkg")
    else:
        shutil.copyfile(RELEASED, "line.gpkg")
    return "line.gpkg"


@pytest.fixture
def fitted():
    run("fit", write_survey(noisy(trace(LAYOUT))), "fit.csv")
    return "fit.csv"


@pytest.mark.parametrize("extension", ["gpkg", "shp", "tab", "geojson", "fgb", "csv", "xlsx"])
def test_an_untouched_table_is_read_without_a_word(fitted, extension):
    run("convert", fitted, f"line.{extension}")
    summary = run("convert", f"line.{extension}", "out.gpkg")
    assert not summary["warnings"] and "edited" not in said(summary, "notes")
    assert rows("out.gpkg", "elements")[2]["radius_se"] > 0


@pytest.mark.parametrize("crs", ["EPSG:25833", "EPSG:23032", "EPSG:4326"])
def test_a_reprojected_table_needs_the_crs_of_its_attributes(crs):
    run("convert", STANDARDS / "utm32.csv", "a.gpkg")
    gdal.VectorTranslate("b.gpkg", "a.gpkg", dstSRS=crs)
    assert "name the CRS that it had before" in refusal("stakeout", "b.gpkg", "x.csv")
    summary = run("stakeout", "b.gpkg", "x.gpkg", "--crs", "EPSG:25832")
    assert "has been reprojected" in said(summary, "notes") and not summary["warnings"]
    assert rows("x.gpkg")[0]["longitude"] == pytest.approx(11.6804, abs=1e-4)


def test_another_crs_than_that_of_the_attributes_is_no_cure():
    run("convert", STANDARDS / "utm32.csv", "a.gpkg")
    gdal.VectorTranslate("b.gpkg", "a.gpkg", dstSRS="EPSG:25833")
    for crs in "EPSG:25833", "EPSG:25834":
        assert "reprojected" in refusal("stakeout", "b.gpkg", "x.csv", "--crs", crs)


@pytest.mark.parametrize("shift, angle", [(0.3, 0), (0, 0.001)])
def test_a_table_that_was_moved_or_rotated_is_refused(stored, shift, angle):
    centre = positions(rows(stored, "elements"))[0]
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    edit_layer(stored, lambda row: redraw(row, lambda at: (at - centre) @ turn + centre + shift))
    assert "moved or rotated" in refusal("convert", stored, "out.csv")


def test_a_dragged_vertex_is_reported(stored):
    def drag(points):
        points[len(points) // 2] += [0.4, -0.3]
        return points
    edit_layer(stored, lambda row: row["seq"] == 3 and redraw(row, drag))
    warnings = said(run("convert", stored, "out.csv"))
    assert "geometry of 1 element differs" in warnings and "on element 3" in warnings


def test_an_edit_of_the_attributes_is_no_fault_of_the_geometry(stored):
    edit_layer(stored, lambda row: row["seq"] == 3 and row.SetField("length", row["length"] + 9))
    summary = run("convert", stored, "out.gpkg")
    assert "geometry" not in said(summary) and "convert --rechain" in said(summary)
    assert "edited attributes of 1 element" in said(summary, "notes")


def test_attributes_that_were_all_moved_count():
    run("convert", write_layout(LAYOUT), "line.gpkg")
    edit_layer("line.gpkg", lambda row: row.SetField("easting", row["easting"] + 50))
    assert not run("convert", "line.gpkg", "out.gpkg")["warnings"]
    assert rows("out.gpkg", "elements")[0]["easting"] == 6500050


def test_rechaining_lays_the_edited_layout():
    run("convert", write_layout(LAYOUT), "line.csv")

    def change(table):
        table[0]["length"] = 150
        table[1]["radius_end"] = table[3]["radius_start"] = -950
        table[2].update(radius_start=-950, radius_end=-950, length=260)
    edit_csv("line.csv", change)
    summary = run("convert", "line.csv", "out.gpkg", "--rechain")
    assert not summary["warnings"] and "from element 2 on" in said(summary, "notes")
    joints = rows("out.gpkg", "key_points")
    assert column(joints, "station").tolist() == [0, 150, 230, 490, 570, 770]
    truth = trace(straight(150) + curve(-950, 80, 260) + straight(200), spacing=10)
    assert positions(joints) == pytest.approx(truth[[0, 15, 23, 49, 57, 77]], abs=1e-4)


def test_a_radius_changed_in_the_arc_alone_is_reported():
    run("convert", write_layout(LAYOUT), "line.csv")
    edit_csv("line.csv", lambda table: table[2].update(radius_start=-950, radius_end=-950))
    assert "at 2 joints a transition has another radius" in \
        said(run("convert", "line.csv", "out.gpkg", "--rechain"))


def empty_places(table):
    for row in table[1:]:
        row.update(easting="", northing="", azimuth="")


def forget_checksums(table):
    for row in table:
        del row["checksum"]


@pytest.mark.parametrize("changes", [
    [lambda table: table[2].update(length=210)],
    [lambda table: table[4].update(length=300)],
    [lambda table: table.pop(1)],
    [lambda table: table.append({"type": "straight", "length": 50})],
    [empty_places, lambda table: table[0].update(azimuth=61)],
    [empty_places, lambda table: table.pop(1)],
    [forget_checksums, lambda table: table[2].update(radius_start=-810, radius_end=-810)],
    [forget_checksums, empty_places]])
def test_an_edit_drops_the_standard_errors(fitted, changes):
    for change in changes:
        edit_csv(fitted, change)
    summary = run("convert", fitted, "out.gpkg", "--rechain")
    assert "Dropped the standard errors" in said(summary, "notes")
    assert np.isnan(column(rows("out.gpkg", "elements"), "radius_se", "length_se", "rms")).all()


def save_from_a_spreadsheet(table):
    for row in table:
        for name in "station length easting northing azimuth radius_start radius_end".split():
            row[name] = row[name] and f"{float(row[name]):.10g}"


@pytest.mark.parametrize("change", [
    save_from_a_spreadsheet, forget_checksums, empty_places, list.reverse,
    lambda table: table.pop(0), lambda table: table[2].update(cant_start=60, cant_end=60)])
def test_what_leaves_the_plan_keeps_the_standard_errors(fitted, change):
    edit_csv(fitted, change)
    assert "Dropped" not in said(run("convert", fitted, "out.gpkg"), "notes")
    assert np.nanmax(column(rows("out.gpkg", "elements"), "radius_se")) > 0


@pytest.mark.parametrize("cant, is_missed", [
    ("station,cant\n180,0\n300,-90\n480,-90\n560,0", True),
    ("station,cant,gauge\n0,0,1\n200,0\n280,-90\n480,-90\n560,0\n760,0", True),
    ("station,cant\n0,0\n200,0\n280,-90\n480,-90\n560,0\n760,0", False)])
def test_elements_parted_from_their_cant(cant, is_missed):
    write("layout_cant.csv", cant)
    run("convert", write_layout(LAYOUT), "line.csv")
    assert not run("convert", "line.csv", "out.gpkg")["warnings"]
    shutil.copyfile("line.csv", "copy.csv")
    warnings = said(run("convert", "copy.csv", "out.gpkg"))
    assert ("only the layer cant holds" in warnings) == is_missed


def test_a_shapefile_keeps_all_its_equations_or_says_so():
    run("convert", STANDARDS / "equations.csv", "e.shp")
    run("convert", "e.shp", "e.xml")
    assert Path("e.xml").read_text(encoding="utf-8").count("<StaEquation") == 20
    Path("e_equations.shp").unlink()
    assert "cut the equations short" in refusal("convert", "e.shp", "no.xml")


def test_equations_that_another_program_cut_short():
    run("convert", STANDARDS / "equations.csv", "e.gpkg")
    gdal.VectorTranslate("cut.shp", "e.gpkg", layers=["elements"])
    assert "cut the equations short" in refusal("convert", "cut.shp", "no.xml")


@pytest.mark.parametrize("name, count", [("tor\u00a01", 1), ("tor1", 2), ("", 2)])
def test_a_slip_in_the_name_of_a_track(name, count):
    run("convert", write_layout(LAYOUT), "line.csv")

    def rename(table):
        for row in table:
            row["track"] = name if row["seq"] == "3" else "tor 1"
    edit_csv("line.csv", rename)
    summary = call("convert", "line.csv", "out.gpkg")
    assert len(rows("out.gpkg", "axis")) == count
    assert ("line 4 goes on from the one before" in summary.stderr) == (count == 2)
