"""How fast a line can go, against formulas and against check itself."""
from math import floor, sqrt
from pathlib import Path

import numpy as np
import pytest

from layouts import write_cant, write_canted
from support import curve, failures, rows, run, straight, write


def canted_curve(radius, length, cant, arc=300):
    return [(300, 0, 0, 0, 0), (length, 0, radius, 0, cant), (arc, radius, radius, cant, cant),
            (length, radius, 0, cant, 0), (300, 0, 0, 0, 0)]


def check(layout, *options):
    summary = run("check", write_canted(layout), "out.gpkg", *options)
    return summary, rows("out.gpkg", "speeds")


def by_formula(radius, length, cant):
    """Under plk-p1: the highest whole speed, or 0 if the cant is unlawful."""
    def is_lawful(speed):
        deficiency = 11.8 * speed**2 / radius - cant
        rate = speed / 3.6 / length
        return deficiency <= 130 and cant * rate <= 50 + 1e-9 and abs(deficiency) * rate <= 70

    return max(filter(is_lawful, range(200))) if cant / length <= 2 else 0


@pytest.mark.parametrize("radius, length, cant, speed, limit, best_limit", [
    (800, 200, 60, sqrt(800 * (60 + 130) / 11.8), "cant_deficiency", "cant"),
    (1500, 60, 100, 3.6 * 60 * 50 / 100, "wheel_lift_speed", "deficiency_rate"),
    (1000, 40, 0, (3.6 * 40 * 70 * 1000 / 11.8)**(1 / 3), "deficiency_rate", "deficiency_rate"),
    (320, 45, 40, sqrt(320 * (40 + 130) / 11.8), "cant_deficiency", "ramp_gradient")])
def test_speeds_follow_the_formulas(radius, length, cant, speed, limit, best_limit):
    summary, [row] = check(canted_curve(radius, length, cant))
    assert (row["speed"], row["limited_by"], row["cant"]) == (floor(speed), limit, cant)
    best = max(by_formula(radius, length, other) for other in [0, *range(20, 155, 5)])
    assert row["best_speed"] == best == by_formula(radius, length, row["best_cant"])
    assert (row["best_limited_by"], row["fails"]) == (best_limit, None)
    assert (summary["permissible_speed"], summary["best_speed"]) == (floor(speed), best)
    assert summary["limited_by"]["kilometrage"] == "0+300.00"
    assert summary["verdict"] == "incomplete" and "Passes" not in summary["text"]


def random_line(random, has_cant):
    """Curves that meet every limit at a crawl: simple, compound, reverse and bare ones."""
    layout, radius, cant = [(200, 0, 0, 0, 0)], 0, 0
    for _ in range(5):
        new = int(random.choice([-1, 1]) * random.integers(350, 2500))
        new = 0 if radius and random.random() < 0.6 else new
        new_cant = int(random.integers(4, 15)) * 5 if new else 0
        layout.append((int(random.integers(70, 140)), radius, new, cant, new_cant))
        layout.append((int(random.integers(45, 200)), new, new, new_cant, new_cant))
        radius, cant = new, new_cant
    return layout if has_cant else [part[:3] for part in layout]


@pytest.mark.parametrize("seed", range(8))
def test_a_line_passes_at_its_speed_and_fails_just_above(seed):
    layout = random_line(np.random.default_rng(seed), has_cant=seed % 2)
    options = [["--limits", "plk-p1"], ["--limits", "pl-2014"], ["--limits", "tsi-inf"],
               ["--limits", "plk-p2", "--slow-speed", 40]][seed // 2]
    summary, speeds = check(layout, *options)
    speed = summary["permissible_speed"]
    for asked, verdict in [(speed, "pass"), (speed + 1, "fail")]:
        again, same = check(layout, "--speed", asked, *options)
        assert again["verdict"] == verdict
        assert same == speeds and again["best_speed"] == summary["best_speed"]
    if seed % 2:
        bare = [part[:3] for part in layout]
        assert check(bare, "--speed", summary["best_speed"], *options)[0]["verdict"] == "pass"


@pytest.mark.parametrize("seed", range(4))
def test_each_curve_passes_at_its_speed_and_fails_just_above(seed):
    random = np.random.default_rng(seed)
    layout = straight(200)
    for _ in range(4):
        parts = canted_curve(int(random.choice([-1, 1]) * random.integers(350, 2500)),
                             int(random.integers(50, 140)), int(random.integers(20, 80)))[1:]
        layout += parts if seed % 2 else [part[:3] for part in parts]
    speeds = check(layout)[1]
    ends = [row["station"] for row in speeds] + [""]
    for step, failing in [(0, set()), (1, {0, 1, 2, 3})]:
        table = [f"{ends[i] - 100},{ends[i + 1] and ends[i + 1] - 100},{row['speed'] + step}"
                 for i, row in enumerate(speeds)]
        check(layout, "--sections", write("s.csv", "\n".join(["from,to,speed", *table])))
        assert {(row["seq"] - 2) // 4 for row in failures("out.gpkg")} == failing


@pytest.mark.parametrize("layout, fails, speed", [
    (canted_curve(280, 100, 60), "radius", sqrt(280 * 190 / 11.8)),
    (canted_curve(800, 200, 160), "cant", sqrt(800 * 290 / 11.8)),
    (canted_curve(800, 200, 60, arc=25), "arc_length", 30 / 0.35)])
def test_a_fault_that_no_speed_mends_is_named_beside_the_speed(layout, fails, speed):
    summary, [row] = check(layout)
    assert (row["speed"], row["fails"], summary["verdict"]) == (floor(speed), fails, "fail")
    assert row["best_cant"] <= 150 and "no lower speed would mend" in summary["text"]
    assert check(layout, "--speed", 200)[1] == [row]


def test_slow_trains_and_platforms_hold_the_best_cant_down():
    layout = straight(300) + curve(800, 200, 300) + straight(300)
    assert check(layout)[1][0]["best_cant"] == 150
    # 11.8 * 40^2 / 800 + 80 = 103.6 mm
    [row] = check(layout, "--slow-speed", 40)[1]
    assert (row["best_cant"], row["best_limited_by"]) == (100, "cant_excess")
    [row] = check(layout, "--sections", write("s.csv", "from,to,conditions\n550,650,platform"))[1]
    assert (row["best_cant"], row["best_speed"]) == (100, floor(sqrt(800 * 230 / 11.8)))


def test_without_a_speed_no_cant_is_made_up():
    summary, [row] = check(straight(300) + curve(800, 100, 300) + straight(300))
    assert row["cant"] is None and "the best is assumed" in summary["text"]
    assert {row["cant_start"] for row in rows("out.gpkg", "elements")} == {None}
    assert not [row for row in rows("out.gpkg", "checks") if "cant" in row["quantity"]]


def test_a_ramp_far_from_any_curve_rules_the_line():
    write_cant([(0, 0), (100, 0), (115, 30), (200, 30), (260, 0), (2000, 0)])
    summary, [row] = check(straight(1000) + curve(30000, 0, 500) + straight(500))
    assert summary["permissible_speed"] == 90 < row["speed"]


def test_a_speed_beyond_the_bands_of_a_set_is_not_permitted():
    own = write("own.csv", "quantity,value,speed_to\ncant_deficiency,100,160")
    [row] = check(canted_curve(9000, 200, 20), "--limits", own)[1]
    assert (row["speed"], row["limited_by"]) == (160, "speed")
    assert "cant_deficiency" in check(canted_curve(9000, 200, 20), "--limits", own, "--speed",
                                      170)[0]["not_checked"]


def test_the_report_gives_both_speeds():
    check(canted_curve(800, 200, 60), "--report", "r.html")
    page = Path("r.html").read_text()
    assert "With the present cant the line allows 113 km/h" in page
    assert "With the best cant the line allows 137 km/h" in page and "Passes" not in page


def test_a_present_cant_between_the_steps_can_be_the_best():
    layout = straight(300) + [(77, 0, 900), (200, 900, 900, 104, 104), (77, 900, 0)] + straight(300)
    [row] = check(layout)[1]
    assert (row["speed"], row["best_speed"], row["best_cant"]) == (133, 133, 104)
