import os

import numpy as np
import pytest

from support import (DATA, ORIGIN, SURVEY, assert_layout, column, curve, fit, needs_shared, noisy,
                     normals, of_type, refusal, rows, run, straight, trace, write_survey)

SIMPLE = straight(400) + curve(800, 100, 300) + straight(400)
LAYOUTS = {
    "unequal": straight(300) + curve(-900, 60, 300, 150) + straight(300),
    "no transitions": straight(300) + curve(2000, 0, 400) + straight(300),
    "compound": straight(300) + [(100, 0, 1200), (300, 1200, 1200), (80, 1200, 500),
                                 (250, 500, 500), (120, 500, 0)] + straight(300),
    "inflection": straight(300) + [(90, 0, -500), (150, -500, -500), (160, -500, 600),
                                   (170, 600, 600), (70, 600, 0)] + straight(300),
    "loop": straight(200) + curve(250, 80, 1300) + straight(200),
    "inside curves": [(300, 700, 700), (100, 700, 0), (300, 0, 0), (100, 0, -600),
                      (300, -600, -600)],
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_recovered(name):
    points = noisy(trace(LAYOUTS[name], 2), 0.002)
    assert_layout(fit(write_survey(points)), LAYOUTS[name])


def test_slews_point_from_the_survey_to_the_line():
    points = trace(SIMPLE)
    points[40] += 0.5 * normals(points)[40]
    assert_layout(fit(write_survey(noisy(points, 0.002))), SIMPLE)
    slews = rows("fit.gpkg", "slews")
    assert len(slews) == len(points)
    assert (slews[40]["slew"], slews[40]["status"]) == (pytest.approx(-0.5, abs=0.01), "outlier")


def test_a_stop_a_burst_and_a_gap_leave_the_layout():
    points = trace(SIMPLE, 2)
    points[60:75] += [1.5, -2]
    points = np.vstack([points[:300], np.repeat(points[300:301], 400, axis=0), points[300:520],
                        points[570:]])
    assert_layout(fit(write_survey(noisy(points))), SIMPLE)
    assert {row["status"] for row in rows("fit.gpkg", "slews")[60:75]} == {"outlier"}
    assert "bridged_gap" in [row["kind"] for row in rows("fit.gpkg", "stretches")]


def test_a_gap_that_hides_curves_parts_the_alignment():
    layout = straight(600) + curve(700, 80, 200) + straight(200) + curve(-900, 80, 500)
    points = noisy(trace(layout + straight(600)))
    summary = run("fit", write_survey(np.vstack([points[:100], points[-100:]])), "out.gpkg")
    assert summary["alignments"] == 2 and "no alignment" in summary["warnings"][0]


def test_wear_is_slew_unless_the_tolerance_is_close():
    points = trace(straight(3000))
    wear = np.convolve(
        np.random.default_rng(4).normal(0, 0.004, len(points)), np.hanning(12), "same")
    survey = write_survey(noisy(points + normals(points) * wear[:, None], 0.002))
    assert len(fit(survey)) == 1
    assert len(fit(survey, "--tolerance", 0.002)) > 5


def test_stated_accuracy_weighs_the_points():
    points = trace(straight(1000))
    sigma = np.where(np.arange(len(points)) % 2, 0.05, 0.002)
    shifted = noisy(points, 0.002) + normals(points) * (sigma - 0.002)[:, None]
    fit(write_survey(shifted, accuracy=sigma))
    assert abs(column(rows("fit.gpkg", "slews"), "slew")[::2].mean()) < 0.002


@pytest.mark.parametrize("shape", ["clothoid", "bloss", "sine"])
def test_the_shape_is_chosen_from_the_data(shape):
    layout = (straight(300) + curve(500, 200, 200) + straight(300) + curve(-600, 180, 200)) * 2
    elements = fit(write_survey(noisy(trace(layout + straight(300), 1, shape=shape), 0.001)),
                   "--shape", "auto")
    assert {element["shape"] for element in of_type(elements, "transition")} == {shape}


def test_groups_do_not_depend_on_the_thread_count():
    tracks = [noisy(trace(SIMPLE, azimuth=20 * i), seed=i) for i in range(4)]
    survey = write_survey(np.vstack(tracks), line=np.repeat(list("abcd"), len(tracks[0])))
    for threads in "14":
        run("fit", survey, f"{threads}.gpkg", "--group-by", "line",
            env={**os.environ, "OMP_NUM_THREADS": threads})
    assert rows("1.gpkg", "elements") == rows("4.gpkg", "elements")
    assert [row["track"] for row in rows("1.gpkg", "axis")] == list("abcd")


@pytest.mark.parametrize("wear", [0, 0.003])
def test_standard_errors_cover_the_truth(wear):
    layout = straight(400) + (curve(900, 120, 300) + straight(400) + curve(-700, 100, 350)
                              + straight(400)) * 40
    points = trace(layout)
    smooth = np.convolve(
        np.random.default_rng(2).normal(0, wear, len(points)), np.hanning(12), "same")
    elements = fit(write_survey(noisy(points + normals(points) * smooth[:, None], 0.008)))
    truth = np.array(layout, dtype=float)
    assert len(elements) == len(truth)
    starts = np.cumsum(truth[:, 0]) - truth[:, 0]
    for field, error, values, chosen in (("radius_start", "radius_se", truth[:,
                                                                             1], slice(2, None, 4)),
                                         ("length", "length_se", truth[:, 0], slice(1, None, 2)),
                                         ("station", "station_se", starts, slice(1, None))):
        misses = (column(elements, field) - values) / column(elements, error)
        assert 0.9 <= np.mean(np.abs(misses[chosen]) < 2) <= 0.99, field


def test_the_sample_line_is_recovered():
    summary = run("fit", SURVEY, "out.gpkg")
    assert (summary["straights"], summary["arcs"], summary["transitions"]) == (7, 8, 12)


def test_what_is_no_track_gets_a_message():
    assert "too few points" in refusal("fit", write_survey(trace(straight(10))), "out.gpkg")
    cloud = ORIGIN + np.random.default_rng(1).uniform(0, 500, (2000, 2))
    assert "do not follow a track" in refusal("fit", write_survey(cloud), "out.gpkg")


@needs_shared
def test_a_real_run_has_its_independently_fitted_elements():
    elements = fit(DATA / "gnss/log_28876.csv", "--output-crs", "EPSG:31370")

    def at(easting):
        return [element for element in elements if element["easting"] > easting][-1]

    assert abs(at(161630)["radius_start"]) == pytest.approx(2008, rel=0.02)
    assert at(160780)["type"] == "straight"
    assert abs(at(158650)["radius_start"]) == pytest.approx(2879, rel=0.02)


@needs_shared
@pytest.mark.parametrize("log", ["28554", "32870", "28586"])
def test_poor_runs_name_their_bad_stretches(log):
    summary = run("fit", DATA / f"gnss/log_{log}.csv", "out.gpkg")
    assert summary["length"] > 750 and summary["rms_slew"] < 0.1
    assert "not_fitted" in [stretch["kind"] for stretch in summary["stretches"]]


@needs_shared
def test_an_element_that_misses_its_points_is_weak():
    summary = run("fit", DATA / "gnss/log_28586.csv", "out.gpkg")
    poor = [stretch for stretch in summary["stretches"] if stretch["kind"] == "poor_fit"]
    marked = [row for row in rows("out.gpkg", "elements") if "poor_fit" in (row["doubt"] or "")]
    assert marked and all(row["support"] == "weak" for row in marked)
    for row in marked:
        assert any(stretch["from"] < row["station"] + row["length"]
                   and stretch["to"] > row["station"] for stretch in poor)
