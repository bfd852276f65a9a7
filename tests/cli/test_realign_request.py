"""How realign understands a request, and what its verdict covers."""
import json

import numpy as np
import pytest
from support import (ORIGIN, ROOT, SURVEY, call, column, curve, noisy, normals, refusal, rows, run,
                     straight, trace, write, write_features, write_layout, write_survey)

JOBS = ROOT / "tests/cases/jobs"
LAYOUT = straight(400) + curve(-800, 60, 300) + straight(500)


def refused(*arguments):
    """The figures of a refusal."""
    result = call("realign", *arguments, "--json")
    assert result.returncode == 1 and "Verified" not in result.stdout, result.stderr
    figures = json.loads(result.stdout)
    assert figures["verified"] is False and figures["error"] in result.stderr
    return figures


def true_moves(points):
    """Of exact points on the existing track, by the slews algorithm."""
    run("slews", "out.gpkg", write_survey(points, "truth.csv"), "moves.gpkg")
    return column(rows("moves.gpkg"), "slew")


def at_135(constraints, *options):
    return (JOBS / "one_curve.csv", "out.gpkg", "--speed", 135, "--constraints", constraints,
            *options)


@pytest.mark.parametrize("name", ["con_km_unit.csv", "con_km_od.csv", "con_station_end.csv",
                                  "con_point_and_stations.csv", "con_zone_over_start.geojson"])
def test_one_limit_written_in_other_ways_is_refused_alike(name):
    control, other = (refused(*at_135(JOBS / file))["conflicts"] for file in ("con_ok.csv", name))
    assert len(control) == 3 and {row["limit"] for row in control} == {0.05, -0.05}
    assert column(other, "station", "value") == pytest.approx(
        column(control, "station", "value"), abs=2e-3)


@pytest.mark.parametrize("heading", ["station_last", "km_konca", "length"])
def test_an_end_that_is_not_read_does_not_make_a_point_of_a_stretch(heading):
    table = write("c.csv", f"station_from,{heading},max_slew\n300,900,0.05")
    assert f'"{heading}"' in refusal("realign", *at_135(table))


@pytest.mark.parametrize("row, lacking", [(",900", "station_from"), ("300,", "station_to")])
def test_a_stretch_with_one_end_is_warned_of(row, lacking):
    table = write("c.csv", f"station_from,station_to,max_slew\n{row},0.5")
    assert f"has no {lacking}, so it holds at one" in run("realign", *at_135(table))["warnings"][0]


def test_an_offset_needs_a_point_and_its_side_is_questioned():
    assert "easting and northing" in refusal("realign", *at_135(JOBS / "con_station_offset.csv"))
    warnings = run("realign", *at_135(JOBS / "con_mast_unsigned.csv"))["warnings"]
    assert "offsets to the right are negative" in warnings[0]
    assert 'due to the constraint "mast"' in warnings[1]
    row, = rows("out.gpkg", "constraints")
    assert (row["slew"], row["limit"]) == pytest.approx((-6, -6), abs=0.01)


def test_a_refusal_gives_kilometrage_after_an_equation():
    worst = refused(*at_135(JOBS / "con_eq.csv", "--start", JOBS / "eq_elements.csv"))["conflicts"]
    assert float(worst[0]["kilometrage"][2:]) == pytest.approx(worst[0]["station"] - 200, abs=0.01)
    assert worst[0]["kilometrage"][:2] == "1+"


def square(centre, half):
    return centre + half * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])


def test_each_constraint_is_echoed_with_its_extent():
    survey = write_survey(noisy(trace(straight(2000), azimuth=90)))
    areas = [[square(ORIGIN + (600, 0), 300), square(ORIGIN + (600, 0), 100)]]
    summary = run("realign", survey, "out.gpkg", "--constraints",
                  write_features("c.geojson", "Polygon", areas, [{"max_left": 0.04}]))
    extents = column(summary["constraints"], "station_from", "station_to")
    assert extents == pytest.approx(np.array([[300, 500], [700, 900]]), abs=0.05)
    assert "km 0+300.0" in summary["text"] and "most 40 mm to the left and free" in summary["text"]
    assert summary["verified"] and "Verified 1 constraint" in summary["text"]


def test_the_parts_of_one_feature_leave_the_track_between_them_free():
    survey = write_survey(noisy(trace(straight(2000), azimuth=90)))
    edges = [ORIGIN + np.array([[[200, 2], [300, 2]], [[1500, -2], [1650, -2]]])]
    run("realign", survey, "out.gpkg", "--constraints",
        write_features("c.geojson", "MultiLineString", edges, [{"max_slew": 0.04}]))
    assert column(rows("out.gpkg", "constraints"), "station_from", "station_to") == pytest.approx(
        np.array([[200, 300], [1500, 1650]]), abs=0.05)


@pytest.mark.parametrize("row, words", [("5000,5100", "not beside"), ("1200,1500", "180 m of")])
def test_a_constraint_off_the_line_is_not_called_verified(row, words):
    summary = run("realign", write_survey(noisy(trace(LAYOUT))), "out.gpkg", "--constraints",
                  write("c.csv", f"station_from,station_to,max_slew\n{row},0.1"))
    assert not summary["verified"] and "Verified" not in summary["text"]
    assert words in summary["warnings"][0]


def test_a_constraint_keeps_to_its_track():
    points = trace(LAYOUT)
    both = np.vstack([points, points + 4.5 * normals(points)])
    survey = write_survey(noisy(both), tor=["1"] * len(points) + ["2"] * len(points))
    run("fit", survey, "fit.gpkg", "--group-by", "tor")
    table = write("c.csv", "track,station_from,station_to,max_left\n2,580,620,-0.05")
    for track, is_moved in (("1", False), ("2", True)):
        summary = run("realign", survey, "out.gpkg", "--start", "fit.gpkg", "--track", track,
                      "--where", f"tor = '{track}'", "--constraints", table)
        assert (summary["largest_slew"] < -0.05) == bool(summary["constraints"]) == is_moved


def test_unsurveyed_track_is_held_to_the_limit():
    request = (JOBS / "first_curve_only.csv", "out.gpkg", "--start", JOBS / "two_curves.csv",
               "--max-slew", 0.05, "--speed")
    figures = refused(*request, 150)
    assert figures["conflicts"][0]["station"] > 1300
    summary = run("realign", *request, figures["remedies"]["speed"])
    assert "has no survey" in summary["warnings"][-1] and "rests on no survey" in summary["text"]
    run("simulate", JOBS / "two_curves.csv", "truth.csv", "--error", 0)
    run("slews", "out.gpkg", "truth.csv", "moves.gpkg")
    start = summary["unsurveyed"][0]["from"]
    unsurveyed = [row for row in rows("moves.gpkg") if row["station"] > start]
    assert np.abs(column(unsurveyed, "slew")).max() <= 0.0501


def test_the_largest_slew_counts_a_gap():
    points = trace(LAYOUT)
    survey = write_survey(noisy(np.vstack([points[:100], points[146:]]), 0.002))
    summary = run("realign", survey, "out.gpkg", "--start", write_layout(LAYOUT), "--constraints",
                  write("c.csv", "station_from,station_to,max_left\n600,620,-0.5"))
    assert summary["largest_slew"] == pytest.approx(true_moves(points).min(), abs=0.002)
    assert summary["largest_slew"] < column(rows("out.gpkg", "slews"), "slew").min() - 0.05
    assert column(summary["unsurveyed"], "from", "to")[0] == pytest.approx((495, 730), abs=0.1)


def test_a_limit_holds_between_sparse_points():
    survey = write_survey(trace(LAYOUT, 40))
    options = ("--start", write_layout(LAYOUT), "--speed", 135)
    limit = 0.97 * abs(run("realign", survey, "out.gpkg", *options)["largest_slew"])
    run("realign", survey, "out.gpkg", *options, "--max-slew", limit)
    assert np.abs(true_moves(trace(LAYOUT, 1))).max() <= limit + 1e-4


def test_a_rejected_point_beyond_a_limit_is_told():
    points = noisy(trace(LAYOUT), 0.003)
    points[40] += 0.3 * normals(points)[40]
    summary = run("realign", write_survey(points), "out.gpkg", "--max-slew", 0.05)
    warning, = summary["warnings"]
    assert 'beyond "--max-slew" at km 0+' in warning and "rejected points" in summary["text"]
    assert float(warning.split("farthest by ")[1].split()[0]) == pytest.approx(250, abs=10)


def test_each_remedy_of_a_refusal_fits():
    request = (write_survey(noisy(trace(LAYOUT))), "out.gpkg")
    remedies = refused(*request, "--speed", 135, "--max-slew", 0.1)["remedies"]
    assert run("realign", *request, "--speed", remedies["speed"], "--max-slew", 0.1)["verified"]
    assert run("realign", *request, "--speed", 135, "--max-slew", remedies["max_slew"])["verified"]
    assert not remedies["without_rounding"] and not remedies["without_locks"]


def test_limits_that_leave_no_room_are_named():
    table = write("c.csv", "name,station_from,station_to,max_left\nwall,580,620,-0.2")
    message = refusal("realign", write_survey(trace(LAYOUT)), "out.gpkg", "--max-slew", 0.1,
                      "--constraints", table)
    assert '"wall" and "--max-slew" leave no room at km 0+580.00' in message


def test_the_best_attempt_is_written_on_request_and_is_not_called_verified():
    figures = refused(*at_135(JOBS / "con_ok.csv"))
    summary = run("realign", *at_135(JOBS / "con_ok.csv", "--best-attempt", "--report", "r.html"))
    assert not summary["verified"] and "Verified" not in summary["text"]
    assert summary["conflicts"] == figures["conflicts"] and "not fit to" in summary["warnings"][0]
    assert "Not fit to build" in open("r.html").read()
    worst = rows("out.gpkg", "conflicts")[0]
    slews = column([row for row in rows("out.gpkg", "slews")
                    if worst["station_from"] <= row["station"] <= worst["station_to"]], "slew")
    assert worst["value"] == pytest.approx(slews.min(), abs=1e-3)
    assert rows("out.gpkg", "constraints")[0]["verdict"] == "fail"


def test_overlapping_constraints_act_as_their_strictest():
    many = "".join(f"{i},{10000 - i},{0.1 + i / 1000}\n" for i in range(2000))
    results = []
    for table in (many, "0,10000,0.1"):
        run("realign", SURVEY, "out.gpkg", "--speed", 130, "--constraints",
            write("c.csv", "station_from,station_to,max_slew\n" + table))
        results.append(column(rows("out.gpkg", "slews"), "slew"))
    assert results[0] == pytest.approx(results[1], abs=1e-3, nan_ok=True)


def test_a_stored_fit_is_reused_and_an_edit_is_reported():
    survey = write_survey(noisy(trace(LAYOUT)))
    run("fit", survey, "fit.csv")
    run("realign", survey, "direct.gpkg", "--speed", 130)
    summary = run("realign", survey, "out.gpkg", "--speed", 130, "--start", "fit.csv")
    assert summary["fit_reused"] and not any("the start's" in text for text in summary["warnings"])
    assert column(rows("out.gpkg"), "length", "easting") == pytest.approx(
        column(rows("direct.gpkg"), "length", "easting"), abs=0.01)
    radius = open("fit.csv").read().splitlines()[3].split(",")[8]
    write("fit.csv", open("fit.csv").read().replace(radius, "-850"))
    summary = run("realign", survey, "out.gpkg", "--start", "fit.csv")
    assert not summary["fit_reused"]
    assert any("radius is changed on element 3 from 850 to" in text for text in summary["warnings"])
    change, = [row for row in rows("out.gpkg", "changes") if row["change"] == "radius"]
    assert (change["before"], change["after"]) == pytest.approx((-850, -800), abs=0.5)
    summary = run("realign", survey, "out.gpkg", "--start", "fit.csv", "--lock", "3:radius")
    assert rows("out.gpkg")[2]["radius_start"] == pytest.approx(-850)
    assert any("due to --lock" in text for text in summary["warnings"])


def test_a_fit_of_another_survey_is_not_reused():
    points = trace(LAYOUT)
    run("fit", write_survey(noisy(points)), "fit.gpkg")
    moved = write_survey(noisy(points + 0.04 * normals(points), seed=2))
    summary = run("realign", moved, "out.gpkg", "--start", "fit.gpkg")
    assert not summary["fit_reused"] and summary["rms_slew"] < 0.006


def test_track_that_has_no_alignment_is_outside_the_verdict():
    points = noisy(trace(LAYOUT + curve(900, 60, 300) + straight(400)))
    summary = run("realign", write_survey(np.vstack([points[:70], points[370:]])), "out.gpkg",
                  "--max-slew", 0.1)
    gap, = summary["stretches"]
    assert gap["kind"] == "not_fitted" and "is not covered" in summary["text"]
    assert gap["to"] - gap["from"] == pytest.approx(np.hypot(*(points[370] - points[69])), abs=0.1)
    summary = run("realign", write_survey(points), "out.gpkg", "--start", write_layout(LAYOUT))
    assert "164 points lie beyond" in summary["warnings"][0] and "not covered" in summary["text"]


def test_mixed_headings_that_leave_no_doubt_are_read():
    table = write("c.csv", "km od,do,max_left [mm],max_right\n0+300,0+900,50,0.04")
    summary = run("realign", write_survey(trace(LAYOUT)), "out.gpkg", "--constraints", table)
    assert summary["constraints"][0]["demand"] == (
        "km 0+300.00 to 0+900.00, at most 50 mm to the left and at most 40 mm to the right")


def test_a_reused_fit_judges_a_dense_survey_as_a_new_one_does():
    run("simulate", write_layout(LAYOUT), "dense.csv", "--spacing", 0.1, "--error", 0.008, "--wear",
        0.008)
    run("fit", "dense.csv", "fit.gpkg")
    fresh = run("realign", "dense.csv", "out.gpkg", "--layers", "elements")
    reused = run("realign", "dense.csv", "out.gpkg", "--layers", "elements", "--start", "fit.gpkg")
    assert reused["fit_reused"] and reused["stretches"] == fresh["stretches"] == []
    assert reused["rms_slew"] == pytest.approx(fresh["rms_slew"], abs=1e-5)
