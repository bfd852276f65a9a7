"""check and dynamics on a cant line of its own."""
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from layouts import CANT_CASES, said, write_cant, write_canted
from support import RAMPS, column, curve, failures, rows, run, straight, write

PLAN = straight(300) + curve(-1000, 100, 300) + straight(300)


def check(line, speed=100, *options):
    return run("check", line, "checks.gpkg", "--speed", speed, *options)


def worst(quantity):
    return max(row["value"] for row in rows("checks.gpkg", "checks") if row["quantity"] == quantity)


def random_layout(random):
    """With short parts, bare joints, compound curves and inflections, so that many checks fail."""
    layout, radius = straight(200), 0
    for _ in range(6):
        new = int(random.choice([-1, 1]) * random.choice([280, 450, 800, 1500, 4000, 9000]))
        new = 0 if new == radius or (radius and random.random() < 0.5) else new
        if random.random() < 0.75:
            layout.append((int(random.integers(15, 130)), radius, new))
        layout.append((int(random.integers(12, 200)), new, new))
        radius = new
    return layout


def random_cant(random, length):
    stations = np.sort(random.choice(np.arange(1, length), 12, replace=False)).tolist()
    stations[6] = stations[5]
    cants = random.choice([-120, -60, 0, 0, 40, 100], 14).tolist()
    shapes = random.choice(["linear", "linear", "bloss", "sine"], 14).tolist()
    return list(zip([0, *stations, length], cants, shapes))


def mirrored(layout, cant):
    return ([(length, -start, -end) for length, start, end in layout],
            [(station, -value, shape) for station, value, shape in cant])


def reverse(layout, cant):
    length = sum(part[0] for part in layout)
    return ([(part, -end, -start) for part, start, end in layout[::-1]],
            [(length - cant[i][0], -cant[i][1], cant[i - 1][2]) for i in range(len(cant))][::-1])


def split(layout, cant, random):
    parts = []
    for length, start, end in layout:
        share = random.uniform(0.05, 0.95)
        ends = [1 / radius if radius else 0 for radius in (start, end)]
        middle = start if start == end else 1 / (ends[0] + share * (ends[1] - ends[0]))
        parts += [(share * length, start, middle), ((1 - share) * length, middle, end)]
    return parts, cant


def judged(layout, cant, limits):
    """The values and verdicts of each quantity, and the speeds of the curves."""
    if cant:
        write_cant(cant)
    check(write_canted(layout), 90, "--limits", limits)
    found = defaultdict(list)
    for row in rows("checks.gpkg", "checks"):
        found[row["quantity"], row["verdict"]].append(row["value"])
    return found, column(rows("checks.gpkg", "speeds"), "speed").tolist()


@pytest.mark.parametrize("seed", range(12))
def test_mirror_reverse_and_split_get_the_same_verdicts(seed):
    random = np.random.default_rng(seed)
    layout, limits = random_layout(random), ["plk-p1", "pl-2014", "tsi-inf"][seed % 3]
    cant = random_cant(random, sum(part[0] for part in layout)) if seed % 2 else []
    expected, speeds = judged(layout, cant, limits)
    for other, way in [(mirrored(layout, cant), 1), (reverse(layout, cant), -1),
                       (split(layout, cant, random), 1)]:
        found, other_speeds = judged(*other, limits)
        assert found.keys() == expected.keys()
        for key, values in expected.items():
            assert sorted(found[key]) == pytest.approx(sorted(values), rel=1e-6, abs=1e-6), key
        assert other_speeds[::way] == speeds


@pytest.mark.parametrize("seed", range(3))
def test_mirror_and_split_ride_alike(seed):
    def ride(layout, cant):
        write_cant(cant)
        run("dynamics", write_canted(layout), "ride.gpkg", "--speed", 90)
        return column(rows("ride.gpkg", "transitions"), "station", "length", "peak")

    random = np.random.default_rng(seed)
    layout = random_layout(random)
    cant = random_cant(random, sum(part[0] for part in layout))
    expected = ride(layout, cant)
    assert ride(*mirrored(layout, cant)) == pytest.approx(expected, abs=1e-6)
    assert ride(*split(layout, cant, random)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", ["split_elements", "ramp_on_straight_left",
                                  "ramp_on_straight_right"])
def test_sound_layouts_pass_however_they_are_stored(name):
    summary = check(CANT_CASES / f"{name}.csv")
    assert not failures("checks.gpkg") and summary["permissible_speed"] >= 100


def test_split_elements_have_their_whole_lengths():
    check(CANT_CASES / "split_elements.csv")
    assert worst("arc_length") == 210
    run("convert", write_canted([(100, 0, 0), (25, 0, 2000), (75, 2000, 500), (50, 500, 500)]),
        "out.gpkg")
    assert rows("out.gpkg", "curves")[0]["length_in"] == pytest.approx(100)


def test_a_run_off_on_a_straight_limits_its_curve():
    write_cant([(0, 0), (290, 0), (300, 20), (500, 20), (560, 0), (800, 0)])
    check(write_canted(straight(300) + curve(20000, 0, 200) + straight(300)), 60, "--limits",
          write("own.csv", "quantity,value\nwheel_lift_speed,50"))
    # 2 mm/m reaches 50 mm/s at 25 m/s.
    assert rows("checks.gpkg", "speeds")[0]["speed"] == 90


def test_an_inflection_keeps_its_verdict_through_landxml():
    first = check(CANT_CASES / "inflection.csv", 80)
    run("convert", "checks.gpkg", "line.xml")
    second = check("line.xml", 80)
    assert first["verdict"] == second["verdict"] == "pass"
    assert first["best_speed"] == second["best_speed"]


def test_a_short_ramp_inside_a_straight_fails():
    assert check(CANT_CASES / "short_ramp.xml")["verdict"] == "fail"
    assert worst("ramp_gradient") == pytest.approx(4)


def test_a_kink_fails():
    check(CANT_CASES / "kink.csv", 160)
    [kink] = failures("checks.gpkg")
    assert (kink["quantity"], kink["seq"], kink["value"]) == ("kink", 2, pytest.approx(2))


@pytest.mark.parametrize("name", ["cant_sine_ramp.ifc", "cant_sine_ramp.xml"])
def test_a_ramp_has_a_shape_of_its_own(name):
    assert check(CANT_CASES / name, 120)["verdict"] == "fail"
    assert worst("wheel_lift_speed") == pytest.approx(2 * 120 / 3.6, rel=1e-3)
    share = np.linspace(0, 1, 10001)
    deficiency = 11.8 * 120**2 / 1000 * share - 100 * RAMPS["sine"](share)
    assert worst("cant_deficiency") == pytest.approx(deficiency.max(), abs=0.01)


def test_a_late_ramp_leaves_the_start_of_the_arc_short_of_cant():
    write_cant([(0, 0), (330, 0), (430, -100), (700, -100), (800, 0), (1100, 0)])
    check(write_canted(PLAN))
    assert worst("cant_deficiency") == pytest.approx(118 - 70)
    assert worst("deficiency_rate") == pytest.approx(1.18 * 100 / 3.6)


def test_a_break_that_misses_a_joint_by_rounding_changes_nothing():
    write_cant([(0, 0), (300.004, 0), (400.003, -100), (699.998, -100), (799.99, 0), (1100, 0)])
    check(write_canted(PLAN))
    assert worst("deficiency_rate") == pytest.approx(0.18 * 100 / 3.6, rel=1e-2)


@pytest.mark.parametrize("gap, quantity", [(0, "cant_step"), (0.01, "ramp_gradient")])
def test_a_step_inside_an_element_fails(gap, quantity):
    write_cant([(300, 0), (400, -100), (500, -100), (500 + gap, -90), (700, -90), (800, 0)])
    check(write_canted(PLAN))
    assert (quantity, 3) in [(row["quantity"], row["seq"]) for row in failures("checks.gpkg")]


def test_a_proposal_fills_only_what_is_open():
    given = [(0, 0), (280, 0), (410, -85), (500, -85)]
    write_cant(given)
    assert "Proposed cant for 2 curved" in said(check(write_canted(PLAN)))
    found = column(rows("checks.gpkg", "cant"), "station", "cant").tolist()
    assert found == [[0, 0], [280, 0], [410, -85], [700, -85], [800, 0], [1100, 0]]


@pytest.mark.parametrize("algorithm", ["check", "dynamics"])
def test_another_gauge_is_warned_of(algorithm):
    summary = run(algorithm, CANT_CASES / "gauge_1000.xml", "out.gpkg", "--speed", 80)
    assert "the gauge is 1000 mm, but the formulas" in summary["warnings"][0]


def test_dynamics_ramps_a_cant_that_is_given_on_arcs_alone():
    arcs, everywhere = (run("dynamics", CANT_CASES / f"cant_{name}.csv", "out.gpkg", "--speed", 100)
                        for name in ["on_arcs", "everywhere"])
    assert arcs["peak"] == pytest.approx(everywhere["peak"]) and "Ramped the cant" in said(arcs)


def test_dynamics_looks_for_cant_on_every_track():
    bare = Path(write_canted(PLAN, track="a")).read_text()
    canted = Path(write_canted([(100, 900, 900, 50, 50)], track="b")).read_text().splitlines()[1]
    summary = run("dynamics", write("two.csv", f"{bare}\n{canted}"), "out.gpkg", "--speed", 100)
    assert "no cant is given on 3 curved" in said(summary) and "has no cant" not in said(summary)


def test_dynamics_feels_a_ramp_inside_a_straight():
    run("dynamics", CANT_CASES / "short_ramp.xml", "out.gpkg", "--speed", 100)
    found = {round(row["station"]): row["acceleration"] for row in rows("out.gpkg", "dynamics")}
    assert (found[290], found[295]) == pytest.approx((0, -9.81 * 20 / 1500))
    first = rows("out.gpkg", "transitions")[0]
    assert (first["station"], first["length"], first["shape"]) == (290, 10, "linear")
