"""No algorithm's answer depends on how its input is written down.

Each algorithm of the registry has a job here, and each job is seen in every view unless it is
exempt for a reason. TRACKAXIS_SEEDS=20 tries that many scenes of each job, and not one.
"""
import os
from dataclasses import replace

import numpy as np
import pytest
from answers import algorithms, answer, differences
from scenes import (CRS, View, make_scene, write_alignment, write_directions, write_parcels,
                    write_points)

SEEDS = range(int(os.environ.get("TRACKAXIS_SEEDS", 1)))
SHAPES = ("clothoid", "clothoid", "bloss", "cosine", "sine")
VIEWS = {"mirrored": View(is_mirrored=True), "reversed": View(is_reversed=True),
         "moved": View(turn=2.2, shift=-7654.321 + 23456.789j), "split": View(is_split=True),
         "in other units": View(in_other_units=True)}
FORMATS = {"alignment": ["gpkg", "csv", "xlsx", "shp", "xml", "ifc"],
           "survey": ["gpkg", "xlsx", "shp"], "directions": ["gpkg", "shp", "dxf"]}
# One reader serves all algorithms, so the rarer formats go to one that shows all that was read.
RARER_FORMATS = {"convert": ["ods", "geojson", "gml", "fgb", "tab"], "prepare": ["geojson", "gml"]}


def listed(values):
    return ",".join(map(str, values))


def on_alignment(*options):
    def job(scene, view):
        return [write_alignment(scene, view)], options
    return job


def on_survey(*options):
    def job(scene, view):
        return [write_points(scene, view)], options
    return job


def prepare(scene, view):
    return [write_points(scene, view)], ["--offsets", 0.6 * view.side, "--antenna-height", 2]


def arcs_and_transitions(scene, view):
    parts = view.ordered(scene.lines[0].parts)
    arcs = [part for part in parts if part.curvature[0] == part.curvature[1] != 0]
    return arcs, [part for part in parts if part.curvature[0] != part.curvature[1]]


def design_curve(scene, view):
    arcs, transitions = arcs_and_transitions(scene, view)
    return [write_directions(scene, view)], [
        "--radius", listed(1 / abs(arc.curvature[0]) for arc in arcs), "--speed", 90,
        "--transition-lengths", listed(part.length for part in transitions), "--crs", CRS]


def design_two_arcs(scene, view):
    arcs, transitions = arcs_and_transitions(scene, view)
    return [write_directions(scene, view)], [
        "--radii", listed(1 / abs(arc.curvature[0]) for arc in arcs), "--speed", 90,
        "--transition-lengths", listed(part.length for part in transitions),
        "--shape", listed(part.shape for part in transitions), "--first-arc", arcs[0].length,
        "--crs", CRS]


def design_transition(scene, view):
    line = view.line(scene.lines[0])
    index = 3
    part = line.parts[index]
    (start,), (heading,) = line.poses(line.joints[index:index + 1])
    return [], [f"--radii={listed(1 / curvature for curvature in part.curvature)}",
                "--length", part.length, "--shape", part.shape, "--cant",
                listed(map(abs, part.roll)), "--start-point", listed([start.real, start.imag]),
                "--azimuth", (90 - np.degrees(heading)) % 360, "--output-crs", CRS]


def slews(scene, view):
    return ([write_alignment(scene, view), write_points(scene, replace(view, extension=""))],
            ["--group-by", "track", *(["--antenna-height", 2] if scene.has_cant else [])])


def report(scene, view):
    return slews(scene, view)[0], ["--speed", 110]


def parcels(scene, view):
    existing = replace(scene, lines=tuple(
        replace(line, start=line.start + 1.5, parts=line.parts[:-1]) for line in scene.lines))
    left, right = (3, 8)[::view.side]
    return [write_alignment(scene, view), write_parcels(scene, view)], [
        "--left", left, "--right", right,
        "--existing", write_alignment(existing, replace(view, is_reversed=False), "existing")]


def stakeout(scene, view):
    return [write_alignment(scene, view)], ["--step", 25, f"--side-offsets={2.5 * view.side}"]


def simulate(scene, view):
    return [write_alignment(scene, view)], ["--error", 0, "--spacing", scene.lines[0].length / 40]


TWO = ["winding", "cut"]
# The kinds of track in its scene, their shapes, and its inputs and options in a view.
JOBS = {
    "prepare": (["winding"], SHAPES[:1], prepare),
    "quality": (["curves"], SHAPES[:1], on_survey()),
    "curvature": (TWO, SHAPES, on_survey("--group-by", "track")),
    "directions": (["winding"], SHAPES[:1], on_survey()),
    "fit": (TWO, SHAPES[:1], on_survey("--group-by", "track")),
    "design-curve": (["curves"], SHAPES[:1], design_curve),
    "design-compound": (["compound"], SHAPES, design_two_arcs),
    "design-reverse": (["reverse"], SHAPES, design_two_arcs),
    "design-transition": (["reverse"], SHAPES, design_transition),
    "check": (TWO, SHAPES, on_alignment("--speed", 110)),
    "dynamics": (["cut"], SHAPES, on_alignment("--speed", 110)),
    "optimize-curve": (["curve"], SHAPES[:1], on_survey()),
    "realign": (["curves"], SHAPES[:1], on_survey("--speed", 130)),
    "slews": (TWO, SHAPES, slews),
    "parcels": (TWO, SHAPES, parcels),
    "stakeout": (TWO, SHAPES, stakeout),
    "simulate": (["cut"], SHAPES, simulate),
    "convert": (TWO, SHAPES, on_alignment()),
    "report": (TWO, SHAPES, report),
}

AREAS = {"area", "taken", "released", "corridor_area"}
EXEMPT_BY_INPUT = {("survey", "split"): "points have no elements",
                   ("directions", "in other units"): "a line layer has no headings",
                   (None, "split"): "it has no input",
                   (None, "in other units"): "options have one unit each"}
EXEMPT = {("quality", "reversed"): "spells follow each other in time"}


def input_kind(name):
    inputs = algorithms()[name]["inputs"]
    return inputs[0]["kind"] if inputs else None


def views_of(name):
    kind = input_kind(name)
    formats = {extension: View(extension=extension)
               for extension in FORMATS.get(kind, []) + RARER_FORMATS.get(name, [])}
    return {label: view for label, view in {**VIEWS, **formats}.items()
            if (kind, label) not in EXEMPT_BY_INPUT and (name, label) not in EXEMPT}


def changed_layers(view):
    """Those that a view changes by right."""
    if view.cuts_elements:  # a row for each element or joint
        yield from ["elements", "key_points", "statistics", "transitions", "cant"]
    if view.is_mirrored or view.is_reversed:  # the papers' frames lean one way, from the start
        yield "ordinates"
    if view.is_reversed:  # a vehicle's response follows its cause
        yield "transitions"
    if view.is_reversed or view.extension == "ifc":  # the first equation is at the start
        yield "equations"


def comparable(name, tables, view):
    tables = {layer: table for layer, table in tables.items() if layer not in changed_layers(view)}
    if name == "stakeout" and view.cuts_elements:
        return {"stakeout": [row for row in tables["stakeout"]
                             if float(row["kilometrage"].split("+")[1]) % 25 == 0]}
    if name == "realign":  # joints trade against the radius, by decimetres for 0.2 mm of slew
        tables = {"slews": tables["slews"], "summary": tables["summary"],
                  "elements": [{"type": row["type"]} for row in tables["elements"]]}
    if name == "optimize-curve":  # the others come from a random swarm on objectives with ridges
        tables["variants"] = tables["variants"][:1]
    if view.is_reversed and input_kind(name) != "alignment":  # it is then the station
        return {layer: [{**row, "kilometrage": None} for row in table]
                for layer, table in tables.items()}
    return tables


def exactly(field, sizes):
    """A tenth of a millimetre, or a millionth of a large value."""
    if field == "radius":
        return 1e-4 + 1e-9 * sizes**2  # as a curvature, since noise on a straight has any radius
    if field in AREAS:
        return 0.02  # the corridor's edge is drawn within 0.5 mm, over some 40 m
    return {"curvature": 1e-9, "azimuth": 1e-5, "easting": 1e-4, "northing": 1e-4}.get(
        field, 1e-4 + 1e-6 * sizes)


def as_solved(field, sizes):
    """An iteration stops when the track no longer moves, while a joint may still slide along it."""
    if field in ("slew", "offset", "rms", "rms_slew", "largest_slew"):
        return 1e-4
    if field.endswith("_se"):
        return 1e-6 + 0.01 * sizes
    return {"azimuth": 1e-3, "easting": 0.01, "northing": 0.01}.get(field, 0.01 + 1e-5 * sizes)


def as_redesigned(field, sizes):
    """The solver stops within a millimetre of the best place for the track, and not at it."""
    return 1e-3 if field.endswith("slew") else as_solved(field, sizes)


TOLERANCES = {"fit": as_solved, "optimize-curve": as_solved, "realign": as_redesigned}


def faults(name, seed, views):
    kinds, shapes, job = JOBS[name]
    tolerance = TOLERANCES.get(name, exactly)
    plain = {}
    for label, view in views.items():
        # IFC is written without cant.
        scene = make_scene(seed, kinds, shapes, has_cant=view.extension != "ifc")
        if scene not in plain:
            plain[scene] = answer(name, *job(scene, View()))
        seen = answer(name, *job(scene, view))
        for difference in differences(comparable(name, plain[scene], view),
                                      comparable(name, seen, view), view, tolerance):
            yield f"{label}: {difference}"


def test_every_algorithm_has_a_job():
    assert set(JOBS) == set(algorithms())


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", JOBS)
def test_the_answer_is_the_same_in_every_view(name, seed):
    assert not list(faults(name, seed, views_of(name)))
