"""LandXML and IFC files of kinds that real users have, each with its known answer."""
import numpy as np
import pytest
from exchange_files import CASES, START, read, segments, starts_of
from layouts import CANT_CASES
from support import column, refusal, rows, run

BASE = 6498200 + 6002400j


@pytest.mark.parametrize("name, options", [
    ("rigid-operation.ifc", []), ("aggregated-layout.ifc", []), ("curve-without-centre.xml", []),
    ("rounded-to-mm.xml", []), ("one-bad-alignment.xml", ["--track", "A"])])
def test_the_line_is_read_without_a_warning(name, options):
    found = read(CASES / "instruments" / name, *options)
    assert found.starts == pytest.approx(starts_of(segments()), abs=5e-4)
    assert list(column(found.elements, "length")) == [200, 80, 240, 80, 200]
    assert found.elements[2]["radius_start"] == pytest.approx(600) and not found.warnings


def test_ifc_4_1():
    found = read(CASES / "instruments/ifc41.ifc")
    assert list(found.starts) == [START, START + 200]
    assert [(row["length"], row["radius_end"]) for row in found.elements] == [(200, None),
                                                                              (240, 600)]


@pytest.mark.parametrize("name, marks", [
    ("instruments/decreasing.ifc", {0: "41+900.00", 5: "41+100.00"}),
    ("instruments/km-posts.ifc", {1: "42+098.50", 5: "42+698.50"}),
    ("instruments/km-posts.xml", {0: "41+650.00", 3: "42+167.50"}),
    ("standards/decreasing.ifc", {2: "4+600.00"})])
def test_kilometrage(name, marks):
    assert not run("convert", CASES / name, "out.gpkg")["warnings"]
    joints = rows("out.gpkg", "key_points")
    assert {index: joints[index]["kilometrage"] for index in marks} == marks


@pytest.mark.parametrize("name, cant", [("child-cant.ifc", 110), ("cant_child.ifc", 100)])
def test_a_child_gives_its_cant_without_a_warning(name, cant):
    found = read(CANT_CASES / name)
    assert (found.elements[2]["cant_start"], found.warnings) == (pytest.approx(cant), [])


def test_georeferences():
    assert read(CASES / "standards/rigid.ifc").starts[0] == BASE
    shifted = read(CASES / "standards/wcs.ifc")
    assert shifted.starts[0] == BASE - (100 + 50j)
    assert "WorldCoordinateSystem" in shifted.warnings[0]
    assert "y by 0.9996" in refusal("convert", CASES / "standards/factor_y.ifc", "out.gpkg")


def test_stations_that_jump_are_told():
    [warning] = read(CASES / "standards/element_stations.xml").warnings
    assert "element 4 states the station 750.000" in warning


def test_a_curve_in_chords_has_the_length_of_its_arc():
    found = read(CASES / "standards/chord.xml", "--crs", "local")
    assert found.elements[0]["length"] == pytest.approx(955.36613 * 0.3048 * np.pi / 3, abs=1e-5)
    assert not found.warnings


def test_a_name_in_a_code_page():
    assert read(CASES / "standards/codepage.ifc").elements[0]["track"] == "Łódź"
