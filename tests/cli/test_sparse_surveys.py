"""Surveys in bursts, with leaps, and with wrong points that bear each other out."""
import numpy as np
import pytest
from support import (assert_layout, curve, noisy, normals, rows, run, straight, trace, write_survey)

LAYOUT = (straight(700) + curve(1200, 120, 500) + straight(600) + curve(-900, 100, 400) +
          straight(470))
AXIS = trace(LAYOUT, 1)


def fitted(points):
    summary = run("fit", write_survey(points), "out.gpkg")
    return summary, rows("out.gpkg", "elements"), rows("out.gpkg", "stretches")


def bursts(count, period):
    return np.flatnonzero(np.arange(3110) % period < count)


@pytest.mark.parametrize("count, period", [(3, 25), (2, 25), (5, 50), (10, 50)])
def test_the_step_between_bursts_is_no_gap(count, period):
    summary, elements, stretches = fitted(noisy(AXIS[bursts(count, period)], 0.003))
    assert_layout(elements[:-1], LAYOUT[:-1], length=5)
    assert {element["support"] for element in elements} == {"good"}
    assert not stretches and not summary["warnings"]


def test_missing_bursts_leave_a_gap():
    stations = bursts(3, 25)
    _, _, (gap,) = fitted(noisy(AXIS[stations[(stations < 1510) | (stations >= 1800)]], 0.003))
    assert (gap["station"], gap["length"]) == pytest.approx((1502, 298), abs=0.1)


def test_a_few_points_between_two_tunnels_are_no_burst():
    stations = np.r_[0:200, 300:310, 410:len(AXIS)]
    assert [round(gap["length"]) for gap in fitted(noisy(AXIS[stations], 0.003))[2]] == [101, 101]


@pytest.mark.parametrize("second", [0.5, -0.5])
@pytest.mark.parametrize("station", [250, 750, 1050, 1650, 2350])
def test_two_blunders_in_a_row_are_warned_of(station, second):
    points = noisy(AXIS[::50], 0.004, station)
    pair = station // 50 + np.arange(2)
    points[pair] += normals(AXIS[::50])[pair] * [[0.5], [second]]
    summary, _, stretches = fitted(points)
    assert summary["warnings"]
    for point in (rows("out.gpkg", "slews")[index] for index in pair):
        assert point["status"] != "used" or any(
            -50 < point["station"] - stretch["station"] < stretch["length"] + 50
            for stretch in stretches if stretch["kind"] != "not_fitted")


@pytest.mark.parametrize("seed", range(3))
def test_a_sound_sparse_survey_is_not_warned_of(seed):
    layout = (straight(300) + curve(800, 60, 120) + straight(60) + curve(-700, 60, 120) +
              straight(300))
    assert not fitted(noisy(trace(layout, 30), 0.004, seed))[0]["warnings"]


@pytest.mark.parametrize("way", [1, -1])
def test_a_leap_to_another_line_costs_no_points(way):
    points = np.vstack([trace(straight(800), 8, azimuth=340),
                        trace(straight(800), 8, azimuth=40) + [5000, 0]])
    assert run("prepare", write_survey(noisy(points)[::way]), "out.gpkg")["rejected"] == 0
