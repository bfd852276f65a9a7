"""The papers' worked examples, as recomputed, and what a designer asks beyond them."""
import re

import numpy as np
import pytest

from support import (ORIGIN, assert_layout, column, curve, fit, noisy, of_type, positions, refusal,
                     rows, run, straight, trace, write, write_lines, write_survey)

CURVE = [(6512578.421969, 6015545.085786), (6512899.471578, 6017112.544605),
         (6514480.751597, 6017356.580467)]
REVERSE = [[(6499208.993804, 6002957.963614), (6499066.593034, 6003437.256865)],
           [(6499025.724208, 6004149.007175), (6498919.344404, 6004637.559462)]]
POLYLINE = ORIGIN + [(0, 0), (1500, 0), (2800, 700), (4500, 300), (5500, 1400)]


def design(algorithm, lines, *options):
    run(f"design-{algorithm}", write_lines(*lines), "out.gpkg", *options)
    assert positions(rows("out.gpkg", "key_points"))[[0, -1]] == pytest.approx(
        np.array([lines[0][0], lines[-1][-1]]), abs=1e-5)
    assert run("simulate", "out.gpkg", "points.gpkg")["warnings"] == []  # of open joints
    return rows("out.gpkg", "elements")


def passes(speed, *options):
    return run("check", "out.gpkg", "check.gpkg", "--speed", speed, *options)["verdict"] == "pass"


@pytest.mark.parametrize("radius, start, end, slope, half, middle", [
    (1700, (6512649.053, 6015889.925), (107.66222, 72.88067), 0.640415, 916.813, 341.289),
    (1600, (6512663.007, 6015958.055), (107.72136, 72.79566), 0.637056, 859.665, 323.361)])
def test_the_papers_curve_with_cubic_parabolas(radius, start, end, slope, half, middle):
    elements = design("curve", [CURVE], "--radius", radius, "--transition-lengths", 130, "--shape",
                      "cubic")
    assert positions(elements)[1] == pytest.approx(start, abs=0.002)
    marks = {row["label"]: row for row in rows("out.gpkg", "ordinates")}
    assert (marks["SC"]["x"], marks["SC"]["y"]) == pytest.approx(end, abs=2e-5)
    assert (marks["SC"]["slope"], marks["SC"]["rotation"]) == pytest.approx((slope, 0.7609444),
                                                                            abs=1e-6)
    assert (marks["MID"]["x"] - end[0], marks["MID"]["y"]) == pytest.approx((half, middle),
                                                                            abs=0.002)


def test_the_papers_curve_with_clothoids():
    elements = design("curve", [CURVE], "--radius", 1700, "--transition-lengths", "130,130")
    assert positions(elements)[[1, 4]].ravel() == pytest.approx(
        [6512649.063, 6015889.976, 6514132.821, 6017302.885], abs=0.002)
    assert elements[2]["length"] == pytest.approx(1936.603, abs=0.002)
    whole, = rows("out.gpkg", "curves")
    assert np.radians(whole["turning_angle"]) == pytest.approx(-1.2156488, abs=1e-7)
    assert positions([whole])[0] == pytest.approx((6512899.472, 6017112.545), abs=0.002)


def test_the_papers_reverse_curves():
    elements = design("reverse", REVERSE, "--radii", "500,600", "--transition-lengths", "90,160,70",
                      "--first-arc", 150, "--cant", "100,70")
    assert positions(elements)[[1, 6]].ravel() == pytest.approx(
        [6499053.981, 6003479.707, 6499033.739, 6004112.199], abs=0.002)
    assert (elements[4]["length"], elements[4]["radius_start"]) == pytest.approx((170.359, 600),
                                                                                 abs=0.002)
    passes(90)
    values = [
        row["value"] for row in rows("check.gpkg")
        if (row["quantity"], row["place"]) == ("unbalanced_acceleration", "arc")]
    assert values == pytest.approx([0.596, 0.584], abs=5e-4)


@pytest.mark.parametrize("side", [4.5, -4.5])
def test_parallel_tracks_get_the_textbook_arcs(side):
    tracks = [ORIGIN + [(0, 0), (0, 1000)], ORIGIN + [(side, 0), (side, 1000)]]
    elements = design("reverse", tracks, "--radii", "3000,3000", "--first-arc", 10)
    assert column(of_type(elements, "arc"),
                  "length") == pytest.approx(3000 * np.arccos(1 - 4.5 / 6000))
    elements = design("reverse", tracks, "--radii", "6000,6000", "--straight", 50, "--speed", 100)
    assert len(elements) == 9 and passes(100)


def test_a_designed_compound_curve_is_recovered_by_the_fit():
    elements = design("compound", [CURVE], "--radii", "1700,900,1400", "--transition-lengths",
                      "130,80,70,150", "--first-arc", "500,400")
    run("simulate", "out.gpkg", "survey.csv", "--error", 0.003, "--spacing", 2)
    assert_layout(fit("survey.csv"),
                  np.nan_to_num(column(elements, "length", "radius_start", "radius_end")))


def test_every_vertex_is_rounded_from_a_list_or_a_table():
    listed = design("curve", [POLYLINE], "--radius", "900,1200,800", "--transition-lengths",
                    "80,100,0,0,60,60", "--shape", "bloss,cosine")
    assert column(of_type(listed, "arc"), "radius_start") == pytest.approx([900, -1200, 800])
    write("table.csv", "vertex;radius;length_in;length_out\n3;800;60;60\n1;900,0;80;100\n")
    assert listed == design("curve", [POLYLINE], "--radius", 1200, "--table", "table.csv",
                            "--shape", "bloss,cosine")


@pytest.mark.parametrize("limits", ["plk-p0", "plk-p1", "plk-p2", "pl-2014", "tsi-inf"])
@pytest.mark.parametrize(
    "given", [[], ["--radius", 1400], ["--transition-lengths", 150], ["--shape", "bloss"]])
def test_what_is_left_out_is_chosen_for_the_speed(limits, given):
    design("curve", [POLYLINE], "--speed", 120, "--limits", limits, *given)
    assert passes(120, "--limits", limits)


def test_the_least_radius_follows_from_cant_and_deficiency():
    arc, = of_type(design("curve", [CURVE], "--speed", 160), "arc")
    assert (arc["radius_start"], arc["cant_start"]) == pytest.approx(
        (-10 * np.ceil(11.8 * 160**2 / 280 / 10), 150))


def test_a_survey_gives_the_directions_and_a_loop_its_hand():
    layout = straight(500) + curve(300, 60, 1200) + straight(500)
    run("design-curve", write_survey(noisy(trace(layout), 0.002)), "out.gpkg", "--radius", 300,
        "--transition-lengths", 60)
    assert_layout(rows("out.gpkg", "elements"), layout, length=0.05)


@pytest.mark.parametrize("options, reason", [
    (["--radius", 5000, "--transition-lengths", 130], "beyond the end"),
    (["--radius", 100, "--transition-lengths", 300], "turn back"),
    (["--radius", 400, "--speed", 140], "cant_deficiency")])
def test_a_failure_names_a_range_that_works(options, reason):
    message = refusal("design-curve", write_lines(CURVE), "no.gpkg", *options)
    assert reason in message
    for edge, outward in zip(
            re.search(r"a radius from ([\d.]+) up to ([\d.]+)", message).groups(), (-1, 1)):
        design("curve", [CURVE], *options, "--radius", edge)
        refusal("design-curve", "lines.geojson", "no.gpkg", *options, "--radius",
                float(edge) + outward)


@pytest.mark.parametrize("options, end, centre, tolerance", [
    (["--length", 293], (281.811, 68.108), (41.096, 506.350), 0.002),
    (["--length", 293, "--shape", "bloss"], (281.997, 67.315), (41.282, 505.558), 0.002),
    (["--length", 293, "--shape", "polynomial", "--shape-parameters", "1,1"], (281.997, 67.315),
     (41.282, 505.558), 0.002),
    (["--length", 293.23, "--shape", "ph-quintic"], (283.63, 63.52), (58.79, 510.11), 0.03),
    (["--length", 326.113, "--shape", "c-bezier"], (310.148, 85.326), (40.131, 506.148), 0.002),
    (["--centre-distance", 197.9625, "--shape", "c-bezier", "--shape-parameters", 1.25],
     (310.148, 85.326), (40.131, 506.148), 0.05)])
def test_the_papers_transitions_and_their_reading_back(options, end, centre, tolerance):
    summary = run("design-transition", "out.csv", "--radii", "700,500", *options)
    found = [
        summary[f"{point}_{axis}"] for point in ("end", "centre")
        for axis in ("easting", "northing")]
    assert found == pytest.approx(end + centre, abs=tolerance) and summary["monotone"]
    run("simulate", "out.csv", "points.gpkg", "--error", 0)
    assert positions(rows("points.gpkg"))[-1] == pytest.approx(found[:2], abs=1e-6)


@pytest.mark.parametrize("shape", ["c-bezier", "ph-quintic"])
@pytest.mark.parametrize("radii", ["inf,-600", "500,0", "-500,700", "-500,-900"])
def test_bezier_curves_join_any_curvatures(shape, radii):
    assert run("design-transition", "out.gpkg", "--radii", radii, "--length", 120, "--shape",
               shape)["monotone"]


def test_curvature_that_overshoots_is_reported():
    summary = run("design-transition", "out.gpkg", "--radii", "700,500", "--length", 300, "--shape",
                  "c-bezier", "--shape-parameters", 0.9)
    assert not summary["monotone"] and "not monotone" in summary["warnings"][0]
