import numpy as np
import pytest

from support import SAMPLES, column, rows, run, straight, trace, write_survey


def readings(survey, *options):
    run("curvature", survey, "out.gpkg", *options)
    return rows("out.gpkg")


@pytest.mark.parametrize("radius, start", [(5000, 611), (10000, 722)])
def test_kocs_model_arcs_give_their_radius_and_the_predicted_scatter(radius, start):
    table = readings(SAMPLES / f"koc_r{radius}.csv", "--chord", 100)
    station, curvature = column(table, "station", "curvature").T
    on_arc = curvature[(station > start + 100) & (station < station[-1] - start - 100)]
    assert -1 / on_arc.mean() == pytest.approx(radius, rel=2e-4)
    assert on_arc.std() == pytest.approx(0.01 / np.sqrt(3) * np.sqrt(6) / 100**2, rel=0.12)


def test_a_full_circle_reads_the_same_at_every_heading():
    table = readings(write_survey(trace([(2200, 300, 300)], 0.5, azimuth=0)), "--chord", 50)
    station, azimuth, curvature = column(table, "station", "azimuth", "curvature")[105:-105].T
    assert curvature == pytest.approx(2 * np.arcsin(50 / 600) / 50, rel=1e-4)
    assert (azimuth + np.degrees(station / 300) + 180) % 360 == pytest.approx(180, abs=0.01)


def test_true_azimuth_adds_the_meridian_convergence():
    table = readings(write_survey(trace(straight(500), azimuth=0) + [65000, 0]), "--chord", 50)
    # 0.9945 degrees east of the central meridian, at 54.125 degrees north.
    assert table[50]["true_azimuth"] == pytest.approx(0.9945 * np.sin(np.radians(54.125)), abs=2e-3)


def test_no_value_within_a_chord_of_an_end_or_a_gap():
    points = np.delete(trace(straight(1000)), slice(81, 120), axis=0)
    table = readings(write_survey(points), "--chord", "52,102")
    for row in table:
        clear = min(abs(row["station"] - edge) for edge in (0, 400, 600, 1000)) > row["chord"]
        assert (row["curvature"] is not None) == clear
    assert len(table) == 2 * len(points)
