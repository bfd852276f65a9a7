"""check on joints that are open, and on transitions in several rows."""
import numpy as np
import pytest

from support import RAMPS, curve, failures, rows, run, straight, write, write_layout

HEADINGS = "type,length,radius,station,easting,northing,azimuth\n"


def failed(line, *options):
    run("check", line, "out.gpkg", "--speed", 100, *options)
    return [(row["seq"], row["quantity"], row["value"]) for row in failures("out.gpkg")]


@pytest.mark.parametrize("second, expected", [
    ("300,6500300.001,6000000.002,90.004", []),
    ("300,6500300,6000000.05,90", [(2, "joint_gap", pytest.approx(0.05))]),
    ("300,6500299,6000000,90", [(2, "joint_gap", pytest.approx(1))]),
    ("350,,,", [(2, "station_gap", pytest.approx(50))]),
    ("300,,,90.03", [(2, "kink", pytest.approx(0.03))])])
@pytest.mark.parametrize("element", ["straight,300,", "arc,300,9000"])
def test_an_open_joint_fails(element, second, expected):
    line = write("line.csv", f"{HEADINGS}straight,300,,0,6500000,6000000,90\n{element},{second}")
    assert failed(line, "--limits", "tsi-inf") == expected


def test_stations_that_jump_once_fail_once():
    line = write("line.csv", f"{HEADINGS}straight,100,,0,6500000,6000000,90\narc,100,9000,100\n"
                             "straight,100,,250\narc,100,9000,\nstraight,100,,450")
    assert failed(line) == [(3, "station_gap", pytest.approx(50))]


def values(quantity):
    return [row["value"] for row in rows("out.gpkg", "checks") if row["quantity"] == quantity]


@pytest.mark.parametrize("shape", ["bloss", "cosine", "sine", "helmert"])
def test_a_transition_in_two_rows_has_its_whole_length(shape):
    layout = straight(200) + [(25, 0, 2000), (25, 2000, 1000), (200, 1000, 1000), (25, 1000, 2000),
                              (25, 2000, 0)] + straight(200)
    run("check", write_layout(layout, shape=shape), "out.gpkg", "--speed", 60)
    assert not failures("out.gpkg") and values("transition_length") == [50, 50]


def test_a_bloss_curve_drawn_as_clothoids_has_its_shift():
    radii = [0, *(1000 / RAMPS["bloss"](np.arange(1, 21) / 20))]
    way_in = [(5, *pair) for pair in zip(radii, radii[1:])]
    way_out = [(5, end, start) for _, start, end in way_in[::-1]]
    assert not failed(write_layout(straight(200) + way_in + [(200, 1000, 1000)] + way_out +
                                   straight(200)))
    # L^2 / 40 R, and h^2 / 12 R for the chords of the curvature.
    shift = 100**2 / 40000 + 5**2 / 12000
    assert values("transition_shift") == pytest.approx([shift] * 2, rel=1e-4)


def test_transitions_that_meet_at_an_apex_or_an_inflection_stay_apart():
    layout = straight(200) + curve(1000, 60, 0, 70) + curve(-1000, 80, 0, 90) + straight(200)
    failed(write_layout(layout))
    assert values("transition_length") == [60, 70, 80, 90]
