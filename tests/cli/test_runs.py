"""Several runs, in one file or several."""
import os
from pathlib import Path

import numpy as np
import pytest
from osgeo import osr
from support import (DATA, assert_layout, column, curve, fit, needs_shared, noisy, normals,
                     positions, refusal, rows, run, straight, trace, write, write_layout,
                     write_lines, write_survey)

LAYOUT = (straight(400) + curve(600, 80, 250) + straight(300) + curve(-900, 60, 200)
          + straight(400))
STEP = 0.1
AXIS = trace(LAYOUT, STEP)
END = (len(AXIS) - 1) * STEP
SEEDS = range(int(os.environ.get("TRACKAXIS_SEEDS", 3)))


def along(stations, offset=0.0, axis=AXIS):
    """Points at stations, set off to the left."""
    index = np.round(np.asarray(stations) / STEP).astype(int)
    return axis[index] + normals(axis)[index] * np.reshape(offset, (-1, 1))


def drive(start, end, offset=0.0, spacing=2.0, sigma=0.004, seed=1, axis=AXIS, drift=0.0):
    rng = np.random.default_rng([seed, round(start), round(end), round(1000 * abs(offset))])
    stations = np.arange(start, end, np.copysign(spacing, end - start))
    waves = sum(np.sin(stations / rng.uniform(40, 200) + rng.uniform(0, 7)) for _ in range(3))
    return noisy(along(stations, offset + drift * waves / 1.5**0.5, axis), sigma, rng)


def fitted(*drives):
    summary = run("fit", write_survey(np.vstack(drives)), "out.gpkg")
    return summary, rows("out.gpkg", "runs")


def aside(path="out.gpkg", axis=AXIS, track=None):
    """How far the alignment lies to the left of an axis, every 10 m."""
    run("stakeout", path, "stakes.gpkg", "--step", 10, *(["--track", track] if track else []))
    stakes = positions(rows("stakes.gpkg"))
    coarse = axis[::5]
    nearest = [np.argmin(np.hypot(*(coarse - stake).T)) for stake in stakes]
    return ((stakes - coarse[nearest]) * normals(coarse)[nearest]).sum(axis=1)


def bending():
    """The range of `aside` that no shift of the whole line explains."""
    error = aside()
    sideways = normals(positions(rows("stakes.gpkg")))
    shifts = np.column_stack([np.ones(len(error)), sideways])
    return np.ptp(error - shifts @ np.linalg.lstsq(shifts, error, rcond=None)[0])


def test_runs_a_metre_apart_give_their_middle_and_their_offsets():
    there, back = drive(0, END, 0.5), drive(END, 0, -0.5, spacing=3)
    summary, runs = fitted(there, back)
    assert_layout(rows("out.gpkg"), LAYOUT)
    assert abs(aside()).max() < 0.005
    assert column(runs, "offset") == pytest.approx([0.5, -0.5], abs=0.002)
    assert [row["direction"] for row in runs] == ["forward", "backward"]
    assert column(runs, "row_from", "row_to").ravel() == pytest.approx(
        [2, len(there) + 1, len(there) + 2, len(there) + len(back) + 1], abs=1)
    assert column(summary["runs"], "offset") == pytest.approx(column(runs, "offset"))
    assert any("up to 1.0" in line and "two rails" in line for line in summary["warnings"])

    slews = rows("out.gpkg", "slews")
    assert np.sort(positions(slews), axis=0) == pytest.approx(
        np.sort(np.vstack([there, back]), axis=0), abs=1e-4)
    assert column(slews, "slew") == pytest.approx(column(slews, "run") - 1.5, abs=0.02)


def test_reverse_turns_offsets_and_directions():
    run("fit", write_survey(np.vstack([drive(0, END, 0.05), drive(END, 0, -0.05)])), "out.gpkg",
        "--reverse")
    runs = rows("out.gpkg", "runs")
    assert column(runs, "offset") == pytest.approx([-0.05, 0.05], abs=0.002)
    assert [row["direction"] for row in runs] == ["backward", "forward"]


def spoil(points, rng):
    """With a stop, spikes and lost fixes."""
    stop, gap = rng.integers(20, len(points) - 40, 2)
    points = np.delete(points, slice(gap, gap + rng.integers(3, 15)), axis=0)
    points = np.insert(points, stop, noisy(points[[stop] * 60], 0.004, rng), axis=0)
    spikes = rng.choice(len(points), len(points) // 60, replace=False)
    points[spikes] += rng.normal(0, 1, (len(spikes), 2)) * rng.choice([0.5, 30], (len(spikes), 1))
    return points


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("rough", [False, True])
def test_any_runs_over_one_track_give_that_track(seed, rough):
    rng = np.random.default_rng(seed)
    spans = [(0, rng.uniform(900, END)), (rng.uniform(0, 600), END)]
    spans += [(start, rng.uniform(start + 500, END)) for start in rng.uniform(0, 1000, seed % 4)]
    spans = [span[::rng.choice([1, -1])] for span in rng.permutation(spans)]
    for i in range(1, len(spans)):
        # One that begins ahead of the last, going the same way, would be the same run.
        (start, end), (first, last) = spans[i - 1], spans[i]
        if (end - start) * (last - first) > 0 and (first - end) / np.sign(end - start) > -50:
            spans[i] = spans[i][::-1]
    offsets = rng.uniform(-0.7, 0.7, len(spans))
    drives = [drive(*span, offset, rng.choice([0.5, 2, 5]), rng.uniform(0.003, 0.015), seed)
              for span, offset in zip(spans, offsets)]
    summary, runs = fitted(*[spoil(points, rng) if rough else points for points in drives])
    assert (summary["alignments"], len(runs)) == (1, len(spans))
    error = aside()
    assert bending() < 0.02 and offsets.min() < error.mean() < offsets.max()
    way = 1 if (runs[0]["direction"] == "forward") == (spans[0][1] > spans[0][0]) else -1
    assert way * column(runs, "offset") + error.mean() == pytest.approx(offsets, abs=0.01)
    assert len(rows("out.gpkg")) <= len(LAYOUT) + 1
    assert summary["rejected"] < (0.06 if rough else 0.01) * summary["points"]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drifting_run_counts_less(seed):
    _, runs = fitted(drive(0, END, 0.1, seed=seed), drive(END, 0, 0, drift=0.1, seed=seed),
                     drive(1, END, -0.1, seed=seed))
    assert bending() < 0.02
    assert runs[1]["drift"] > 0.04 > 2 * max(runs[0]["drift"], runs[2]["drift"])


def test_a_run_shifted_on_the_map_does_not_bend_the_curve_that_it_covers():
    summary, _ = fitted(drive(0, END) + [0.5, 0.4], drive(1000, 300) - [0.5, 0.4])
    assert_layout(rows("out.gpkg"), LAYOUT, radius=0.001)
    assert abs(aside()).max() < 0.03 and "m apart" in summary["warnings"][0]


def test_a_noisy_run_counts_less():
    summary, runs = fitted(drive(0, END, 1, sigma=0.15), drive(END, 0, spacing=10, sigma=0.002))
    assert abs(aside()).max() < 0.01
    assert column(runs, "offset") == pytest.approx([1, 0], abs=0.02)
    assert summary["rejected"] < 0.02 * summary["points"]


def test_a_few_metres_of_another_run_do_not_move_the_line():
    run("fit", write_survey(drive(0, END)), write_survey(drive(100, 130, 1), "b.csv"), "out.gpkg")
    assert abs(aside()).max() < 0.1 and bending() < 0.005


@pytest.mark.parametrize("gap", [0, 40, 300])
def test_a_jump_in_one_run_does_not_break_or_bend_the_line(gap):
    jumping = np.vstack([drive(END, 900), drive(900 - gap, 0, 0.6)])
    summary, _ = fitted(drive(0, END), jumping)
    assert summary["alignments"] == 1 and np.ptp(aside()) < 0.01


def test_one_run_fills_the_gap_of_another():
    holed = np.vstack([drive(0, 350, 0.4), drive(900, END, 0.4)])
    summary, _ = fitted(holed, drive(1300, 100, -0.4))
    assert not summary["stretches"] and abs(aside()).max() < 0.03 and bending() < 0.005


@pytest.mark.parametrize("distance", [3, -4.5, 12])
def test_neighbouring_tracks_stay_apart(distance):
    summary, runs = fitted(drive(0, END, 0.1), drive(END, 0, distance + 0.2),
                           drive(1, END, -0.1), drive(1500, 200, distance - 0.2))
    assert [(row["track"], row["run"]) for row in runs] == [("1", 1), ("1", 3), ("2", 2), ("2", 4)]
    assert summary["alignments"] == 2 and abs(aside(track="1")).max() < 0.01
    assert aside(track="2") == pytest.approx(distance, abs=0.01)


@pytest.mark.parametrize("distance, tracks, doubt", [(2, 1, "two tracks"), (2.5, 2, "under 3 m")])
def test_a_doubtful_distance_is_said(distance, tracks, doubt):
    summary, _ = fitted(drive(0, END), drive(END, 0, distance))
    assert summary["alignments"] == tracks and doubt in summary["warnings"][0]


def test_a_crossover_leaves_both_tracks_whole():
    main = trace(straight(1400), STEP)
    crossing = trace(straight(600) + [(47.4, 500, 500), (47.4, -500, -500)] + straight(500), STEP)
    _, runs = fitted(drive(0, 1400, axis=main), drive(1390, 0, 4.5, axis=main),
                     drive(0, 1190, axis=crossing))
    assert [(row["track"], row["run"]) for row in runs] == [
        ("1", 1), ("1", 3), ("2", 2), ("2", 3), ("3", 3)]
    assert abs(aside(axis=main, track="1")).max() < 0.005
    assert aside(axis=main, track="2") == pytest.approx(4.5, abs=0.01)


def test_the_result_does_not_depend_on_the_threads():
    survey = write_survey(np.vstack([drive(0, END, 0.3), drive(END, 0, 4), drive(1, END, -0.3)]))
    results = []
    for threads in "1", "3":
        run("fit", survey, "out.gpkg", env={**os.environ, "OMP_NUM_THREADS": threads})
        results.append([rows("out.gpkg", layer) for layer in ("elements", "runs")])
    assert results[0] == results[1]


@pytest.mark.parametrize("radius, backwards", [(300, False), (1200, True), (-2500, False)])
def test_runs_part_at_a_turnout(radius, backwards):
    main = trace(straight(1400), STEP)
    turn = (4.5 * abs(radius))**0.5
    branch = trace(straight(600) + [(turn, radius, radius), (turn, -radius, -radius)]
                   + straight(400), STEP)
    ends = (0, 1000 + 2 * int(turn))[::-1 if backwards else 1]
    summary, runs = fitted(drive(0, 1400, 0.3, axis=main), drive(*ends, -0.3, axis=branch))
    assert [(row["track"], row["run"]) for row in runs] == [("1", 1), ("1", 2), ("2", 2)]
    assert 520 < runs[1]["station_to"] < 600
    assert abs(aside(axis=main, track="1")).max() < 0.02
    assert np.ptp(aside(axis=branch, track="2")) < 0.02 and summary["rejected"] < 5


def test_a_run_that_ends_in_a_turnout_does_not_bend_the_track():
    main, branch = trace(straight(1000), STEP), trace(straight(700) + [(41, 500, 500)], STEP)
    fitted(drive(0, 1000, axis=main), drive(0, 740, axis=branch))
    assert abs(aside(axis=main, track="1")).max() < 0.005


@pytest.mark.parametrize("layout", [
    straight(400) + [(63, 20, 20)] + straight(400),  # a hairpin
    straight(400) + curve(150, 40, 690) + straight(400),  # a loop that crosses itself
    straight(100) + [(1200, 200, 200), (1200, 180, 180)],  # a spiral
    straight(300) + [(30, -30, -30), (154, 30, 30), (30, -30, -30)] + straight(300)])  # a balloon
def test_a_winding_line_is_one_run_and_twice_over_it_is_two(layout):
    axis = trace(layout, STEP)
    end = (len(axis) - 1) * STEP
    once = drive(0, end, 0.2, axis=axis)
    once[[30, 150, -70]] += 15
    assert not fitted(once)[1]
    summary, runs = fitted(once, drive(end, 0, -0.2, spacing=1.5, axis=axis))
    assert summary["alignments"] == 1 and summary["rejected"] < 15
    assert column(runs, "offset") == pytest.approx([0.2, -0.2], abs=0.01)


def walked_stations(rng):
    grid = np.arange(0, END, 10.0)
    bent = ((grid > 370) & (grid < 840)) | ((grid > 1080) & (grid < 1460))
    return np.clip(grid[bent | (grid % 50 == 0)] + rng.normal(0, 0.5), 0, END)


def traced_stations(rng):
    stations = [0.0]
    while stations[-1] < END:
        bent = 250 < stations[-1] < 810 or 1000 < stations[-1] < 1430
        stations.append(stations[-1] + (rng.uniform(10, 30) if bent else rng.uniform(60, 200)))
    return np.array(stations[:-1])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("stations, sigma", [(walked_stations, 0.003), (traced_stations, 0.15)])
@pytest.mark.parametrize("odd", [0, 1, 6, None], ids=["in order", "one odd", "six odd", "shuffled"])
def test_uneven_points_come_out_in_order(seed, stations, sigma, odd):
    rng = np.random.default_rng(seed)
    points = noisy(along(stations(rng)), sigma, seed)
    late = (rng.permutation(len(points)) if odd is None
            else np.sort(rng.choice(len(points) - 2, odd, replace=False)))
    run("prepare", write_survey(np.vstack([np.delete(points, late, axis=0), points[late]])),
        "out.gpkg")
    table = rows("out.gpkg")
    assert {row["run"] for row in table} == {1}
    ordered = positions(table)
    assert min(abs(ordered - points).max(), abs(ordered[::-1] - points).max()) < 1e-4


def test_a_walk_there_and_back_is_two_runs():
    rng = np.random.default_rng(1)
    _, runs = fitted(noisy(along(walked_stations(rng), 0.02), 0.002),
                     noisy(along(walked_stations(rng)[-2:0:-1] + 4, -0.02), 0.002, 2))
    assert column(runs, "offset") == pytest.approx([0.02, -0.02], abs=0.003)


@pytest.mark.parametrize("count, stagger", [(2, 1.5), (3, 0.3), (5, 1.5)])
@pytest.mark.parametrize("spacing", [10, 50])
def test_walks_that_stop_near_the_same_marks_are_fitted(count, stagger, spacing):
    summary, runs = fitted(*[drive(i * stagger, END - 20, 0.02 * i, spacing) for i in range(count)])
    assert (len(runs), summary["alignments"]) == (count, 1) and summary["rejected"] < 2
    assert bending() < 0.01


def test_shuffled_runs_are_told_apart_by_their_times():
    points = np.vstack([drive(0, END, 0.5), drive(END, 0, -0.5)])
    order = np.random.default_rng(1).permutation(len(points))
    run("fit", write_survey(points[order], time=order), "out.gpkg")
    runs = rows("out.gpkg", "runs")
    assert column(runs, "offset") == pytest.approx([0.5, -0.5], abs=0.005)
    assert [row["direction"] for row in runs] == ["forward", "backward"]


def in_degrees(points, path):
    grid, globe = osr.SpatialReference(), osr.SpatialReference()
    for crs, code in (grid, 2177), (globe, 4326):
        crs.ImportFromEPSG(code)
        crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    moved = osr.CoordinateTransformation(grid, globe).TransformPoints(points)
    return write(path, "name;lat;lon\n" + "".join(
        f"P{i};{lat:.10f};{lon:.10f}\n" for i, (lon, lat, _) in enumerate(moved)))


def test_files_of_different_kinds_are_fitted_together():
    first, second = drive(0, 1200, 0.05), drive(END, 500, -0.05)
    summary = run("fit", write_survey(first, "a.csv", height=[100] * len(first)),
                  in_degrees(second, "b.txt"), "out.gpkg", "--crs", "EPSG:2177")
    assert not summary["warnings"]
    assert_layout(rows("out.gpkg"), LAYOUT)
    assert [(row["source"], row["row_from"], row["row_to"]) for row in rows("out.gpkg", "runs")
            ] == [("a.csv", 2, len(first) + 1), ("b.txt", 2, len(second) + 1)]
    assert {(row["run"], row["height"], row["name"] is None) for row in rows("out.gpkg", "slews")
            } == {(1, 100, True), (2, None, False)}


def test_files_that_follow_each_other_make_one_line():
    files = [write_survey(drive(*span), f"{i}.csv")
             for i, span in enumerate([(0, 700), (END, 1210), (702, 1180)])]
    run("fit", *files, "out.gpkg")
    assert_layout(rows("out.gpkg"), LAYOUT)


def test_tracks_of_one_name_are_joined_across_files():
    files = []
    for index, offset in enumerate([0.1, -0.1]):
        one, two = drive(0, END, offset), drive(0, END, 1.6 + offset)
        files.append(write_survey(np.vstack([one, two]), f"{index}.csv",
                                  rail=["R"] * len(one) + ["L"] * len(two)))
    run("fit", *files, "out.gpkg", "--group-by", "rail")
    assert [(row["track"], row["source"], round(row["offset"], 2))
            for row in rows("out.gpkg", "runs")] == [
        ("R", "0.csv", 0.1), ("R", "1.csv", -0.1), ("L", "0.csv", 0.1), ("L", "1.csv", -0.1)]


def test_faults_name_their_own_file():
    good = write_survey(drive(0, END), "a.csv")
    lines = Path(good).read_text().splitlines()
    write("b.csv", "\n".join([*lines[:40], "6500100.0,", *lines[40:]]))
    assert "b.csv: line 41" in refusal("fit", good, "b.csv", "out.gpkg")
    assert "given twice" in refusal("fit", good, good, "out.gpkg", status=2)
    assert "holds lines" in refusal("fit", good, write_lines(AXIS[::100]), "out.gpkg")
    summary = run("fit", good, write_survey(along([10, 20, 30]), "few.csv"), "out.gpkg")
    assert "few.csv: from line 2, 3 points are unused" in summary["warnings"][0]
    assert [(row["run"], row["points"]) for row in summary["runs"]][1] == (2, 0)
    assert summary["points"] == len(lines) + 2


@pytest.mark.parametrize("options", [[], ["--overwrite"]])
def test_a_forgotten_output_never_costs_a_survey(options):
    files = write_survey(drive(0, END), "a.csv"), write_survey(drive(END, 0), "b.csv")
    before = Path("b.csv").read_bytes()
    assert "The last path is the output" in refusal("fit", *files, *options)
    assert "inputs are never changed" in refusal("fit", *files, "b.csv", *options)
    assert Path("b.csv").read_bytes() == before


@pytest.mark.parametrize("output", ["out.csv", "out.shp", "out.gpkg", "out.xml", "out.dxf"])
@pytest.mark.parametrize("layers", [[], ["--layers", "key_points"], ["--layers", "slews"]])
def test_an_earlier_result_is_replaced(output, layers):
    survey = write_survey(drive(0, 900, spacing=10))
    layers = [] if output in ("out.xml", "out.dxf") else layers
    assert run("fit", survey, output, *layers) == run("fit", survey, output, *layers)


def test_prepare_and_quality_take_several_files():
    files = write_survey(drive(0, END, 0.5), "a.csv"), write_survey(drive(END, 0, -0.5), "b.csv")
    run("prepare", *files, "out.gpkg")
    assert {(row["run"], row["source"], round(row["shift"], 1)) for row in rows("out.gpkg")} == {
        (1, "a.csv", -0.5), (2, "b.csv", 0.5)}
    assert run("quality", *files, "out.gpkg")["availability"] == [1, 1]
    assert [row["receiver"] for row in rows("out.gpkg", "receivers")] == list(files)
    run("directions", *files, "out.gpkg")
    assert len(rows("out.gpkg")) == 3


def test_curvature_and_slews_take_runs_a_metre_apart():
    survey = write_survey(np.vstack([drive(0, END, 0.5), drive(END, 0, -0.5)]))
    run("curvature", survey, "out.gpkg", "--chord", 30)
    arc = [row["radius"] for row in rows("out.gpkg") if 520 < row["station"] < 690]
    assert len(arc) > 150 and arc == pytest.approx([600] * len(arc), rel=0.03)

    summary = run("slews", write_layout(LAYOUT), survey, "out.gpkg", "--crs", "EPSG:2177")
    slews = rows("out.gpkg")
    assert column(slews, "slew") == pytest.approx(column(slews, "run") - 1.5, abs=0.02)
    assert summary["rejected"] < 3 and "up to 1.0" in summary["warnings"][0]


def test_a_turned_antenna_is_centred_run_by_run():
    survey = write_survey(np.vstack([drive(0, END, 0.75), drive(END, 0, -0.75)]))
    run("prepare", survey, "centred.csv", "--offsets", 0.75)
    assert len(fit("centred.csv")) == len(LAYOUT)
    assert abs(aside("fit.gpkg")).max() < 0.01


def test_realign_moves_the_track_and_not_the_runs():
    survey = write_survey(np.vstack([drive(0, END, 0.5), drive(END, 0, 5), drive(1, END, -0.5)]))
    summary = run("realign", survey, "out.gpkg", "--speed", 60, "--max-slew", 0.05)
    assert summary["alignments"] == 2 and abs(summary["largest_slew"]) < 0.05
    assert {row["run"] for row in rows("out.gpkg", "slews") if row["status"] == "used"} == {1, 2, 3}
    assert "several tracks" in refusal("realign", survey, "other.gpkg", "--speed", 60, "--start",
                                       write_layout(LAYOUT), "--crs", "EPSG:2177")


def test_optimize_curve_takes_one_track():
    files = [write_survey(drive(0, 1050, offset), f"at{offset}.csv") for offset in (0.5, -0.5, 4)]
    assert run("optimize-curve", *files[:2], "out.gpkg")["radius"] == pytest.approx(600, abs=0.2)
    assert "2 tracks" in refusal("optimize-curve", *files, "other.gpkg")


@needs_shared
def test_real_logs_on_three_tracks():
    runs = run("fit", *sorted((DATA / "gnss").glob("*.csv")), "out.gpkg")["runs"]
    tracks = {row["run"]: row["track"][0] for row in runs if row["points"] > 100}
    assert tracks == {1: "1", 2: "1", 3: "2", 4: "3"}
    assert runs[1]["offset"] - runs[0]["offset"] == pytest.approx(1.4, abs=0.2)
    assert [abs(row["offset"]) < 0.03 for row in runs if row["run"] == 3] == [True]


def test_the_report_draws_the_slews_of_each_run_apart():
    survey = write_survey(np.vstack([drive(0, END, 0.1), drive(END, 0, -0.1)]))
    run("fit", survey, "out.gpkg", "--report", "out.html")
    page = Path("out.html").read_text()
    assert "run 1<" in page and "run 2<" in page
