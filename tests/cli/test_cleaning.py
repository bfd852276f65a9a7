"""Which points are used, and what is said of the rest."""
import numpy as np
import pytest
from osgeo import ogr

from support import (DATA, column, curve, needs_shared, noisy, normals, positions, rows, run,
                     straight, trace, write_survey)

JOB = straight(150) + curve(600, 60, 150) + straight(150)
LINE = straight(500) + curve(900, 90, 300) + straight(600) + curve(-700, 80, 250) + straight(500)
SEEDS = range(4)


def random_layout(rng, curves):
    layout = straight(rng.integers(60, 300))
    for _ in range(curves):
        radius = rng.choice([-1, 1]) * rng.integers(300, 1500)
        layout += curve(radius, rng.integers(40, 100), rng.integers(60, 300))
        layout += straight(rng.integers(60, 500))
    return layout


def walked(layout, rng, odd=0):
    """Every 10 m in and near curves, every 50 m on straights, and `odd` points anywhere."""
    axis = trace(layout, 1)
    bent = np.concatenate([[bool(start or end)] * length for length, start, end in layout] + [[0]])
    stations = np.arange(len(axis))
    taken = stations % np.where(np.convolve(bent, np.ones(41), "same") > 0, 10, 50) == 0
    taken[[-1, *rng.integers(0, len(axis), odd)]] = True
    return axis[taken] + rng.normal(0, 0.004, (taken.sum(), 2))


def traced(layout, rng):
    axis, stations = trace(layout, 1), [0]
    bent = np.concatenate([[bool(start or end)] * length for length, start, end in layout])
    while stations[-1] < len(bent):
        ahead = bent[stations[-1]:stations[-1] + 150].any()
        stations.append(stations[-1] + int((20 if ahead else 140) * rng.uniform(0.6, 1.4)))
    return axis[stations[:-1] + [-1]] + rng.normal(0, 0.15, (len(stations), 2))


def fitted(points, *options, **columns):
    summary = run("fit", write_survey(points, **columns), "out.gpkg", *options)
    statuses = np.array([row["status"] for row in rows("out.gpkg", "slews")])
    return summary, statuses, rows("out.gpkg", "stretches")


def prepared(points):
    run("prepare", write_survey(points), "out.gpkg")
    return np.array([row["status"] for row in rows("out.gpkg")]), rows("out.gpkg", "gaps")


def of_kind(stretches, kind):
    return [row for row in stretches if row["kind"] == kind]


def length_of(layout):
    return sum(length for length, _, _ in layout)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("curves", [1, 6])
def test_a_walked_survey_is_kept_whole_and_has_no_gaps(curves, seed):
    rng = np.random.default_rng(seed)
    layout = random_layout(rng, curves)
    points = walked(layout, rng, odd=2 * curves)
    summary, statuses, stretches = fitted(points)
    assert set(statuses) == {"used"} and summary["alignments"] == 1
    assert summary["length"] == pytest.approx(length_of(layout), abs=0.1)
    assert not of_kind(stretches, "bridged_gap") and not prepared(points)[1]


@pytest.mark.parametrize("seed", SEEDS)
def test_traced_vertices_are_all_used(seed):
    rng = np.random.default_rng(seed)
    layout = random_layout(rng, 5)
    summary, statuses, _ = fitted(traced(layout, rng))
    assert set(statuses) == {"used"} and summary["alignments"] == 1
    assert summary["length"] == pytest.approx(length_of(layout), abs=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_woods_are_kept_and_a_small_blunder_in_the_open_is_not(seed):
    rng = np.random.default_rng(seed)
    points = trace(LINE, 1)
    sigma = np.where((np.arange(len(points)) // 300) % 3 == 1, 0.03, 0.005)
    points[750] += 0.06 * normals(points)[750]
    points += sigma[:, None] * rng.standard_t(4, points.shape) / np.sqrt(2)
    summary, statuses, _ = fitted(points)
    assert np.mean(statuses[sigma > 0.01] != "used") < 0.01 and statuses[750] == "outlier"
    assert summary["alignments"] == 1
    assert np.mean(prepared(points)[0] != "used") < 0.003


def test_a_hole_is_a_gap_by_the_spacing_around_it():
    axis = noisy(trace(straight(3000), 1))
    points = np.vstack([axis[:400], axis[500:1000], axis[1000::100]])
    for table in (prepared(points)[1], fitted(points)[2]):
        assert column(table, "station", "length").tolist() == [pytest.approx([399, 101], abs=0.1)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("size", [0.5, 30])
def test_a_blunder_in_a_walked_job_goes_alone(size, seed):
    rng = np.random.default_rng(seed)
    points = walked(JOB, rng)
    wrong = [1, 2, len(points) // 2, len(points) - 3][seed]
    points[wrong] += size * normals(points)[wrong]
    summary, statuses, stretches = fitted(points)
    assert np.flatnonzero(statuses != "used").tolist() == [wrong]
    assert summary["rms_slew"] < 0.01 and not of_kind(stretches, "not_fitted")


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize("size", [0.5, 10, 30, 1000])
def test_a_blunder_at_an_end_is_warned_of(size, end):
    points = walked(JOB, np.random.default_rng(1))
    points[end] += size * normals(points)[end]
    summary, statuses, stretches = fitted(points)
    assert summary["warnings"] and {"not_fitted", "unsure_gap"} & {s["kind"] for s in stretches}
    assert sum(statuses != "used") <= 1


@pytest.mark.parametrize("count", [5, 6, 9, 13, 30])
@pytest.mark.parametrize("radius", [0, 400])
def test_a_tiny_job_is_fitted(radius, count):
    summary, statuses, stretches = fitted(
        noisy(trace([(20 * (count - 1), radius, radius)], 20), 0.003))
    assert set(statuses) == {"used"} and not stretches and summary["rms_slew"] < 0.01


def test_a_tiny_job_that_the_line_misses_is_warned_of():
    points = noisy(trace(straight(100), 25))
    points[2] += 0.5 * normals(points)[2]
    assert fitted(points)[0]["warnings"]


@pytest.mark.parametrize("count", [1, 2, 25])
def test_poor_fixes_beyond_an_end_are_a_stretch(count):
    points = noisy(trace(straight(400) + curve(300, 50, 200, 0)))
    fixes = ["fixed"] * (len(points) - count) + ["float"] * count
    summary, _, (stretch, ) = fitted(points, fix=fixes)
    assert (stretch["kind"], stretch["rejected"]) == ("not_fitted", count)
    assert "stops" in summary["warnings"][0]
    dataset = ogr.Open("out.gpkg")
    feature = dataset.GetLayer("stretches").GetNextFeature()
    assert np.array(feature.geometry().GetPoints())[1:, :2] == pytest.approx(points[-count:],
                                                                             abs=1e-4)


@pytest.mark.parametrize("place", [0, 1, 300, -1])
def test_a_lone_spike_among_close_points_is_no_stretch(place):
    points = noisy(trace(JOB, 0.5))
    points[place] += 5 * normals(points)[place]
    summary, statuses, stretches = fitted(points)
    assert statuses[place] == "outlier" and not stretches and not summary["warnings"]


def test_a_few_points_between_long_gaps_are_counted():
    points = noisy(trace(LINE))
    summary, statuses, stretches = fitted(np.vstack([points[:80], points[230:233], points[-80:]]))
    assert "used" not in statuses[80:83] and summary["alignments"] == 2
    assert [row["rejected"] for row in of_kind(stretches, "not_fitted")] == [3]


def test_a_sparse_part_after_a_long_gap_is_fitted():
    points = noisy(trace(LINE, 20))
    summary, statuses, _ = fitted(np.vstack([points[:20], points[-7:]]))
    assert set(statuses) == {"used"} and summary["alignments"] == 2


@pytest.mark.parametrize("lost, warned", [(4, False), (30, True)])
def test_a_long_run_of_rejected_points_is_warned_of(lost, warned):
    points = noisy(trace(straight(1000)))
    fixes = ["float" if 80 <= i < 80 + lost else "fixed" for i in range(len(points))]
    summary, _, (stretch, ) = fitted(points, fix=fixes)
    assert (stretch["kind"], stretch["rejected"]) == ("bridged_gap", lost)
    assert bool(summary["warnings"]) == warned


def test_a_track_that_fails_is_a_stretch():
    good, short = noisy(trace(JOB)), trace(straight(20), 10) + 50
    _, _, (stretch, ) = fitted(np.vstack([good, short]), "--group-by", "line",
                               line=["a"] * len(good) + ["b"] * 3)
    assert (stretch["kind"], stretch["track"], stretch["rejected"]) == ("not_fitted", "b", 3)
    assert stretch["length"] == pytest.approx(20, abs=0.01)


def wandering(layout, seed):
    points = trace(layout, 2)
    wander = np.convolve(np.random.default_rng(seed).normal(size=len(points)), np.hanning(40),
                         "same")
    return noisy(points + normals(points) * (0.045 * wander / wander.std())[:, None], 0.003, seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("bend", [[(30, 60, 60)], [(20, 60, 60), (10, 0, 0), (20, -60, -60)]])
def test_a_short_tight_curve_under_wander_is_track(bend, seed):
    layout = straight(700) + bend + straight(700)
    summary, statuses, _ = fitted(wandering(layout, seed))
    assert "unused" not in statuses and np.mean(statuses == "used") > 0.99
    assert summary["length"] == pytest.approx(length_of(layout), abs=0.5)


def test_a_receiver_that_strays_after_an_outage_is_set_aside_and_said():
    points = wandering(straight(2000), 1)
    swerve = np.interp(np.arange(len(points)), [500, 510, 530, 540], [0, np.pi, np.pi, 2 * np.pi])
    points += normals(trace(straight(2000), 2)) * (2 - 2 * np.cos(swerve))[:, None]
    fixes = ["float" if 485 <= i < 500 else "fixed" for i in range(len(points))]
    summary, statuses, stretches = fitted(points, fix=fixes)
    assert "used" not in statuses[503:537] and of_kind(stretches, "unsure_gap")
    assert any("points are not used" in warning for warning in summary["warnings"])


@pytest.mark.parametrize("swing", [0, 1.5])
def test_noisy_points_are_set_aside_only_if_they_zigzag(swing):
    points = noisy(trace(straight(2000), 2), 0.002)
    points[450:550] = noisy(points[450:550], 0.02)
    points[470:530] += normals(points)[0] * swing * np.sin(np.arange(60) * np.pi / 10)[:, None]
    statuses, gaps = prepared(points)
    assert ("used" not in statuses[470:530]) == bool(gaps) == bool(swing)
    assert set(statuses[:350]) | set(statuses[650:]) == {"used"}


def test_curvature_is_not_overstated_where_points_thin_out():
    axis = trace([(1500, 800, 800)], 1)
    run("curvature", write_survey(np.vstack([axis[:500], axis[500::50]])), "out.gpkg", "--chord",
        10)
    assert column(rows("out.gpkg")[-18:-1], "radius") == pytest.approx(800, rel=0.01)


@needs_shared
@pytest.mark.parametrize("log", ["28554", "28586", "28876", "32870"])
def test_no_point_of_a_real_log_is_lost_in_silence(log):
    run("fit", DATA / f"gnss/log_{log}.csv", "out.gpkg")
    slews = rows("out.gpkg", "slews")
    dataset = ogr.Open("out.gpkg")
    lines = [feature.geometry().Clone() for layer in ("axis", "stretches")
             for feature in dataset.GetLayer(layer)]
    for east, north in positions(slews):
        point = ogr.CreateGeometryFromWkt(f"POINT ({east} {north})")
        assert min(line.Distance(point) for line in lines) < 100
    assert max(abs(row["slew"]) for row in slews if row["status"] == "used") < 0.5


@pytest.mark.parametrize("copies", [2, 3])
def test_repeated_rows_do_not_make_the_error_look_small(copies):
    points = noisy(trace(straight(400) + curve(800, 100, 300) + straight(400)), 0.008)
    summary = run("fit", write_survey(np.repeat(points, copies, axis=0)), "out.gpkg")
    assert summary["rejected"] == 0 and summary["white_error"] == pytest.approx(0.008, rel=0.2)
