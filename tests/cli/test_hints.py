"""The user overrules the fit in places, and the rest is fitted around that."""
import numpy as np
import pytest
from support import (assert_layout, column, curve, fit, noisy, normals, of_type, refusal, rows,
                     run, straight, trace, write, write_features, write_lines, write_survey)

SIMPLE = straight(400) + curve(-1240, 100, 400) + straight(400)
COMPOUND = straight(300) + [(80, 0, 800), (200, 800, 800), (200, 830, 830), (80, 830, 0),
                            (300, 0, 0)]
KINKED = straight(500) + curve(40000, 0, 60) + straight(300) + curve(700, 80, 200) + straight(300)


def survey(layout, **columns):
    return write_survey(noisy(trace(layout), 0.003), **columns)


def hints(*lines, header="hint,station_from,station_to"):
    return "--hints", write("hints.csv", "\n".join([header, *lines]))


def kinds(elements):
    return "".join(element["type"][0] for element in elements)


def test_a_straight_takes_the_place_of_a_bend():
    assert kinds(fit(survey(KINKED))).count("a") == 2
    summary = run("fit", "survey.csv", "out.gpkg", *hints("straight,0+100,0+800"))
    elements = rows("out.gpkg", "elements")
    assert kinds(elements) == "stats" and elements[0]["length"] > 800
    assert "the points disagree with this hint" in " ".join(summary["warnings"])


def test_one_arc_takes_the_place_of_two():
    assert kinds(fit(survey(COMPOUND))).count("a") == 2
    [arc] = of_type(fit("survey.csv", *hints("arc,420,740")), "arc")
    assert 800 < arc["radius_start"] < 830


@pytest.mark.parametrize("header, line", [
    ("hint,station_from,station_to", "R 1250,550,850"), ("hint,station", "R=1250,0+700"),
    ("radius,from [km],to [km]", "-1250,0.55,0.85"),
    ("rodzaj;km od;km do;promień", "łuk;0,55;0,85;1250")])
def test_a_radius_is_kept_exactly_and_nothing_makes_up_for_it(header, line):
    elements = fit(survey(SIMPLE), *hints(line, header=header))
    assert kinds(elements) == "stats"
    assert elements[2]["radius_start"] == pytest.approx(-1250, abs=1e-9)
    assert elements[2]["radius_se"] is None


def test_a_true_hint_leaves_the_layout_and_is_echoed():
    summary = run("fit", survey(SIMPLE), "out.gpkg", "--start-station", "12+000",
                  *hints("R 1240,12+550,12+850", "straight,12+000,12+300"))
    assert_layout(rows("out.gpkg", "elements"), SIMPLE)
    assert not summary["warnings"] and summary["hints"] == 2
    assert "12+550.00 to 12+850.00 lies on one arc of R 1240 to the right" in summary["notes"][-2]


def test_an_arc_too_flat_to_be_found_can_be_asked_for():
    layout = straight(400) + curve(60000, 0, 150) + straight(400)
    assert kinds(fit(write_survey(noisy(trace(layout, 25), 0.5)))) == "s"
    [arc] = of_type(fit("survey.csv", *hints("arc,410,540")), "arc")
    assert abs(arc["radius_start"]) > 10000 and arc["support"] == "weak"


@pytest.mark.parametrize("kind", ["Point", "LineString", "Polygon"])
def test_hints_are_placed_on_the_map(kind):
    points = trace(SIMPLE)
    left, right = (points[110:170] + side * normals(points)[110:170] for side in (3, -3))
    shape = {"Point": left[30], "LineString": left[::-29],
             "Polygon": [np.vstack([left, right[::-1], left[:1]])]}[kind]
    layer = write_features("hints.geojson", kind, [shape], [{"hint": "arc", "radius": 1250}])
    assert fit(survey(SIMPLE), "--hints", layer)[2]["radius_start"] == pytest.approx(-1250)


@pytest.mark.parametrize("way", ["stations", "names", "polygon"])
def test_ignored_points_do_not_bend_the_line(way):
    points = trace(straight(1000))
    points[80:121] += 0.4 * np.hanning(41)[:, None] * normals(points)[80:121]
    write_survey(noisy(points, 0.002), name=range(1, len(points) + 1))
    assert len(fit("survey.csv")) > 1
    box = [points[i] + side * normals(points)[i] + 0.1 * sign * (points[1] - points[0])
           for i, side, sign in ((80, 5, -1), (120, 5, 1), (120, -5, 1), (80, -5, -1), (80, 5, -1))]
    option = {
        "stations": lambda: hints("ignore,399,601"),
        "names": lambda: hints("ignore,81,121", header="hint,point_from,point_to"),
        "polygon": lambda: ("--hints", write_features("hints.geojson", "Polygon", [[box]],
                                                      [{"hint": "ignore"}]))}[way]()
    assert_layout(fit("survey.csv", *option), straight(1000))
    statuses = [row["status"] for row in rows("fit.gpkg", "slews")]
    assert statuses == ["used"] * 80 + ["ignored"] * 41 + ["used"] * 80
    assert [row["rejected"] for row in rows("fit.gpkg", "stretches")] == [41]


def test_a_hint_keeps_to_its_track():
    points = trace(SIMPLE)
    both = noisy(np.vstack([points, points + 4 * normals(points)]), 0.003)
    write_survey(both, line=np.repeat(["1", "2"], len(points)))
    assert "lies on 2 alignments" in refusal("fit", "survey.csv", "out.gpkg", "--group-by", "line",
                                             *hints("R 1250,550,850"))
    arcs = of_type(fit("survey.csv", "--group-by", "line",
                       *hints("R 1250,550,850,2", header="hint,from,to,track")), "arc")
    assert column(arcs, "radius_start") == pytest.approx([-1240, -1250], abs=1)


def test_a_drawn_line_takes_hints():
    points = noisy(trace(SIMPLE, 20), 0.05)
    points[10] += 1.5 * normals(points)[10]
    elements = fit(write_lines(points[:40], points[39:]),
                   *hints("ignore,195,205", "R 1250,560,840"))
    assert kinds(elements) == "stats" and elements[2]["radius_start"] == pytest.approx(-1250)


@pytest.mark.parametrize("seed", range(12))
def test_any_hints_are_met_and_the_joints_close(seed):
    random = np.random.default_rng(seed)
    layout = (straight(200) + curve(600, 70, 200) + straight(80) + curve(-900, 90, 150, 0)
              + [(160, -900, 1500), (200, 1500, 1500), (60, 1500, 0)] + straight(250))
    spans = np.sort(random.choice(np.arange(0, 1531, 30), 6, replace=False)).reshape(3, 2)
    spans[:, 1] = np.minimum(spans[:, 1], spans[:, 0] + 150)
    wanted = random.choice(["straight", "arc"], 3)
    elements = fit(survey(layout), *hints(*(f"{k},{a},{b}" for k, (a, b) in zip(wanted, spans))))
    for kind, (start, end) in zip(wanted, spans):
        [under] = [row for row in elements
                   if row["station"] < (start + end) / 2 < row["station"] + row["length"]]
        assert under["type"] == kind and under["length"] > end - start - 3
    assert not run("convert", "fit.gpkg", "again.gpkg")["warnings"]


@pytest.mark.parametrize("lines, message", [
    (["bend,100,200"], 'line 2: the hint "bend" is not known'),
    (["arc,5000,5100"], "line 2: no alignment has km 5+000.00"),
    (["arc,,"], "line 2: it has no place"),
    (['"R 1,250",550,850'], "is not known"),
    (["R 1250,450,450"], "is on a transition"),
    (["straight,100,500", "arc,480,800"], "line 2 and line 3 overlap"),
    (["R 2,550,850"], "no radius of a track")])
def test_a_bad_hint_names_its_row(lines, message):
    error = refusal("fit", survey(SIMPLE), "out.gpkg", *hints(*lines))
    assert "hints.csv" in error and message in error


def test_a_column_that_is_not_read_is_named():
    summary = run("fit", survey(SIMPLE), "out.gpkg",
                  *hints("arc,550,850,1250", header="hint,from,to,radios"))
    assert '"radios" is not used; if it is meant as radius' in summary["warnings"][0]
