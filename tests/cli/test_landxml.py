import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from layouts import HOSTILE, assert_same_line, every_shape
from support import DATA, LINE, SURVEY, column, needs_shared, positions, refusal, rows, run, write

QUARTER = """<Line><Start>0 0</Start><End>0 100</End></Line>
<Curve rot="ccw"><End>200 300</End><Center pntRef="c"/><Start>0 100</Start></Curve>"""


def landxml(geometry=QUARTER, more="", units='Metric linearUnit="meter"', head=""):
    return write("in.xml", f"""{head}<LandXML><Units><{units}/></Units>
        <CgPoints><CgPoint name="c">200 100</CgPoint></CgPoints><Alignments>
        <Alignment name="Łódź" staStart="0"><CoordGeom>{geometry}</CoordGeom>{more}</Alignment>
        </Alignments></LandXML>""")


def read(path, *options):
    summary = run("convert", path, "read.gpkg", *options)
    return rows("read.gpkg"), " ".join(summary["warnings"] + summary["notes"])


def test_geometry_comes_from_coordinates_northing_first():
    elements, _ = read(landxml(QUARTER.replace("<Line>", '<Line dir="1.234">')))
    assert column(elements, "easting", "northing", "azimuth", "length") == pytest.approx(
        np.array([[0, 0, 90, 100], [100, 0, 90, 100 * np.pi]]))
    assert elements[1]["radius_start"] == pytest.approx(200)


def test_feet():
    elements, _ = read(landxml(units='Imperial linearUnit="USSurveyFoot"'))
    assert elements[1]["radius_start"] == pytest.approx(200 * 1200 / 3937)


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-2", "windows-1250", "utf-8-sig"])
def test_encodings(encoding):
    text = Path(landxml(head=f'<?xml version="1.0" encoding="{encoding}"?>')).read_text()
    Path("in.xml").write_bytes(text.encode(encoding))
    assert read("in.xml")[0][0]["track"] == "Łódź"


def test_degenerate_spirals_and_empty_elements():
    elements, said = read(landxml("""
        <Spiral length="100" radiusStart="INF" radiusEnd="0" rot="cw" spiType="clothoid">
          <Start>0 0</Start><End>0 100</End></Spiral>
        <Line length="0"><Start>0 100</Start><End>0 100</End></Line>
        <Spiral length="314.159265359" radiusStart="200." radiusEnd="200" rot="ccw">
          <Start>0 100</Start><End>200 300</End></Spiral>"""))
    assert [element["type"] for element in elements] == ["straight", "arc"]
    assert "1 element of no length" in said and "not close" not in said


def test_an_open_joint_is_reported_and_kept():
    elements, said = read(landxml(QUARTER.replace("<End>0 100", "<End>0 99.95")))
    assert "1 joint does not close, by up to 50.0 mm" in said
    assert elements[1]["easting"] == 100


def test_cant_and_equations():
    elements, said = read(landxml(more="""<StaEquation staInternal="50" staAhead="1000"/><Cant>
        <CantStation station="0" appliedCant="0" curvature="ccw"/>
        <CantStation station="60" appliedCant="0" curvature="ccw"/>
        <CantStation station="100" appliedCant="80" curvature="ccw"/>
        <CantStation station="414.16" appliedCant="80" curvature="ccw"/></Cant>"""))
    assert (elements[1]["cant_end"], elements[1]["kilometrage"]) == (80, "1+050.00")
    run("stakeout", "in.xml", "points.gpkg")
    cants = {row["kilometrage"]: row["cant"] for row in rows("points.gpkg")}
    assert (cants["1+010.00"], cants["1+030.00"]) == pytest.approx((0, 40))
    assert "cant" not in said


@pytest.mark.parametrize("change, message", [
    (dict(head='<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]>'), "entities"),
    (dict(geometry="<Line>"), "XML is damaged"),
    (dict(geometry=QUARTER.replace("ccw", "left")), "element 2: its rot"),
    (dict(geometry=QUARTER.replace('"c"', '"d"')), "element 2: its Center"),
    (dict(geometry='<Spiral length="1" spiType="radioid"><Start>0 0</Start>'
                   '<End>1 1</End></Spiral>'), "radioid"),
    (dict(geometry=""), "no alignment"),
])
def test_bad_files_are_explained(change, message):
    assert message in refusal("convert", landxml(**change), "out.gpkg")


def test_every_shape_comes_back_with_its_cant_and_name():
    line = every_shape()
    said = " ".join(run("convert", line, "out.xml")["warnings"])
    assert "as short clothoids" in said
    assert_same_line(line, "out.xml", "cant")
    assert read("out.xml")[0][0]["track"] == HOSTILE


def test_any_algorithm_reads_and_writes_it():
    assert "alone" in " ".join(run("fit", SURVEY, "fit.xml")["notes"])
    assert run("slews", "fit.xml", SURVEY, "out.gpkg")["rms_slew"] < 0.01
    assert "makes no alignment" in refusal("stakeout", LINE, "out.xml", status=2)


@needs_shared
def test_written_files_validate():
    for source in (every_shape(), DATA / "alignments/BC001_Alignment.xml"):
        run("convert", source, "out.xml")
        result = subprocess.run(["xmllint", "--noout", "--nonet", "--schema",
                                 DATA / "schemas/LandXML-1.2.xsd", "out.xml"], capture_output=True)
        assert result.returncode == 0, result.stderr[:2000]


@needs_shared
@pytest.mark.parametrize("name, tracks, kilometres, counts", [
    ("BC001_Alignment.xml", 11, 33.89, (65, 102, 118)),
    ("BC003_AL01_alignments.xml", 4, 3.55, None),
    ("Alignment_STN02.xml", 1, 1.46, None),
    ("RFI_Cancello_Benevento.ifc", 1, 46.76, (97, 96, 167)),
    ("UT_AWC_4_no_geometry.ifc", 1, 3.70, None),
    ("UT_AWC_6_no_geometry.ifc", 2, 8.13, None),
])
def test_public_files_read_and_round_trip(name, tracks, kilometres, counts):
    elements, _ = read(DATA / "alignments" / name)
    types = Counter(element["type"] for element in elements)
    assert len({element["track"] for element in elements}) == tracks
    assert column(elements, "length").sum() / 1000 == pytest.approx(kilometres, abs=0.005)
    assert not counts or (types["straight"], types["arc"], types["transition"]) == counts
    for extension in ("xml", "ifc", "csv"):
        run("convert", DATA / "alignments" / name, f"out.{extension}")
        again, _ = read(f"out.{extension}")
        assert positions(again) == pytest.approx(positions(elements), abs=1e-4)
        assert_same_line(DATA / "alignments" / name, f"out.{extension}")
