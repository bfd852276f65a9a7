import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from layouts import HOSTILE, SHAPES, assert_same_line, every_shape
from scipy.integrate import cumulative_trapezoid
from support import DATA, LINE, ROOT, column, needs_shared, positions, refusal, rows, run, write

MODEL = (ROOT / "tests/fuzz/corpus/ifc/millimetres.ifc").read_text()


def entities(path):
    """By number: the type, then the arguments as Python values, with references as integers."""
    found = {}
    for number, kind, text in re.findall(r"^#(\d+)=(\w+)\((.*)\);$", Path(path).read_text(), re.M):
        text = re.sub(r"'([^']|'')*'|\.[A-Z_]+\.|\*", '""', text)
        text = re.sub(r"IFC\w+\(([^)]*)\)", r"\1", text).replace("$", "null").replace("#", "")
        text = re.sub(r"\.(?!\d)", ".0", text).replace("(", "[").replace(")", "]")
        found[int(number)] = [kind, *json.loads(f"[{text}]")]
    return found


def parent_curvature(parent, along, length):
    kind, _, *terms = parent
    if kind == "IFCCLOTHOID":
        terms.append(None)
    if kind == "IFCLINE":
        return 0 * along
    if kind == "IFCCIRCLE":
        return np.sign(length) / terms[0] + 0 * along
    wave = {"IFCCOSINESPIRAL": np.cos(np.pi * along / length),
            "IFCSINESPIRAL": np.sin(2 * np.pi * along / length)}.get(kind)
    curvature = 0 if wave is None else wave / terms.pop(0)
    return curvature + sum(np.sign(term) * along**power / abs(term)**(power + 1)
                           for power, term in enumerate(reversed(terms)) if term)


def segment_reach(parent, start, length):
    """From the segment's start to its end, in its own frame, as a complex number."""
    along = start + np.linspace(0, abs(length), 20001)
    if parent[0] != "IFCPOLYNOMIALCURVE":
        heading = cumulative_trapezoid(parent_curvature(parent, along, length), along, initial=0)
    else:
        x = along - start
        slope = 3 * parent[3][3] * x**2
        heading = np.interp(np.abs(along), cumulative_trapezoid(np.hypot(1, slope), x, initial=0),
                            np.arctan(slope))
    return cumulative_trapezoid(np.exp(1j * (heading - heading[0])), along)[-1]


def test_units_placement_and_map_conversion():
    assert run("convert", write("in.ifc", MODEL), "out.gpkg")["crs"] == "EPSG:2177"
    found = column(rows("out.gpkg"), "easting", "northing", "azimuth", "length", "radius_end")
    assert found[0] == pytest.approx([6500000, 6000010, 330, 80, -300], abs=1e-6)
    assert rows("out.gpkg")[0]["track"] == "Łuk; '1'"


@pytest.mark.parametrize("old, new, message", [
    ("END-ISO-10303-21;", "", "cut short"),
    ("CIRCULARARC", "RADIOID", "segment 1 (#16): its type .RADIOID. is not"),
    ("(#16)", "(#99)", "not there"),
    ("PLACEMENT($,#10)", "PLACEMENT(#9,#10)", "placement #9"),
    ("IFCALIGNMENT(", "IFCWALL(", "no IfcAlignment"),
])
def test_bad_files_are_explained(old, new, message):
    assert message in refusal("convert", write("in.ifc", MODEL.replace(old, new)), "out.gpkg")


def test_every_shape_comes_back_and_losses_are_said():
    said = " ".join(run("convert", every_shape(), "out.ifc")["warnings"])
    assert "cant is left out" in said and "as short clothoids" in said
    assert_same_line("shapes.csv", "out.ifc")
    assert run("convert", "out.ifc", "out.gpkg")["crs"] == "EPSG:2177"
    assert rows("out.gpkg")[0]["track"] == HOSTILE


def test_each_parent_curve_leads_to_the_next_segment():
    run("convert", every_shape(shapes=SHAPES), "out.ifc")
    model = entities("out.ifc")
    curve, = [entity for entity in model.values() if entity[0] == "IFCCOMPOSITECURVE"]
    segments = [model[number] for number in curve[1]]
    places = [[complex(*model[number][1]) for number in model[segment[2]][1:]]
              for segment in segments]
    assert segments[-1][4] == 0 and len(segments) == 1 + 4 * len(SHAPES) + 3 + 2 + 1
    for segment, (start, direction), (end, _) in zip(segments, places, places[1:]):
        reach = segment_reach(model[segment[5]], *segment[3:5])
        assert abs(start + direction * reach - end) < 1e-5, model[segment[5]]


@needs_shared
def test_attributes_match_the_schema():
    schema = {name.upper(): body for name, body in re.findall(
        r"^ENTITY (\w+)(.*?)END_ENTITY", (DATA / "schemas/IFC4X3_ADD2.exp").read_text(),
        re.M | re.S)}

    def optional(kind):
        own = re.split(r"^ (?:INVERSE|WHERE|DERIVE|UNIQUE)", schema[kind], flags=re.M)[0]
        parent = re.search(r"SUBTYPE OF \((\w+)", own)
        return (optional(parent[1].upper()) if parent else []) + [
            bool(word) for word in re.findall(r"^\t\w+ : (OPTIONAL)?", own, re.M)]

    run("convert", every_shape(), "out.ifc")
    for kind, *values in entities("out.ifc").values():
        assert len(values) == len(optional(kind)), kind
        assert all(may or value is not None for value, may in zip(values, optional(kind))), kind


def test_web_ifc_draws_the_same_line():
    run("convert", LINE, "out.ifc")
    result = subprocess.run(["node", ROOT / "tests/web_ifc/points.js", "out.ifc"], check=True,
                            capture_output=True, text=True)
    curves = json.loads(result.stdout.splitlines()[-1])
    origin, = [entity[3:5] for entity in entities("out.ifc").values()
               if entity[0] == "IFCMAPCONVERSION"]
    run("convert", LINE, "line.gpkg")
    joints = positions(rows("line.gpkg", "key_points"))
    misses = [np.hypot(*(np.add(points[-1], origin) - end))
              for element, points, end in zip(rows("line.gpkg"), curves, joints[1:])
              # web-ifc misdraws a clothoid between two arcs.
              if not (element["shape"] and element["radius_start"] and element["radius_end"])]
    assert len(misses) > 20 and max(misses) < 0.005, misses
