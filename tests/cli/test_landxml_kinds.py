"""What LandXML may hold besides plain geometry: each thing is used, or told of."""
import re

import numpy as np
import pytest
from exchange_files import (START, edited, landxml, landxml_alignment, landxml_element, read,
                            segments, starts_of)
from support import column, refusal, rows

BAD = landxml_alignment(name="B", spiral="radioid")


def cant(*stations):
    return "<Cant>" + "".join(f'<CantStation station="{at}" appliedCant="{value}" {more}/>'
                              for at, value, more in stations) + "</Cant>"


def test_a_bad_alignment_costs_only_itself_and_keeps_its_number():
    shifted = landxml_alignment(segments(start=START + 50), "C")
    path = landxml(landxml_alignment(), BAD, shifted)
    found = read(path)
    assert {row["track"] for row in found.elements} == {"A", "C"}
    assert 'left out alignment "B": element 2: the spiType "radioid"' in found.warnings[0]
    third = read(path, "--track", 3)
    assert (third.starts[0], third.warnings) == (START + 50, [])
    for track in ("B", 2):
        assert "radioid" in refusal("convert", path, "out.gpkg", "--track", track)


@pytest.mark.parametrize("more, message", [
    (cant((280, "high", 'curvature="ccw"')), 'cant is left out, because appliedCant="high"'),
    (cant((520, 90, 'curvature="ccw"'), (280, 90, 'curvature="ccw"')), "out of order"),
    (cant((41280, 90, 'curvature="ccw"'), (41520, 90, 'curvature="ccw"')), "the same start"),
    (cant((50, 90, ""), (90, 90, "")), "lies on no curve"),
    ('<StaEquation staInternal="300" staAhead="x"/>', "StaEquation with"),
    ('<StaEquation staInternal="300" staBack="1300" staAhead="2000"/>', "the staBack 1300.000"),
    ("<CoordGeom/>", "only the first")])
def test_a_bad_value_costs_only_itself(more, message):
    found = read(landxml(landxml_alignment(more=more)))
    assert found.starts == pytest.approx(starts_of(segments()), abs=1e-6)
    assert len(found.warnings) == 1 and message in found.warnings[0]


def test_a_bad_length_gives_way_to_the_coordinates():
    found = read(edited(landxml(landxml_alignment()), 'length="240.000000000"', 'length="NaN"'))
    assert found.elements[2]["length"] == pytest.approx(240) and "NaN" in found.warnings[0]


def test_cant_without_a_hand_takes_that_of_the_curve():
    right = segments([(200, 0, 0), (240, -600, -600), (200, 0, 0)])
    found = read(landxml(landxml_alignment(right, more=cant((200, 90, ""), (440, 90, "")))))
    assert list(column(rows("read.gpkg", "cant"), "cant")) == [-90, -90] and not found.warnings


@pytest.mark.parametrize("more, message", [
    ("<Profile/>", "vertical profile is not read"), ("<Superelevation/>", "superelevation"),
    ('<Cant><SpeedStation station="0" speed="80"/></Cant>', "design speeds are not read")])
def test_what_is_not_read_is_told(more, message):
    assert message in read(landxml(landxml_alignment(more=more))).said


def test_a_coordinate_system_s_other_words_are_told():
    said = read(landxml(landxml_alignment(),
                        head='<CoordinateSystem name="Site grid" rotationAngle="0.1"/>')).said
    assert "rotationAngle" in said and '"Site grid"' in said


def test_an_equation_may_give_only_its_two_chainages():
    found = read(landxml(landxml_alignment(more='<StaEquation staBack="100" staAhead="1100"/>'
                                                '<StaEquation staBack="1250" staAhead="5000"/>')))
    assert [row["kilometrage"] for row in found.elements[1:3]] == ["1+200.00", "5+030.00"]


def test_the_first_element_may_give_the_start():
    path = landxml(landxml_alignment())
    found = read(edited(path, ' staStart="0"', "", "<Line ", '<Line staStart="1500" '))
    assert (found.elements[1]["kilometrage"], found.warnings) == ("1+700.00", [])
    assert "station 1500.000" in read(edited(path, "<Line ", '<Line staStart="1500" ')).warnings[0]


@pytest.mark.parametrize("radius, turn, dropped", [
    (300, 0.7, ""), (-300, 4.5, ""), (300, np.pi, ""), (-300, 0.7, "length"),
    (300, 0.7, "length|radius")])
def test_a_curve_without_a_centre(radius, turn, dropped):
    parts = segments([(abs(radius) * turn, radius, radius), (100, 0, 0)])
    vertex = START + abs(radius) * np.tan(turn / 2) * np.exp(1j * parts[0].heading)
    whole = landxml_element(parts[0])
    curve = re.sub("<Center>.*</Center>",
                   f"<PI>{vertex.imag} {vertex.real}</PI>" if "radius" in dropped else "", whole)
    found = read(edited(landxml(landxml_alignment(parts)), whole,
                        re.sub(f' ({dropped})="[^"]*"', "", curve)))
    assert column(found.elements, "radius_start", "length", "azimuth")[0] == pytest.approx(
        [radius, abs(radius) * turn, 60])
    assert not found.warnings


def test_stations_and_cant_after_a_curve_in_chords_keep_their_places():
    radius, chord = 200, 20
    arc = 10 * 2 * radius * np.arcsin(chord / 2 / radius)
    parts = segments([(100, 0, 0), (arc, radius, radius), (100, 0, 0)])
    more = cant((100, 50, 'curvature="ccw"'), (300, 50, 'curvature="ccw"'), (350, 0, ""))
    found = read(edited(landxml(landxml_alignment(parts, more=more)),
                        f'length="{arc:.9f}"', 'length="200" crvType="chord"',
                        f'length="{arc + 200:.3f}"', 'length="400"'))
    assert found.starts == pytest.approx(starts_of(parts), abs=1e-6) and not found.warnings
    assert found.elements[2]["kilometrage"] == "0+300.00"
    stations = column(rows("read.gpkg", "cant"), "station")
    assert stations == pytest.approx([100, 100 + arc, 150 + arc])
