import numpy as np
import pytest

from support import (assert_layout, curve, fit, noisy, normals, positions, refusal, rows,
                     run, straight, trace, write, write_layout, write_survey)

REVERSE = straight(300) + [(100, 0, 600), (200, 600, 600), (200, 600, -600), (200, -600, -600),
                           (100, -600, 0)] + straight(300)
AXIS = trace(REVERSE)
ROLL = np.interp(
    np.arange(len(AXIS)) * 5, [300, 400, 600, 800, 1000, 1100], [0, 120, 120, -120, -120, 0])


def prepared(survey, *options):
    run("prepare", survey, "out.gpkg", *options)
    return rows("out.gpkg")


@pytest.mark.parametrize("layout, spacing", [
    (straight(600) + [(94, 30, 30)] + straight(600), 5),  # a hairpin
    (straight(600) + curve(150, 40, 690) + straight(600), 4),  # a loop that crosses itself
    (REVERSE, 0.25), (REVERSE, 50), (straight(40), 5)])
@pytest.mark.parametrize("seed", range(3))
def test_shuffled_points_are_ordered(layout, spacing, seed):
    points = noisy(trace(layout, spacing), 0.01, seed)
    if len(points) > 200:
        points = np.delete(points, slice(40, 70), axis=0)
    ordered = positions(prepared(write_survey(np.random.default_rng(seed).permutation(points))))
    assert min(abs(ordered - points).max(), abs(ordered[::-1] - points).max()) < 1e-4


def test_runs_over_one_track_are_numbered_and_fitted_together():
    points = trace(REVERSE, 1)
    survey = write_survey(
        noisy(np.vstack([points[:900:5], points[898:500:-5], points[502::5]]), 0.003))
    assert sorted({row["run"] for row in prepared(survey)}) == [1, 2, 3]
    assert_layout(fit(survey), REVERSE, length=5)


def test_runs_over_two_tracks_stay_apart():
    back = (AXIS + 4 * normals(AXIS))[::-1]
    summary = run("fit", write_survey(noisy(np.vstack([AXIS, back[3:]]))), "out.gpkg")
    assert summary["alignments"] == 2 and summary["rms_slew"] < 0.01


def test_reverse_turns_the_chainage_round():
    backwards = [(length, -end, -start) for length, start, end in REVERSE[::-1]]
    assert_layout(fit(write_survey(noisy(AXIS, 0.001)), "--reverse"), backwards)


def test_stops_duplicates_and_poor_fixes_are_marked():
    points = noisy(np.vstack([AXIS[:100], np.repeat(AXIS[100:101], 50, axis=0), AXIS[101:]]))
    points[11] = points[10]
    table = prepared(
        write_survey(points, fix=["float" if i == 20 else "fixed" for i in range(len(points))]))
    assert (table[11]["remark"], table[20]["status"], table[120]["remark"]) == ("duplicate",
                                                                                "poor_fix", "stop")


@pytest.mark.parametrize("options", [["--rails"], ["--offsets", "L=0.75,R=-0.75"]])
def test_two_sides_make_the_axis(options):
    dense = trace(REVERSE, 1)
    left, right = (dense + 0.75 * normals(dense))[::5], (dense - 0.75 * normals(dense))[2::5][::-1]
    survey = write_survey(np.vstack([left, right]), side=["L"] * len(left) + ["R"] * len(right))
    centred = positions(prepared(survey, "--group-by", "side", *options))
    expected = dense[np.isin(np.arange(len(dense)) % 5, (0, 2))]
    assert abs(((centred - expected) * normals(expected)).sum(axis=1)).max() < 0.001
    assert "check the values" in refusal("prepare", survey, "bad.gpkg", "--group-by", "side",
                                         "--offsets", "L=-0.75,R=0.75")


def leaning(height):
    sine = ROLL / 1500
    return AXIS + normals(AXIS) * (np.sign(sine) * 0.75 *
                                   (1 - np.sqrt(1 - sine**2)) + sine * height)[:, None]


@pytest.mark.parametrize("cant", [ROLL, -ROLL, abs(ROLL)])
def test_lean_is_corrected_from_measured_cant(cant):
    table = prepared(write_survey(leaning(2.5), cant=cant), "--antenna-height", 2.5)
    assert positions(table) == pytest.approx(AXIS, abs=0.002)


@pytest.mark.parametrize("way", [1, -1])
def test_lean_is_corrected_from_design_cant(way):
    header, *elements = open(write_layout(REVERSE)).read().splitlines()
    design = write(
        "design.csv", "\n".join([f"cant_start,cant_end,{header}"] + [
            f"{120 * bool(start)},{120 * bool(end)},{row}"
            for row, (_, start, end) in zip(elements, REVERSE)]))
    table = prepared(write_survey(leaning(2.5)[::way]), "--antenna-height", 2.5, "--alignment",
                     design)
    assert positions(table) == pytest.approx(AXIS[::way], abs=0.002)


@pytest.mark.parametrize("odometer", [True, False])
def test_a_tunnel_is_filled_by_dead_reckoning(odometer):
    dense = trace(REVERSE, 0.05) + [65000, 0]
    points = dense[::100].copy()
    true_azimuth = np.degrees(np.arctan2(*np.gradient(dense, axis=0)[::100].T)) + 0.81
    lost = points.copy()
    lost[70:190] = np.nan
    steps = np.full(len(points), 5 * 1.001)
    table = prepared(
        write_survey(lost, heading=true_azimuth, distance=np.cumsum(steps) if odometer else steps))
    assert positions(table) == pytest.approx(points, abs=0.02)
    gap, = rows("out.gpkg", "gaps")
    assert (gap["kind"], gap["points"]) == ("reckoned", 120)
    assert gap["misclosure"] == pytest.approx(0.6, abs=0.05)
