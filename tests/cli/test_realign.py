from pathlib import Path

import numpy as np
import pytest
from osgeo import ogr
from support import (DATA, LINE, SAMPLES, SURVEY, column, curve, failures, fit, needs_shared, noisy,
                     normals, of_type, positions, refusal, rows, run, straight, trace, write,
                     write_features, write_layout, write_survey)

LAYOUT = (straight(400) + curve(803, 52, 300) + straight(500) + curve(-1196, 43, 250)
          + straight(400))


@pytest.fixture
def survey():
    return write_survey(noisy(trace(LAYOUT)))


def measured_slews(survey, start=-np.inf, end=np.inf):
    """By the slews algorithm, from the stored elements."""
    run("slews", "out.gpkg", survey, "slews.gpkg")
    used = [row for row in rows("slews.gpkg") if row["status"] == "used"]
    return column([row for row in used if start <= row["station"] <= end], "slew")


def assert_passes(speed):
    assert run("check", "out.gpkg", "check.gpkg", "--speed", speed)["verdict"] == "pass"
    assert not failures("out.gpkg")


def test_without_demands_it_stays_on_the_fit(survey):
    assert run("realign", survey, "out.gpkg")["rms_slew"] < 0.0055


def test_speed_lengthens_transitions_and_passes_the_check(survey):
    run("realign", survey, "out.gpkg", "--speed", 120, "--round-radius", 10, "--round-length", 5)
    assert_passes(120)
    elements = rows("out.gpkg")
    radii = column(of_type(elements, "arc"), "radius_start")
    lengths = column(of_type(elements, "transition"), "length")
    assert radii / 10 == pytest.approx(np.round(radii / 10), abs=1e-7)
    assert lengths / 5 == pytest.approx(np.round(lengths / 5), abs=1e-7)
    # 11.8 V^2 / R less 130 mm of deficiency is the least cant, lifted at 50 mm/s.
    assert lengths[0] >= (11.8 * 120**2 / radii[0] - 130) * (120 / 3.6) / 50


def test_ends_are_tied_to_the_track(survey):
    fitted = fit(survey)
    run("realign", survey, "out.gpkg", "--speed", 130)
    for seq in (0, -1):
        assert rows("out.gpkg")[seq]["azimuth"] == pytest.approx(fitted[seq]["azimuth"], abs=1e-4)
    assert positions(rows("out.gpkg", "key_points"))[[0, -1]] == pytest.approx(
        positions(rows("fit.gpkg", "key_points"))[[0, -1]], abs=0.01)


def test_largest_slew_holds_where_it_binds(survey):
    free = abs(run("realign", survey, "out.gpkg", "--speed", 140)["largest_slew"])
    run("realign", survey, "out.gpkg", "--speed", 140, "--max-slew", 0.97 * free)
    assert 0.96 * free < np.abs(measured_slews(survey)).max() <= 0.97 * free
    assert_passes(140)


@pytest.mark.parametrize("kind", ["stations", "line"])
def test_platform_limits_one_side(survey, kind):
    run("realign", survey, "out.gpkg", "--speed", 140)
    assert measured_slews(survey, 550, 650).max() > 0.03
    edge = (trace(LAYOUT) + 1.7 * normals(trace(LAYOUT)))[110:131]
    constraints = (write("c.csv", "name;from;to;max_left [mm]\nperon;0+550;0+650;10")
                   if kind == "stations" else
                   write_features("c.geojson", "LineString", [edge], [{"max_left": 0.01}]))
    run("realign", survey, "out.gpkg", "--speed", 140, "--constraints", constraints)
    assert -0.03 < measured_slews(survey, 551, 649).max() <= 0.01
    assert_passes(140)


def test_fixed_point_is_passed_through(survey):
    fixed = trace(LAYOUT)[120] + 0.05 * normals(trace(LAYOUT))[120]
    run("realign", survey, "out.gpkg", "--speed", 120, "--constraints",
        write_features("c.geojson", "Point", [fixed]))
    assert abs(measured_slews(write_survey([fixed], "fixed.csv"))[0]) < 1.1e-4


def test_locks_and_an_edited_start(survey):
    edited = [(length, *(850 if radius == 803 else radius for radius in radii))
              for length, *radii in LAYOUT]
    run("realign", survey, "out.gpkg", "--start", write_layout(edited), "--lock",
        "3:radius,6:length=60")
    elements = rows("out.gpkg")
    assert (elements[2]["radius_start"], elements[5]["length"]) == pytest.approx((850, 60))
    assert np.abs(measured_slews(survey)).max() < 1.5
    fitted = fit(survey)
    run("realign", survey, "out.gpkg", "--lock", "6-8", "--round-radius", 50)
    for name in ("easting", "northing", "length", "radius_start"):
        assert rows("out.gpkg")[6][name] == pytest.approx(fitted[6][name], abs=2e-4)
    assert rows("out.gpkg")[2]["radius_start"] == pytest.approx(800)


def test_conflict_names_the_place_the_amount_and_the_speed_that_fits(survey):
    message = refusal("realign", survey, "out.gpkg", "--speed", 140, "--max-slew", 0.04)
    assert '"--max-slew" at km 0+' in message and "is exceeded by" in message
    speed = int(message.split("would fit is ")[1].split()[0])
    run("realign", survey, "out.gpkg", "--speed", speed, "--max-slew", 0.04)
    refusal("realign", survey, "faster.gpkg", "--speed", speed + 5, "--max-slew", 0.04)


def test_a_speed_that_needs_a_new_line_is_refused():
    survey = write_survey(noisy(trace(straight(300) + curve(300, 60, 400) + straight(300))))
    assert "would fit is" in refusal("realign", survey, "out.gpkg", "--speed", 200)


def test_constraint_away_from_the_track_is_named(survey):
    far = write_features("c.geojson", "Point", [trace(LAYOUT)[0] - 500], [{"name": "mast"}])
    assert "mast" in run("realign", survey, "out.gpkg", "--constraints", far)["warnings"][0]


def test_a_misspelt_limit_is_not_ignored(survey):
    table = write("c.csv", "station_from,station_to,max_left,rightward\n500,600,0.1,0.1")
    assert '"rightward"' in refusal("realign", survey, "out.gpkg", "--constraints", table)


def test_sample_with_its_constraints():
    run("realign", SURVEY, "out.gpkg", "--speed", 100, "--start", LINE, "--constraints",
        SAMPLES / "constraints.csv")
    assert_passes(100)
    assert [row["name"] for row in rows("out.gpkg", "constraints")] == [
        "platform", "bridge", "turnout"]


@pytest.mark.parametrize("seed", range(8))
def test_any_result_passes_the_check_and_its_slew_limit(seed):
    draw = np.random.default_rng(seed)
    layout = straight(300)
    for _ in range(draw.integers(1, 6)):
        radius = draw.choice([-1, 1]) * draw.uniform(600, 3000)
        layout += curve(radius, draw.choice([0, 30, 80]), draw.uniform(80, 300))
        layout += straight(draw.choice([20, 200, 500]))
    survey = write_survey(noisy(trace(layout + straight(200), azimuth=draw.uniform(0, 360))))
    limits = ["--speed", 100, "--limits", draw.choice(["plk-p1", "plk-p2", "pl-2014", "tsi-inf"])]
    run("realign", survey, "out.gpkg", *limits, "--max-slew", 2, "--round-radius", 5)
    assert run("check", "out.gpkg", "check.gpkg", *limits)["verdict"] == "pass"
    assert np.abs(measured_slews(survey)).max() <= 2


def test_kilometrage_of_a_constraint_counts_after_an_equation(survey):
    lines = open(write_layout(LAYOUT)).read().splitlines()
    start = write("start.csv", "\n".join([lines[0] + ",equations", lines[1] + ",100=5+000",
                                          *lines[2:]]))
    run("realign", survey, "out.gpkg", "--start", start, "--constraints",
        write("c.csv", "name,station_from\nturnout,5+500"))
    fixed, = rows("out.gpkg", "constraints")
    assert (fixed["station"], fixed["kilometrage"][:5]) == (pytest.approx(600, abs=0.01), "5+500")
    assert rows("out.gpkg", "slews")[-1]["kilometrage"].startswith("6+9")


def test_a_refusal_names_the_kilometre_after_an_equation(survey):
    def place(start):
        message = refusal("realign", survey, "out.gpkg", "--start", start, "--speed", 140,
                          "--max-slew", 0.04)
        kilometres, metres = message.split('"--max-slew" at km ')[1].split()[0].split("+")
        return 1000 * int(kilometres) + float(metres)

    lines = open(write_layout(LAYOUT)).read().splitlines()
    marked = write("start.csv", "\n".join([lines[0] + ",equations", lines[1] + ",100=5+000",
                                           *lines[2:]]))
    assert place(marked) == pytest.approx(place("layout.csv") + 4900, abs=0.011)


def canted_start(layout, cants):
    """`cants` are the break points, as (station, cant, shape). The gauge is given as 1437 mm."""
    Path("start.gpkg").unlink(missing_ok=True)
    run("convert", write_layout(layout), "start.gpkg")
    dataset = ogr.Open("start.gpkg", update=1)
    layer = dataset.CreateLayer("cant", geom_type=ogr.wkbNone)
    for name in ("station", "cant", "shape", "gauge", "rotation"):
        is_text = name in ("shape", "rotation")
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTString if is_text else ogr.OFTReal))
    for point in cants:
        feature = ogr.Feature(layer.GetLayerDefn())
        for index, value in enumerate((*point, 1.437, "centre")):
            feature.SetField(index, value)
        layer.CreateFeature(feature)
    return "start.gpkg"


def run_offs(joint, cant, length=60, shape="linear"):
    """On the straights on both sides of an arc of 200 m."""
    return [(joint - length, 0, shape), (joint, cant, "linear"), (joint + 200, cant, shape),
            (joint + 200 + length, 0, "linear")]


def realign_flat_curves(hand, cants, *options, moved=0):
    """Arcs from 300 and from 900 m, in the start. On the ground, `moved` further on."""
    def layout(shift):
        return (straight(300 + shift) + curve(hand * 6000, 0, 200) + straight(400)
                + curve(-hand * 6000, 0, 200) + straight(300 - shift))

    points = [(station, hand * cant, shape) for station, cant, shape in
              [(0, 0, "linear"), *cants, (1400, 0, "linear")]]
    summary = run("realign", write_survey(trace(layout(moved))), "out.gpkg", "--start",
                  canted_start(layout(0), points), *options)
    line = rows("out.gpkg", "cant")
    assert {(row["gauge"], row["rotation"]) for row in line} == {(1.437, "centre")}
    return summary, line


@pytest.mark.parametrize("hand", [1, -1])
@pytest.mark.parametrize("options", [(), ("--speed", 80)])
def test_run_offs_on_straights_follow_their_elements(hand, options):
    summary, line = realign_flat_curves(
        hand, run_offs(300, 40) + run_offs(900, -30, shape="bloss"), *options, moved=6)
    assert list(hand * column(line, "cant")) == [0, 0, 40, 40, 0, 0, -30, -30, 0, 0]
    assert [row["shape"] for row in line].count("bloss") == 2
    assert column(line, "station") == pytest.approx(
        [0, 244.8, 306, 506, 566, 846, 906, 1106, 1164.8, 1400], abs=0.1)
    joints = column(rows("out.gpkg"), "station")[1:]
    assert column(line, "station")[[2, 3, 6, 7]] == pytest.approx(joints, abs=1e-6)
    assert not [warning for warning in summary["warnings"] if "cant" in warning]


@pytest.mark.parametrize("hand", [1, -1])
def test_only_a_run_off_that_fails_is_designed_anew_and_that_is_said(hand):
    summary, line = realign_flat_curves(hand, run_offs(300, 40) + run_offs(900, -40, length=5),
                                        "--speed", 80)
    assert list(hand * column(line, "cant")[:5]) == [0, 0, 40, 40, 0]
    assert not column(line, "cant")[5:].any()
    warning, = [warning for warning in summary["warnings"] if "cant" in warning]
    assert "designed anew at km 0+895.00 to 1+105.00 (by up to 40.0 mm);" in warning
    assert_passes(80)


def test_a_locked_run_off_that_fails_is_a_conflict():
    realign_flat_curves(1, run_offs(300, 40, length=5))
    assert "gradient" in refusal("realign", "survey.csv", "fast.gpkg", "--start", "start.gpkg",
                                 "--speed", 80, "--lock", 1)


@pytest.mark.parametrize("hand", [1, -1])
def test_run_offs_lead_to_a_cant_that_a_lock_sets(hand):
    _, line = realign_flat_curves(hand, run_offs(300, 40) + run_offs(900, -30), "--lock",
                                  "4:cant=50")
    assert list(hand * column(line, "cant")) == [0, 0, 40, 40, 0, 0, -50, -50, 0, 0]


def test_run_offs_given_at_the_ends_of_elements_come_back():
    layout = straight(300) + straight(60) + curve(3000, 0, 200) + straight(60) + straight(300)
    cants = [(0, 0), (0, 40), (40, 40), (40, 0), (0, 0)]
    lines = open(write_layout(layout)).read().splitlines()
    cells = [line + "," * (7 - line.count(",")) + f",{start},{end}"
             for line, (start, end) in zip(lines[1:], cants)]
    start = write("start.csv", "\n".join([lines[0] + ",cant_start,cant_end", *cells]))
    run("realign", write_survey(noisy(trace(layout))), "out.gpkg", "--start", start)
    assert [(row["cant_start"], row["cant_end"]) for row in rows("out.gpkg")] == cants


@pytest.mark.parametrize("options", [("--speed", 130), ("--lock", "3:cant=70")])
def test_a_mirror_image_gets_the_mirror_cant(options):
    lines = []
    for hand in (1, -1):
        layout = [(length, hand * start, hand * end) for length, start, end in LAYOUT]
        cants = [(0, 0), (400, 0), (452, 50), (752, 50), (804, 0), (1304, 0), (1347, -30),
                 (1597, -30), (1640, 0), (2040, 0)]
        start = canted_start(layout, [(at, hand * cant, "linear") for at, cant in cants])
        summary = run("realign", write_survey(trace(layout)), "out.gpkg", "--start", start,
                      *options)
        assert any("designed anew" in text for text in summary["warnings"]) == (130 in options)
        lines.append(column(rows("out.gpkg", "cant"), "station", "cant") * (1, hand))
    assert lines[0] == pytest.approx(lines[1], abs=0.01)
    assert len(lines[0]) == 10 and lines[0][2, 1] == lines[0][3, 1] >= 70


def test_a_negative_limit_forces_a_move(survey):
    table = write("c.csv", "station_from,station_to,max_left\n580,620,-0.05")
    run("realign", survey, "out.gpkg", "--constraints", table)
    assert -0.051 < measured_slews(survey, 581, 619).max() <= -0.05


@needs_shared
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_real_line_with_round_radii_a_speed_and_a_platform(seed):
    run("simulate", DATA.parent / "accuracy/lines/rfi-awc4.csv", "rough.csv", "--spacing", 1,
        "--error", 0.008, "--wear", 0.008, "--seed", seed)
    platform = write("c.csv", "name,station_from,station_to,max_slew\nplatform,2900,3050,0.04")
    run("realign", "rough.csv", "out.gpkg", "--speed", 80, "--round-radius", 5, "--max-slew", 1,
        "--constraints", platform)
    assert_passes(80)
    assert np.abs(measured_slews("rough.csv", 2901, 3049)).max() <= 0.04


@pytest.mark.parametrize("seed", range(1, 11))
def test_swarm_recovers_the_papers_curve(seed):
    points = trace(straight(300) + curve(914, 41, 350, 181) + straight(300))
    found = run("optimize-curve", write_survey(noisy(points, 0.003, seed)), "out.gpkg", "--seed",
                seed)
    assert found["radius"] == pytest.approx(914, abs=0.5)
    assert (found["length_in"], found["length_out"]) == pytest.approx((41, 181), abs=1.5)


def test_each_objective_wins_by_its_own_measure():
    points = trace(straight(300) + curve(-914, 41, 350, 181) + straight(300))
    run("optimize-curve", write_survey(noisy(points, 0.01)), "out.gpkg", "--variants", "900,40,180")
    variants = rows("out.gpkg", "variants")
    for field, origin in [("rms_slew", "least-squares"), ("mean_slew", "least-mean"),
                          ("max_slew", "least-largest")]:
        assert min(variants, key=lambda row: row[field])["origin"] == origin
    assert variants[0]["origin"] == "least-squares"
    assert [row["radius"] for row in variants if row["origin"] == "listed"] == [900]
