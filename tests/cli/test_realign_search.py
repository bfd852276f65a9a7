"""That realign is never far from a line which is known to exist."""
import numpy as np
import pytest
from support import (ROOT, call, column, curve, needs_shared, noisy, of_type, refusal, rows, run,
                     straight, trace, write, write_layout, write_survey)

JOBS = ROOT / "tests/cases/jobs"
THREE_CURVES = (straight(400) + curve(500, 70, 200) + straight(600) + curve(-1200, 60, 300)
                + straight(600) + curve(800, 100, 200) + straight(400))


def largest(summary):
    return abs(summary["largest_slew"])


def radii():
    return column(of_type(rows("out.gpkg"), "arc"), "radius_start")


@pytest.mark.parametrize("options", [(), ("--max-slew", 0.1)])
def test_a_broken_back_is_merged(options):
    request = (JOBS / "broken_back.csv", "out.gpkg", "--speed", 60, "--limits", "plk-p2", *options)
    known = largest(run("realign", *request, "--start", JOBS / "broken_back_witness.csv"))
    summary = run("realign", *request)
    assert largest(summary) <= known + 0.002 < 0.025
    assert "straight removed at km 0+46" in summary["text"]


def test_a_long_arc_between_round_radii_becomes_compound_unless_that_is_forbidden():
    survey = write_survey(noisy(trace(straight(400) + curve(705, 120, 600) + straight(400))))
    kept = run("realign", survey, "out.gpkg", "--round-radius", 10, "--keep-sequence")
    assert len(radii()) == 1 and largest(kept) > 0.2
    assert "curve 1 (R 7" in kept["warnings"][0] and "--round-radius 10" in kept["warnings"][0]
    assert largest(run("realign", survey, "out.gpkg", "--round-radius", 10)) < 0.05
    assert set(np.round(radii(), 6)) == {700, 710}


def test_a_small_gain_does_not_split_a_curve():
    survey = write_survey(noisy(trace(straight(400) + curve(803, 80, 250) + straight(400))))
    assert not run("realign", survey, "out.gpkg", "--round-radius", 10)["warnings"]
    assert radii() == pytest.approx([800])


def test_the_demand_that_moves_a_curve_is_named():
    survey = write_survey(noisy(trace(THREE_CURVES)))
    warning = run("realign", survey, "out.gpkg", "--speed", 110, "--round-radius", 10,
                  "--round-length", 5)["warnings"][0]
    assert warning.startswith("curve 1 ") and "the speed of 110 km/h" in warning


def test_an_element_that_the_track_lacks_is_dropped():
    start = (straight(400) + [(80, 0, 600), (150, 600, 600), (10, 600, 400), (10, 400, 400),
                              (10, 400, 600), (110, 600, 600), (80, 600, 0)] + straight(400))
    survey = write_survey(trace(straight(400) + curve(600, 80, 300) + straight(400)))
    assert largest(run("realign", survey, "out.gpkg", "--start", write_layout(start))) < 0.002
    assert column(rows("out.gpkg"), "length").min() > 1
    assert radii() == pytest.approx(600, abs=0.5)


def test_radii_that_come_out_equal_make_one_arc():
    run("realign", JOBS / "compound.csv", "out.csv", "--speed", 120)
    assert [row["type"] for row in rows("out.csv")].count("arc") == 1
    run("stakeout", "out.csv", "points.csv")


@needs_shared
@pytest.mark.parametrize("options", [(), ("--round-length", 5), ("--max-slew", 0.5)])
def test_rounding_a_built_line_stays_near_it(options):
    survey = ROOT.parent / "shared/cases/jobs/sbb_10m.csv"
    assert largest(run("realign", survey, "out.gpkg", "--round-radius", 10, "--crs", "EPSG:2177",
                       *options)) < 0.28


@pytest.mark.parametrize("seed", range(4))
def test_a_looser_request_does_no_worse(seed):
    draw = np.random.default_rng(seed)
    layout = straight(300)
    for _ in range(3):
        layout += curve(draw.choice([-1, 1]) * draw.uniform(500, 1500), draw.uniform(50, 110),
                        draw.uniform(60, 500))
        layout += straight(draw.choice([60, 300]))
    request = ["realign", write_survey(noisy(trace(layout + straight(200)), seed=seed)), "out.gpkg"]
    least = 0
    for demand in [("--round-radius", 10), ("--round-length", 5), ("--speed", 100)]:
        request += demand
        rms = run(*request)["rms_slew"]
        # Within what the search gives for a simpler line.
        assert rms >= 0.85 * least - 0.005
        least = rms


def test_each_curve_gets_its_highest_speed():
    survey = write_survey(noisy(trace(THREE_CURVES)))
    summary = run("realign", survey, "out.gpkg", "--highest-speed", "--max-slew", 0.05)
    speeds = column(summary["curve_speeds"], "speed")
    assert summary["verified"] and largest(summary) <= 0.05
    # No curve passes V^2 = R (D + I) / 11.8, with 150 mm of cant and at most 130 of deficiency.
    assert (speeds <= np.sqrt(np.array([510, 1250, 820]) * 280 / 11.8)).all()
    assert speeds[0] < speeds[2] and speeds[0] < speeds[1]
    assert run("check", "out.gpkg", "check.gpkg", "--sections", "out.gpkg")["verdict"] == "pass"
    for (start, end), speed in zip([(300, 900), (1200, 1900), (2200, 2900)], speeds):
        for step, status in ((0, 0), (5, 1)):
            table = write("v.csv", f"from,to,speed\n{start},{end},{speed + step}")
            assert call("realign", survey, "one.gpkg", "--overwrite", "--speed", 40, "--sections",
                        table, "--max-slew", 0.05).returncode == status


def test_the_highest_speed_needs_a_limit_and_stops_at_the_one_asked():
    survey = write_survey(noisy(trace(THREE_CURVES)))
    assert "--max-slew" in refusal("realign", survey, "out.gpkg", "--highest-speed", status=2)
    summary = run("realign", survey, "out.gpkg", "--highest-speed", "--max-slew", 0.05, "--speed",
                  112)
    assert list(column(summary["curve_speeds"], "speed") == 112) == [False, True, True]


def test_a_platform_holds_at_the_platform_alone():
    survey = write_survey(noisy(trace(THREE_CURVES)))
    table = write("v.csv", "from,to,conditions\n1300,1800,platform")
    request = ("realign", survey, "out.gpkg", "--speed", 100, "--max-slew", 0.1)
    refusal(*request, "--conditions", "platform", "--limits", "plk-p0")
    run(*request, "--sections", table)
    cants = np.abs(column(of_type(rows("out.gpkg"), "arc"), "cant_start"))
    assert cants[0] > 110 >= cants[1]
    assert run("check", "out.gpkg", "check.gpkg", "--speed", 100, "--sections",
               table)["verdict"] == "pass"
