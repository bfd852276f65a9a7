"""Error that is not steady white noise: what is fitted, and what is said to be sure."""
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter
from support import (column, curve, fit, noisy, normals, of_type, rows, run, straight, trace,
                     write_survey)

BEND = curve(900, 90, 250) + straight(300) + curve(-700, 80, 300) + straight(300)


def smooth(count, size, width, random):
    values = gaussian_filter1d(random.normal(size=count + 8 * width), width)[4 * width:-4 * width]
    return values * size * np.sqrt(2 * np.sqrt(np.pi) * width)


def displaced(points, offsets):
    return points + normals(points) * offsets[:, None]


def misses(arcs, layout):
    radii = [start for _, start, end in layout if start and start == end]
    return (column(arcs, "radius_start") - radii) / column(arcs, "radius_se")


def test_woods_get_larger_standard_errors_and_no_false_curves():
    layout = straight(300) + BEND * 14
    points, random = trace(layout, 2), np.random.default_rng(1)
    in_woods = (2 * np.arange(len(points)) - 150) // 1490 % 2 == 1
    multipath = lfilter([0.45], [1, -0.9], random.normal(size=len(points)))
    error = 0.004 * (multipath + random.standard_t(4, len(points))) * np.where(in_woods, 6, 1)
    arcs = of_type(fit(write_survey(displaced(points, error))), "arc")
    assert len(arcs) == 28 and np.mean(np.abs(misses(arcs, layout)) < 2) >= 0.85
    errors = column(arcs, "radius_se").reshape(7, 2, 2).mean(axis=0)
    assert np.all(errors[1] > 3 * errors[0])


@pytest.mark.parametrize("seed", range(3))
def test_a_drift_makes_no_curve_that_is_called_good(seed):
    layout = straight(2500) + BEND + straight(2500)
    points, random = trace(layout), np.random.default_rng(seed)
    error = smooth(len(points), 0.15, 50, random) + smooth(len(points), 0.02, 4, random)
    arcs = of_type(fit(write_survey(noisy(displaced(points, error), 0.002, seed))), "arc")
    good = [arc for arc in arcs if arc["support"] == "good"]
    assert column(good, "radius_start") == pytest.approx([900, -700], rel=0.02)


def test_short_worn_jobs_state_honest_errors():
    layout = straight(100) + curve(600, 70, 180) + straight(100)
    points, random = trace(layout, 10), np.random.default_rng(3)
    jobs = [noisy(displaced(points, smooth(len(points), 0.015, 4, random)), 0.003, seed)
            for seed in range(40)]
    survey = write_survey(np.vstack(jobs), job=np.repeat(range(40), len(points)))
    arcs = [arc for arc in of_type(fit(survey, "--group-by", "job"), "arc")
            if arc["support"] == "good"]
    inside = np.abs(column(arcs, "radius_start") - 600) < 2 * column(arcs, "radius_se")
    assert len(arcs) >= 35 and inside.mean() >= 0.85


def test_a_swerve_of_the_receiver_is_no_curve_but_a_turnout_is():
    layout = straight(1500) + curve(500, 0, 36) + straight(1500)
    points = trace(layout)
    stations = 5.0 * np.arange(len(points))
    swerve = 0.06 * (np.tanh((stations - 600) / 8) - np.tanh((stations - 900) / 80))
    error = swerve + smooth(len(points), 0.015, 5, np.random.default_rng(1))
    [arc] = of_type(fit(write_survey(noisy(displaced(points, error), 0.002))), "arc")
    assert arc["station"] + arc["length"] / 2 == pytest.approx(1518, abs=3)


def test_transitions_too_faint_to_see_are_assumed_and_said_to_be_unproven():
    points = noisy(trace(straight(500) + curve(3000, 0, 600) + straight(500), 25), 0.15)
    elements = fit(write_survey(points))
    transitions = of_type(elements, "transition")
    assert len(transitions) == 2 and all(40 < row["length"] < 250 for row in transitions)
    assert all(row["support"] == "weak" and "unproven" in row["doubt"] for row in transitions)
    assert of_type(elements, "arc")[0]["support"] == "good"


@pytest.mark.parametrize("transition", [0, 100])
def test_a_precise_survey_leaves_no_doubt(transition):
    layout = straight(300) + curve(700, transition, 300) + straight(300)
    elements = fit(write_survey(noisy(trace(layout, 2), 0.002)))
    assert [(row["support"], row["doubt"]) for row in elements] == [("good", None)] * len(layout)


@pytest.mark.parametrize("seed", range(4))
def test_a_short_arc_between_transitions_is_no_sliver(seed):
    layout = straight(300) + curve(1500, 110, 40) + straight(300)
    elements = fit(write_survey(noisy(trace(layout, 10), 0.03, seed)))
    assert len(of_type(elements, "arc")) == 1 and min(column(elements, "length")) > 15


def test_doubts_are_kept_in_a_stored_table():
    points = noisy(trace(straight(500) + curve(3000, 0, 600) + straight(500), 25), 0.15)
    stated = [(row["support"], row["doubt"]) for row in fit(write_survey(points))]
    run("convert", "fit.gpkg", "table.csv")
    run("convert", "table.csv", "back.gpkg")
    assert [(row["support"], row["doubt"]) for row in rows("back.gpkg", "elements")] == stated


def test_wear_on_a_precise_sparse_survey_is_not_drawn_as_curves():
    layout = straight(200) + (curve(400, 60, 200) + straight(150) + curve(-550, 70, 180)
                              + straight(250)) * 4
    points, counts = trace(layout, 25), []
    for seed in range(8):
        wear = smooth(5 * len(points), 0.025, 6, np.random.default_rng(seed))[::5]
        counts.append(len(fit(write_survey(noisy(displaced(points, wear), 0.001, seed)))))
    assert np.median(counts) <= len(layout) + 3


@pytest.mark.parametrize("seed", range(6))
def test_a_missed_end_is_not_taken_for_smooth_error(seed):
    layout = straight(20) + curve(-2500, 0, 106) + curve(2500, 0, 106) + straight(400)
    summary = run("fit", write_survey(noisy(trace(layout, 2), 0.004, seed)), "out.gpkg")
    assert summary["correlated_error"] == 0 and abs(summary["largest_slew"]) < 0.018
