"""Slews where the survey also holds the tracks beside the alignment's own."""
import numpy as np
import pytest
from support import (ROOT, column, curve, noisy, normals, positions, refusal, rows, run, straight,
                     trace, write_layout, write_lines, write_survey)

JOBS = ROOT / "tests/cases/jobs"
LAYOUT = straight(400) + curve(700, 80, 300) + straight(400)
AXIS = trace(LAYOUT, 1)


def beside(stations, offsets):
    return AXIS[stations] + normals(AXIS)[stations] * np.reshape(offsets, (-1, 1))


def measured(points, *options):
    summary = run("slews", write_layout(LAYOUT), write_survey(noisy(points, 0.002)), "out.gpkg",
                  *options)
    return summary, np.array([row["status"] for row in rows("out.gpkg")])


def test_steps_are_not_interpolated_between_two_tracks():
    summary = run("slews", JOBS / "one_curve_elements.csv", JOBS / "double_track.csv", "out.gpkg",
                  "--step", 50)
    assert column(rows("out.gpkg"), "slew") == pytest.approx([0] * 27, abs=0.001)
    warning, = summary["warnings"]
    assert "66 points" in warning and "second track, up to 4.0 m" in warning


OWN = np.arange(5, 1255, 10)
SURVEYS = {
    "in cross-sections": (OWN, [(OWN, 4.0)]),
    "three tracks": (OWN, [(OWN + 3, 4.5), (OWN - 2, -4.0)]),
    "two on one side": (OWN, [(OWN + 3, -4.0), (OWN - 2, -8.5)]),
    "a sparse neighbour": (np.arange(1, 1259), [(OWN[::3], 4.0)]),
    "a dense neighbour": (OWN[::3], [(np.arange(1, 1259), -3.5)]),
    "both sparse": (OWN[::5], [(OWN[2::5], 4.0)]),
    "a short siding": (OWN, [(OWN[40:50] + 4, 5.0)]),
    "the own track has a gap": (np.r_[OWN[:30], OWN[80:]], [(OWN + 4, 4.0)]),
    "the own track is the shorter": (OWN[50:70], [(OWN + 4, 4.0)]),
    "a turnout": (OWN, [(OWN[42:] + 4, np.minimum((OWN[42:] - 400)**2 / 1000, 4.5))]),
}


@pytest.mark.parametrize("order", ["by track", "by station", "shuffled"])
@pytest.mark.parametrize("name", SURVEYS)
def test_only_the_nearest_track_is_used(name, order):
    own, others = SURVEYS[name]
    points = np.vstack([beside(own, 0.1), *(beside(*other) for other in others)])
    stations = np.concatenate([own, *(other[0] for other in others)])
    sequence = {"by track": np.arange(len(points)), "by station": np.argsort(stations),
                "shuffled": np.random.default_rng(1).permutation(len(points))}[order]
    summary, statuses = measured(points[sequence])
    assert list(statuses) == list(np.where(sequence < len(own), "used", "unused"))
    assert summary["largest_slew"] == pytest.approx(-0.1, abs=0.01)
    assert len(summary["warnings"]) == 1 and "second track" in summary["warnings"][0]


@pytest.mark.parametrize("spacing", [1, 20, 50])
def test_one_track_far_from_the_alignment_is_no_second_one(spacing):
    stations = np.arange(5, 1255, spacing)
    summary, statuses = measured(beside(stations, 12 * np.sin(stations / 70)))
    assert set(statuses) == {"used"} and not summary["warnings"]


def test_spikes_are_no_second_track():
    rng = np.random.default_rng(1)
    offsets = np.zeros(250)
    offsets[10::20] = rng.uniform(3, 15, 12) * rng.choice([-1, 1], 12)
    summary, statuses = measured(beside(np.arange(5, 1255, 5), offsets))
    assert list(statuses) == list(np.where(offsets, "outlier", "used")) and not summary["warnings"]


def test_staked_out_points_lie_abeam_of_their_stations():
    line = JOBS / "abeam_elements.csv"
    run("stakeout", line, "points.gpkg", "--step", 5, "--side-offsets=-0.05")
    run("slews", line, "points.gpkg", "out.gpkg", "--where", '"offset" <> 0')
    assert column(rows("out.gpkg"), "slew") == pytest.approx([0.05] * 231, abs=1e-6)
    assert column(rows("out.gpkg"), "station") == pytest.approx(np.arange(231) * 5, abs=1e-6)


def test_points_on_both_rails_by_turns_are_warned_of():
    summary, _ = measured(beside(OWN, 0.75 * (-1)**np.arange(len(OWN))), "--step", 25)
    assert "prepare --rails" in summary["warnings"][0]


def test_each_group_has_steps_of_its_own():
    survey = write_survey(np.vstack([beside(OWN, 0.01), beside(OWN, 0.03)]),
                          epoch=["May"] * len(OWN) + ["June"] * len(OWN))
    run("slews", write_layout(LAYOUT), survey, "out.gpkg", "--step", 1000, "--group-by", "epoch")
    assert {row["name"]: row["slew"] for row in rows("out.gpkg")} == pytest.approx(
        {"May": -0.01, "June": -0.03}, abs=1e-4)


@pytest.mark.parametrize("source", ["survey.csv", "directions.gpkg"])
def test_a_design_does_not_join_one_track_to_the_other(source):
    write_survey(noisy(np.vstack([beside(OWN, 0), beside(OWN, 4)]), 0.002),
                 track=["a"] * len(OWN) + ["b"] * len(OWN))
    run("directions", "survey.csv", "directions.gpkg", "--group-by", "track")
    design = ["design-compound", source, "out.gpkg", "--radii", "700,600", "--first-arc", 100]
    assert "several tracks" in refusal(*design)
    run(*design, "--where", "track = 'b'")
    assert positions(rows("out.gpkg"))[0] == pytest.approx(beside(OWN, 4)[0], abs=0.01)


def test_a_direction_drawn_backwards_is_warned_of():
    summary = run("design-curve", write_lines(AXIS[[0, 350]], AXIS[[1260, 900]]), "out.gpkg",
                  "--radius", 700)
    assert "turns by 211 degrees" in summary["warnings"][0]
