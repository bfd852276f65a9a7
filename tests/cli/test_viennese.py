"""The Viennese bend, through the table, the formats and the checks."""
import re
from pathlib import Path

import numpy as np
import pytest
from exchange_files import (LAYOUT, START, edited, ifc, ifc_alignment, ifc_cant, landxml,
                            landxml_alignment, read, segments, starts_of)
from layouts import assert_same_line
from support import DATA, column, needs_shared, positions, refusal, rows, run, write

LEAN = 1.8 * 110 / 1500
BENDS = segments(lean=LEAN)
RAMPS = [(0, 200, 0, 0), (200, 80, 0, 0.11), (280, 240, 0.11, 0.11), (520, 80, 0.11, 0),
         (600, 200, 0, 0)]


def table(hand=1, lean=LEAN):
    lines = ["type,length,radius_start,radius_end,cant_start,cant_end,parameters,easting,northing,"
             "azimuth,track"]
    for length, first, last in LAYOUT:
        kind = "viennese" if first != last else "arc" if first else "straight"
        lines.append(f"{kind},{length},{hand * first},{hand * last},{110 * bool(first)},"
                     f"{110 * bool(last)},{lean if first != last else ''}")
    lines[1] += f",{START.real},{START.imag},60,A"
    return write("line.csv", "\n".join(lines))


def leans(found):
    return [float(row["parameters"]) for row in found.elements if row["shape"] == "viennese"]


@needs_shared
def test_the_reference_tables():
    paths = sorted((DATA / "vertical/cant").glob("*VienneseBend*-H.txt"))
    lines = ["track,type,length,radius_start,radius_end,parameters,easting,northing,azimuth"]
    for path in paths:
        name, _, length, first, last, *cants = path.name.split("_")[:7]
        lean = 1.8 * abs(float(cants[1]) - float(cants[0])) / 1.5
        lines.append(f"{name},viennese,{length},{first},{last},{lean},0,0,90")
    run("stakeout", write("bends.csv", "\n".join(lines)), "out.gpkg", "--step", 1, "--crs", "local")
    expected = np.vstack([np.loadtxt(path)[:, 1:] for path in paths])
    assert len(paths) == 8 and positions(rows("out.gpkg")) == pytest.approx(expected, abs=1e-8)


def test_the_table_gives_the_defined_curve_in_either_hand():
    assert read(table()).starts == pytest.approx(starts_of(BENDS), abs=1e-7)
    mirrored = segments([(length, -first, -last) for length, first, last in LAYOUT], lean=LEAN)
    assert read(table(-1)).starts == pytest.approx(starts_of(mirrored), abs=1e-7)


@pytest.mark.parametrize("extension", ["gpkg", "xml", "ifc"])
def test_it_comes_back_from_each_format(extension):
    run("convert", table(-1), f"out.{extension}")
    found = read(f"out.{extension}")
    assert leans(found) == pytest.approx([LEAN, LEAN], abs=1e-7) and not found.warnings
    assert_same_line("line.csv", f"out.{extension}", *["cant"] * (extension != "ifc"))


def test_the_spiral_in_ifc_has_its_curvature():
    assert "needs the cant" in " ".join(run("convert", table(), "out.ifc")["warnings"])
    text = re.search(r"SEVENTHORDERPOLYNOMIALSPIRAL\(#\d+,(.*)\)", Path("out.ifc").read_text())[1]
    along = np.linspace(0, 80, 41)
    found = sum(np.sign(float(term)) * along**power / abs(float(term))**(power + 1)
                for power, term in enumerate(reversed(text.split(","))) if term != "$")
    t = along / 80
    expected = (t**4 * (35 - 84 * t + 70 * t**2 - 20 * t**3) / 600
                - 420 * LEAN / 80**2 * t**2 * (1 - t)**2 * (1 - 2 * t))
    assert found == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("decimals, miss", [(9, 1e-7), (3, 0.002)])
def test_landxml_gives_the_lean_by_its_points(decimals, miss):
    found = read(landxml(landxml_alignment(BENDS, spiral="weinerBogen", decimals=decimals)))
    assert leans(found) == pytest.approx([LEAN, LEAN], abs=miss) and not found.warnings


def test_a_clothoid_under_its_name_is_told():
    [warning] = read(landxml(landxml_alignment(spiral="weinerBogen"))).warnings
    assert "leans outwards by 0.296 m" in warning


def test_ifc_gives_the_lean_by_its_height_and_cant():
    cant = ifc_cant(100, RAMPS, kind="VIENNESEBEND")
    path = ifc(ifc_alignment(BENDS[:4], spiral="VIENNESEBEND", height=1.8), cant)
    found = read(path)
    assert leans(found) == pytest.approx([LEAN, LEAN], abs=1e-9) and not found.warnings
    assert "by up to 36.7 mm" in read(edited(path, "1.8,.VIEN", "2.3,.VIEN")).warnings[0]
    unknown = ifc(ifc_alignment(BENDS[:4], spiral="VIENNESEBEND"), cant)
    assert "needs its GravityCenterLineHeight" in refusal("convert", unknown, "out.gpkg")


def test_check_takes_the_steepest_point_of_its_ramp():
    run("check", table(), "out.gpkg", "--speed", 80)
    found = [row for row in rows("out.gpkg", "checks") if row["quantity"] == "ramp_gradient"]
    assert column(found, "value") == pytest.approx([35 / 16 * 110 / 80] * 2, rel=1e-3)


def test_what_cannot_be_done_is_refused():
    assert "takes its lean" in refusal("convert", table(lean=""), "out.gpkg")
    assert "at most 1 m" in refusal("convert", table(lean=132), "out.gpkg")
    assert "not designed" in refusal("design-transition", "out.gpkg", "--radii", "0,600",
                                     "--length", 80, "--shape", "viennese", status=2)
    run("simulate", table(), "survey.gpkg")
    assert "viennese" in refusal("realign", "survey.gpkg", "out.gpkg", "--start", "line.csv")
