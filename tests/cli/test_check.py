import numpy as np
import pytest

from support import ROOT, column, curve, failures, refusal, rows, run, straight, write, write_layout


def canted(radius=1700, length=130, cant=70, shape="clothoid"):
    return write(
        "line.csv",
        "type,length,radius_start,radius_end,cant_start,cant_end,easting,northing,azimuth\n"
        f"straight,300,,,0,0,6500000,6000000,10\n{shape},{length},,{-radius},0,{cant}\n"
        f"arc,400,{-radius},,{cant}\n{shape},{length},{-radius},,{cant},0\nstraight,300,,,0,0")


def checked(source, speed, *options):
    run("check", source, "out.gpkg", "--speed", speed, *options)
    return {(row["seq"], row["quantity"]): row for row in rows("out.gpkg", "checks")}


@pytest.mark.parametrize("shape, factor", [("clothoid", 1), ("bloss", 1.5), ("cosine", np.pi / 2),
                                           ("sine", 2)])
def test_the_papers_kinematics(shape, factor):
    found = checked(canted(shape=shape), 120, "--limits", "pl-2014")
    assert found[3, "unbalanced_acceleration"]["value"] == pytest.approx(0.196, abs=5e-4)
    assert found[2, "acceleration_rate"]["value"] / factor == pytest.approx(0.050, abs=5e-4)
    assert found[4, "wheel_lift_speed"]["value"] / factor == pytest.approx(17.95, abs=5e-3)
    assert found[2, "wheel_lift_speed"]["verdict"] == ("pass" if 17.95 * factor < 28 else "fail")


@pytest.mark.parametrize("options, quantity, limit", [
    (["--limits", "plk-p0"], "cant_deficiency", 110),
    (["--limits", "plk-p2"], "cant_deficiency", 150),
    (["--limits", "tsi-inf"], "cant_deficiency", 153), (["--conditions", "platform"], "cant", 100),
    (["--load", 7], "cant_excess", 95), ([], "cant_excess", 80), ([], "arc_length", 42),
    (["--limits", "pl-2014", "--conditions", "freight"], "unbalanced_acceleration", 0.72)])
def test_limits_follow_the_set_and_the_circumstances(options, quantity, limit):
    assert checked(canted(), 120, *options)[3, quantity]["limit"] == pytest.approx(limit)


def test_the_highest_speed_is_the_last_that_passes():
    checked(canted(), 120)
    speed, = rows("out.gpkg", "speeds")
    assert (speed["speed"], speed["limited_by"]) == (np.floor(np.sqrt(200 * 1700 / 11.8)),
                                                     "cant_deficiency")
    assert run("check", "line.csv", "out.gpkg", "--speed", speed["speed"])["verdict"] == "pass"
    summary = run("check", "line.csv", "out.gpkg", "--speed", speed["speed"] + 1)
    assert summary["verdict"] == "fail" and "secondary source" in summary["text"]


def test_close_abrupt_changes_add_up():
    for between, factor in ((10, 2), (100, 1)):
        layout = straight(200) + curve(4000, 0, 100) + straight(between) + curve(
            -4000, 0, 100) + straight(200)
        assert checked(write_layout(layout),
                       100)[4, "abrupt_deficiency"]["value"] == pytest.approx(29.5 * factor)


def test_proposed_cant_respects_short_ramps():
    checked(write_layout(straight(200) + curve(1000, 42, 300) + straight(200)), 100)
    assert not failures("out.gpkg")
    assert rows("out.gpkg", "elements")[2]["cant_start"] == 65
    checked(write_layout(straight(200) + curve(1000, 36, 300) + straight(200)), 100)
    assert not failures("out.gpkg")
    assert rows("out.gpkg", "elements")[2]["cant_start"] == 60


def test_an_edited_limit_set_is_used_and_a_wrong_one_explained():
    text = (ROOT / "limits/plk-p1.csv").read_text()
    write("own.csv", text.replace("cant_deficiency,130", "cant_deficiency,20"))
    assert checked(canted(), 120, "--limits", "own.csv")[3, "cant_deficiency"]["verdict"] == "fail"
    write("own.csv", text.replace("ramp_gradient", "ramp"))
    assert "own.csv: line" in refusal("check", "line.csv", "no.gpkg", "--speed", 90, "--limits",
                                      "own.csv")


def response(*options):
    run("design-transition", "one.gpkg", "--radii", "700,500", *options)
    run("dynamics", "one.gpkg", "out.gpkg", "--speed", 100)
    return rows("out.gpkg", "transitions")[0]


def test_a_ramp_peaks_as_the_formula_says():
    psi = (100 / 3.6)**3 * (1 / 500 - 1 / 700) / 293
    assert response("--length", 293)["peak_start"] == pytest.approx(0.2230 * psi, rel=5e-4)
    assert abs(column(rows("out.gpkg"), "response")).max() == pytest.approx(0.2230 * psi, rel=5e-3)


def test_shapes_rank_as_in_the_paper():
    clothoid, bloss, quintic = (response("--length", 293, "--shape", shape)
                                for shape in ("clothoid", "bloss", "ph-quintic"))
    for measure in ("peak", "integral"):
        assert bloss[measure] < min(clothoid[measure], quintic[measure])
    assert quintic["peak_start"] < clothoid["peak_start"] and quintic["peak_end"] > clothoid[
        "peak_end"]
