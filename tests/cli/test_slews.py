import numpy as np
import pytest
from support import (ORIGIN, column, curve, normals, refusal, rows, run, straight, trace, write,
                     write_layout, write_survey)

LAYOUT = straight(200) + curve(600, 80, 200) + straight(200)
POINTS = trace(LAYOUT, 4)
STATIONS = 4.0 * np.arange(len(POINTS))


def displaced(offsets):
    return POINTS + normals(POINTS) * np.reshape(offsets, (-1, 1))


def test_slew_is_the_move_to_the_alignment_in_the_order_of_the_file():
    order = np.random.default_rng(1).permutation(len(POINTS))
    offsets = 0.05 * np.sin(STATIONS / 70)
    run("slews", write_layout(LAYOUT), write_survey(displaced(offsets)[order]), "out.gpkg")
    assert column(rows("out.gpkg"), "slew") == pytest.approx(-offsets[order], abs=1e-4)
    assert column(rows("out.gpkg"), "station") == pytest.approx(STATIONS[order], abs=1e-3)


def test_statistics_leave_a_spike_out():
    offsets = np.full(len(POINTS), 0.02)
    offsets[90] = 1.5
    run("slews", write_layout(LAYOUT), write_survey(displaced(offsets)), "out.gpkg")
    assert rows("out.gpkg")[90]["status"] == "outlier"
    assert rows("out.gpkg")[90]["slew"] == pytest.approx(-1.5, abs=1e-4)
    assert column(rows("out.gpkg", "statistics"), "mean") == pytest.approx([-0.02] * 5, abs=1e-4)


def test_step_interpolates_but_not_across_a_gap():
    kept = (STATIONS < 300) | (STATIONS > 400)
    run("slews", write_layout(LAYOUT), write_survey(displaced(STATIONS / 1e4)[kept]), "out.gpkg",
        "--step", 25)
    stations, slews = column(rows("out.gpkg"), "station", "slew").T
    assert stations == pytest.approx(np.arange(0, 760, 25))
    expected = np.where((stations >= 300) & (stations <= 400), np.nan, -stations / 1e4)
    assert slews == pytest.approx(expected, abs=1e-4, nan_ok=True)


def test_lean_is_corrected_from_design_cant():
    line = write("line.csv", "type,length,radius,cant,easting,northing,azimuth\n"
                             f"arc,300,600,150,{ORIGIN[0]},{ORIGIN[1]},60")
    points = trace([(300, 600, 600)])
    lean = 2 * 0.1 + 0.75 * (1 - np.sqrt(1 - 0.1**2))
    survey = write_survey((points + lean * normals(points))[1:-1])
    summary = run("slews", line, survey, "out.gpkg", "--antenna-height", 2)
    assert abs(summary["largest_slew"]) < 1e-4
    assert "no cant" in refusal("slews", write_layout(LAYOUT), survey, "other.gpkg",
                                "--antenna-height", 2)


def test_a_survey_of_another_place_is_refused():
    assert "no point lies beside" in refusal(
        "slews", write_layout(LAYOUT), write_survey(POINTS + [0, 3000]), "out.gpkg")


def test_a_survey_without_a_crs_takes_that_of_the_alignment():
    line = write("line.csv", "type,length,easting,northing,azimuth,crs\n"
                             "straight,100,500000,5000000,0,EPSG:32633")
    summary = run("slews", line, write_survey([[500000.25, 5000050]]), "out.gpkg")
    assert (summary["crs"], summary["largest_slew"]) == ("EPSG:32633", pytest.approx(0.25))
