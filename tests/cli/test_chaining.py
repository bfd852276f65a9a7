"""Each output is an input of every algorithm that takes its kind, as the registry tells."""
import pytest
from answers import algorithms
from scenes import View, make_scene
from support import rows, run
from test_invariance import JOBS

# The layer by which an output is of a kind.
KINDS = {"elements": "alignment", "points": "survey", "stakeout": "survey", "curvature": "survey",
         "straights": "directions", "corridor": "parcels"}
# The first layers of the others, and why nothing takes them.
FINAL = {"availability": "a function of time", "dynamics": "a function of the station",
         "slews": "the survey again, with what was found"}
# What an algorithm cannot do without, for a line of one curve.
NEEDS = {"check": ["--speed", 100], "dynamics": ["--speed", 100], "realign": ["--speed", 60],
         "parcels": ["--width", 12], "design-curve": ["--radius", 300],
         "design-compound": ["--radii", "300,400", "--first-arc", 10],
         "design-reverse": ["--radii", "300,300", "--first-arc", 5, "--first-hand", "right"]}


def kinds_made_by(name):
    return {KINDS.get(layer["name"]) for layer in algorithms()[name]["layers"]} - {None}


def make_output(name):
    kinds, shapes, job = JOBS[name]
    one_curve = kinds_made_by(name) != {"alignment"}
    scene = make_scene(0, ["curve"] if one_curve else kinds[:1], shapes)
    inputs, options = job(scene, View())
    run(name, *inputs, "made.gpkg", *(options if name != "stakeout" else []))
    return scene


def fellow_inputs(kind, scene):
    """One of every kind, along the same track as the output."""
    files = {kind: "made.gpkg"}
    if kind != "alignment":
        files["alignment"], = JOBS["convert"][2](scene, View())[0]
    if kind != "survey":
        run("simulate", files["alignment"], "fellow.csv", "--error", 0.002, "--spacing", 10)
        files["survey"] = "fellow.csv"
    if kind != "parcels":
        files["parcels"] = JOBS["parcels"][2](scene, View())[0][1]
    return files


def uses(kind, files):
    """The arguments of every algorithm that takes the kind, as an input or as an option."""
    for name, algorithm in algorithms().items():
        inputs = [entry["kind"] for entry in algorithm["inputs"]]
        # A survey of a curve gives its directions.
        inputs = [kind if (entry, kind) == ("directions", "survey") else entry for entry in inputs]
        options = [f"--{option['name']}" for option in algorithm["options"]
                   if option["type"] == kind]
        output = "taken.gpkg" if algorithm["layers"] else "taken.html"
        for more in [[]] * (kind in inputs) + [[option, files[kind]] for option in options]:
            lean = ["--antenna-height", 2] if more[:1] == ["--alignment"] else []
            yield [name, *(files[entry] for entry in inputs), output, *NEEDS.get(name, []), *more,
                   *lean]


def test_every_output_is_of_a_kind_or_final():
    for name, algorithm in algorithms().items():
        assert (kinds_made_by(name) or not algorithm["layers"] or
                algorithm["layers"][0]["name"] in FINAL), name


@pytest.mark.parametrize("name", [name for name in JOBS if kinds_made_by(name)])
def test_an_output_is_taken_by_every_algorithm_of_its_kind(name):
    scene = make_output(name)
    for kind in kinds_made_by(name):
        calls = list(uses(kind, fellow_inputs(kind, scene)))
        assert calls
        for arguments in calls:
            summary = run(*arguments)
            if kind == "alignment" and arguments[0] == "convert":
                assert not summary["warnings"]
                assert summary["elements"] == len(rows("made.gpkg", "elements"))
