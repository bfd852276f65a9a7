"""Every algorithm gives a quick, clear answer to input that is no track."""
import os
import resource
import signal
from pathlib import Path

import numpy as np
import pytest
from pages import bend
from support import (LINE, ORIGIN, SAMPLES, SANITIZED, SURVEY, call, column, noisy, refusal,
                     registry, rows, run, trace, write, write_lines, write_survey)

REGISTRY = {entry["name"]: entry for entry in registry()}
NEEDS = {
    "design-curve": ["--radius", 500],
    "design-compound": ["--radii", "900,600", "--transition-lengths", "0,0,0", "--first-arc", 50],
    "design-reverse": ["--radii", "900,600", "--transition-lengths", "0,0,0", "--first-arc", 50],
    "design-transition": ["--radii", "900,600", "--length", 50],
    "check": ["--speed", 100], "dynamics": ["--speed", 100], "parcels": ["--width", 10],
}
# These describe points one by one, so they claim no line.
POINTWISE = {"prepare", "slews", "report"}
HEAD = "type,length,radius_start,radius_end,easting,northing,azimuth\n"
RANDOM = np.random.default_rng(1)
BAD = {
    "empty": lambda: write("bad.csv", ""),
    "heading only": lambda: write("bad.csv", "easting,northing,type,length\n"),
    "binary": lambda: Path("bad.csv").write_bytes(RANDOM.bytes(3000)) and "bad.csv",
    "one point": lambda: write_survey([ORIGIN], "bad.csv"),
    "equal points": lambda: write_survey([ORIGIN] * 500, "bad.csv"),
    "nan": lambda: write("bad.csv", "easting,northing\n" + "nan,NaN\ninf,1\n" * 50),
    "huge": lambda: write_survey(np.arange(200).reshape(-1, 2) * 1e290, "bad.csv"),
    "cloud": lambda: write_survey(ORIGIN + RANDOM.uniform(0, 1000, (3000, 2)), "bad.csv"),
    "nan length": lambda: write("bad.csv", HEAD + "straight,nan,,,0,0,0"),
    "huge length": lambda: write("bad.csv", HEAD + "straight,1e300,,,0,0,0"),
    "huge start": lambda: write("bad.csv", HEAD + "straight,100,,,1e300,0,0"),
    "tiny radius": lambda: write("bad.csv", HEAD + "arc,100,1e-9,1e-9,0,0,0"),
}
SOUND = {"survey": lambda: SURVEY, "alignment": lambda: LINE, "directions": bend,
         "parcels": lambda: SAMPLES / "parcels.geojson"}


def arguments(name, position=None, replacement=None):
    inputs = [replacement if index == position else SOUND[entry["kind"]]()
              for index, entry in enumerate(REGISTRY[name]["inputs"])]
    return [name, *inputs, "out.html" if name == "report" else "out.gpkg", *NEEDS.get(name, [])]


def capped(limit, size):
    def apply():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(limit, (size, size))
    return apply


@pytest.mark.parametrize("name, position", [(name, position) for name, entry in REGISTRY.items()
                                            for position in range(len(entry["inputs"]))])
def test_no_line_is_made_of_nonsense(name, position):
    takes_points = name in POINTWISE and REGISTRY[name]["inputs"][position]["kind"] == "survey"
    for kind, make in BAD.items():
        result = call(*arguments(name, position, make()), "--overwrite")
        if takes_points and result.returncode == 0:
            assert kind in ("one point", "equal points", "cloud") or "warning" in result.stderr
            continue
        assert result.returncode == 1, (kind, result.stdout, result.stderr)
        assert "bad.csv" in result.stderr.splitlines()[-1], (kind, result.stderr)


@pytest.mark.parametrize("name", [name for name, entry in REGISTRY.items() if entry["inputs"]
                                  and entry["inputs"][0]["kind"] != "alignment"])
def test_a_closed_loop(name):
    circle = noisy(trace([(2 * np.pi * 300, 300, 300)]))
    result = call(*arguments(name, 0, write_survey([*circle, circle[0]])))
    assert result.returncode == (name.startswith(
        ("design", "optimize", "directions"))), result.stderr
    if name in ("fit", "realign"):
        assert column(rows("out.gpkg"), "radius_start") == pytest.approx([300], abs=0.01)


@pytest.mark.parametrize("name", REGISTRY)
def test_tiny_huge_and_undefined_options_are_refused(name):
    for option in REGISTRY[name]["options"]:
        values = ["nan", "1e300"] if option["type"] in ("real", "integer") else []
        if option["name"].endswith(("step", "chord", "spacing", "width", "interval")):
            values.append("1e-9")
        for value in values:
            assert option["name"] in refusal(*arguments(name), f"--{option['name']}={value}",
                                             status=2)


@pytest.mark.skipif(SANITIZED, reason="the sanitizers reserve terabytes")
@pytest.mark.parametrize("case, message", [
    ("points", "over the limit"), ("stations", "over the limit"), ("line", "line 1 is over"),
    ("nesting", "damaged"), ("file", "over the limit of 256 MB")])
def test_limits_are_enforced_within_little_memory_and_time(case, message):
    far = write("far.csv", HEAD + "straight,1e6,,,6500000,5500000,0\n" + "straight,1e6\n" * 9)
    if case == "file":
        os.truncate(write("big.ifc", "ISO-10303-21;"), 2**31)
    command = {
        "points": lambda: ["simulate", far, "--spacing", 0.001],
        "stations": lambda: ["stakeout", far, "--step", 0.01],
        "line": lambda: ["fit", write("long.txt", "1 " * 10**7)],
        "nesting": lambda: ["convert", write("deep.xml", "<LandXML>" + "<a>" * 10**6)],
        "file": lambda: ["convert", "big.ifc"],
    }[case]()

    def cap():
        capped(resource.RLIMIT_DATA, 2**30)()
        capped(resource.RLIMIT_CPU, 30)()

    assert message in refusal(*command, "out.gpkg", preexec_fn=cap,
                              env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})


@pytest.mark.parametrize("output", ["out.gpkg", "out.csv", "out.shp", "out.xlsx", "out.ifc"])
def test_a_full_disk_leaves_the_earlier_output_whole(output):
    run("fit", SAMPLES / "koc_r5000.csv", output)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    message = refusal("fit", SURVEY, output, "--overwrite",
                      preexec_fn=capped(resource.RLIMIT_FSIZE, 12000))
    assert "cannot be written" in message and "room" in message
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_folder_that_cannot_be_written():
    write("file", "")
    for output in ("missing/out.gpkg", "file/out.gpkg"):
        assert "its folder" in refusal("fit", SURVEY, output)
    assert os.listdir() == ["file"]


@pytest.mark.parametrize("algorithm", ["realign", "optimize-curve", "directions", "design-curve"])
def test_a_network_is_refused_where_one_track_is_needed(algorithm):
    trunk = [ORIGIN + [[100 * i, 0], [100 * i + 100, 0]] for i in range(4)]
    branches = [[line[0], line[1] + [0, 20]] for line in trunk[1:]]
    speed = ["--speed", 80] if algorithm == "design-curve" else []
    message = refusal(algorithm, write_lines(*trunk, *branches), "out.gpkg", *speed)
    assert "branch" in message and "--where" in message


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NAME?", "#NUM!", "#DZIEL/0!", "#ARG!"])
def test_a_spreadsheet_error_is_no_comment(error):
    lines = [f"{6500000 + 5 * i},{6000000 + i}" for i in range(20)]
    lines[7] = f"{error},6000007"
    survey = write("survey.csv", "\n".join(["easting,northing", *lines]))
    assert error in refusal("fit", survey, "out.gpkg")
