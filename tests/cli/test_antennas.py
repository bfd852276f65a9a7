"""From an antenna to the axis: which side it is on, and which way it leans."""
import numpy as np
import pytest
from support import (ROOT, column, curve, noisy, normals, positions, rows, run, straight, trace,
                     write_layout, write_survey)

JOBS = ROOT / "tests/cases/jobs"
HEIGHT = 2.0


def largest_slew(line, survey):
    run("slews", line, survey, "slews.gpkg")
    return abs(column(rows("slews.gpkg"), "slew")).max()


def test_lean_changes_side_between_two_points_that_both_have_cant():
    summary = run("prepare", JOBS / "lean_reverse_25m.csv", "axis.csv", "--antenna-height", HEIGHT)
    assert not summary["warnings"]
    assert largest_slew(JOBS / "lean_reverse_true.csv", "axis.csv") < 0.003


def winding(rng):
    """Curves to either hand that join at an inflection, over a short straight or a long one."""
    layout, radius = straight(150), 0
    for _ in range(4):
        following = int(rng.integers(300, 900) * rng.choice([-1, 1]))
        if radius and rng.random() < 0.5:
            layout += [(int(rng.integers(120, 200)), radius, following)]
        else:
            layout += [(80, radius, 0), (int(rng.choice([10, 200])), 0, 0)] if radius else []
            layout += [(80, 0, following)]
        layout += [(int(rng.integers(100, 250)), following, following)]
        radius = following
    return layout + [(80, radius, 0)] + straight(150)


def leaning(layout):
    """Where the antenna is at every metre, and the right rail over the left."""
    axis = trace(layout, 1)
    joints = np.cumsum([0] + [length for length, _, _ in layout])
    rolls = np.interp(np.arange(len(axis)), joints,
                      [0] + [45000 / end if end else 0 for _, _, end in layout])
    sine = rolls / 1500
    lean = np.sign(sine) * 0.75 * (1 - np.sqrt(1 - sine**2)) + sine * HEIGHT
    return axis + normals(axis) * lean[:, None], rolls


@pytest.mark.parametrize("spacing", [1, 10, 25, 40])
@pytest.mark.parametrize("seed", range(3))
def test_unsigned_cant_finds_its_side(spacing, seed):
    rng = np.random.default_rng(seed)
    layout = winding(rng)
    points, rolls = leaning(layout)
    taken = slice(int(rng.integers(1, 40)), -1, spacing)
    cant = abs(rolls[taken]) + rng.normal(0, 0.5, len(rolls[taken]))
    survey = write_survey(noisy(points[taken], 0.001, seed), cant=cant)
    assert not run("prepare", survey, "axis.csv", "--antenna-height", HEIGHT)["warnings"]
    assert largest_slew(write_layout(layout), "axis.csv") < 0.01


def test_the_side_may_change_in_a_gap():
    layout = (straight(150) + [(80, 0, 400), (200, 400, 400), (160, 400, -400), (200, -400, -400),
                               (80, -400, 0)] + straight(150))
    points, rolls = leaning(layout)
    taken = np.r_[1:420:5, 600:1015:5]
    run("prepare", write_survey(points[taken], cant=abs(rolls[taken])), "axis.csv",
        "--antenna-height", HEIGHT)
    assert largest_slew(write_layout(layout), "axis.csv") < 0.003


def test_runs_out_and_back_each_sign_their_cant_their_own_way():
    layout = (straight(150) + curve(400, 80, 200) + straight(50) + curve(-500, 80, 200) +
              straight(150))
    points, rolls = leaning(layout)
    out, back = np.arange(1, 1065, 5), np.arange(1063, 1, -5)
    survey = write_survey(noisy(points[np.r_[out, back]], 0.001),
                          cant=np.r_[rolls[out], -rolls[back]])
    run("prepare", survey, "axis.csv", "--antenna-height", HEIGHT)
    assert largest_slew(write_layout(layout), "axis.csv") < 0.006


def test_cant_on_a_straight_is_said_to_have_no_side():
    points = trace(straight(500))
    cant = np.interp(np.arange(len(points)), [20, 30, 60, 70], [0, 60, 60, 0])
    summary = run("prepare", write_survey(noisy(points), cant=cant), "axis.csv",
                  "--antenna-height", HEIGHT)
    assert "from line 26, 43 points have cant on a straight" in summary["warnings"][0]


@pytest.mark.parametrize("options", [[], ["--reverse"]])
def test_reverse_leaves_the_antenna_on_its_side(options):
    summary = run("prepare", JOBS / "antenna_left_075.csv", "axis.csv", "--offsets", 0.75, *options)
    assert "with an azimuth of 52 degrees" in " ".join(summary["notes"])
    assert largest_slew(JOBS / "one_curve_elements.csv", "axis.csv") < 0.001


def test_reverse_leaves_two_antennas_on_their_sides():
    axis = trace(straight(200) + curve(500, 60, 100) + straight(200))
    survey = write_survey(np.vstack([axis + 0.9 * normals(axis), axis - 0.3 * normals(axis)]),
                          side=["L"] * len(axis) + ["R"] * len(axis))
    run("prepare", survey, "axis.gpkg", "--group-by", "side", "--offsets", "L=0.9,R=-0.3",
        "--reverse")
    expected = np.repeat(axis[::-1], 2, axis=0)
    assert positions(rows("axis.gpkg")) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("offset", [0.08, 0.75])
@pytest.mark.parametrize("is_turned", [True, False])
def test_a_vehicle_comes_back_turned_or_not(offset, is_turned):
    layout = straight(300) + curve(500, 60, 200) + straight(300)
    axis = trace(layout, 1)
    out = (axis + offset * normals(axis))[1:-1:5]
    back = (axis + (-offset if is_turned else offset) * normals(axis))[-3:1:-5]
    run("prepare", write_survey(noisy(np.vstack([out, back]), 0.001)), "axis.gpkg", "--offsets",
        offset)
    assert {row["status"] for row in rows("axis.gpkg")} == {"used"}
    assert largest_slew(write_layout(layout), "axis.gpkg") < 0.006
