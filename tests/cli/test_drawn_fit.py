"""One drawn line: its vertices are all used, and its segments are track."""
import numpy as np
import pytest
from shapely.geometry import LineString, Point
from support import (DATA, ORIGIN, assert_layout, column, curve, fit, needs_shared, noisy, of_type,
                     rows, run, straight, trace, write_lines)


def on_circle(radius, stations):
    angles = np.array(stations) / radius
    return ORIGIN + radius * np.column_stack([np.sin(angles), 1 - np.cos(angles)])


def drawing(layout, sagitta):
    """Straights as one segment, and curves as chords that keep within a sagitta."""
    points, stations, start = trace(layout, 0.01), [0.0], 0.0
    for length, *radii in layout:
        tightest = min([abs(radius) for radius in radii if radius], default=0)
        chords = int(np.ceil(length / np.sqrt(8 * sagitta * tightest))) if tightest else 1
        stations += list(start + length * np.arange(1, chords + 1) / chords)
        start += length
    return points[np.rint(np.array(stations) * 100).astype(int)]


@pytest.mark.parametrize("stations", [[0, 0.3], [0, 3], [0, 2500], [0, 7, 90], [0, 40, 45, 300]])
def test_a_few_vertices_in_a_row_are_a_straight(stations):
    elements = fit(write_lines(ORIGIN + np.outer(stations, [0.6, 0.8])))
    assert_layout(elements, straight(stations[-1]), length=0.001)


@pytest.mark.parametrize("radius, stations", [(25, [0, 6, 11]), (-500, [0, 25, 50]),
                                              (800, [0, 100, 180]), (-190, [0, 10, 22, 33])])
def test_a_few_vertices_on_a_circle_are_an_arc(radius, stations):
    elements = fit(write_lines(on_circle(radius, stations)))
    assert_layout(elements, curve(radius, 0, stations[-1]), length=0.02, radius=0.01)


def test_a_long_segment_is_not_bent_to_the_short_one_after_it():
    vertices = ORIGIN + [[0, 0], [300, 0], [312, 1.5]]
    run("fit", write_lines(vertices), "out.gpkg")
    run("stakeout", "out.gpkg", "points.gpkg", "--step", 10)
    drawn = LineString(vertices)
    assert max(drawn.distance(Point(row["easting"], row["northing"]))
               for row in rows("points.gpkg")) < 0.5


@pytest.mark.parametrize("seed", range(4))
def test_points_filled_into_a_long_straight_are_no_evidence(seed):
    layout = straight(900) + curve(-2000, 100, 600, 140)
    points = noisy(trace(layout, 20), 0.02, seed)
    summary = run("fit", write_lines(np.vstack([points[:1], points[45:]])), "out.gpkg")
    [arc] = of_type(rows("out.gpkg", "elements"), "arc")
    assert summary["length"] == pytest.approx(1740, abs=0.1)
    assert summary["rejected"] == 0 and not summary["stretches"]
    assert 0.012 < summary["white_error"] < 0.028
    assert arc["radius_start"] == pytest.approx(-2000, abs=5) and arc["radius_se"] > 0.2


@pytest.mark.parametrize("sagitta", [0.002, 0.02])
def test_a_computed_polyline_gives_back_its_layout(sagitta):
    layout = (straight(150) + curve(30, 14, 35) + straight(400) + curve(-60, 20, 50)
              + straight(60) + curve(600, 60, 200) + straight(700))
    assert_layout(fit(write_lines(drawing(layout, sagitta).round(4))), layout, length=0.3,
                  radius=0.001)


@pytest.mark.parametrize("seed", range(6))
def test_a_traced_tramway_is_followed(seed):
    random = np.random.default_rng(seed)
    layout = straight(40)
    for hand in np.resize([1, -1], 12):
        radius = np.exp(random.uniform(np.log(22), np.log(400)))
        layout += curve(hand * radius, 0, round(min(radius * random.uniform(0.3, 1.4), 150)))
        layout += straight(round(np.exp(random.uniform(np.log(15), np.log(700)))))
    summary = run("fit", write_lines(noisy(drawing(layout, 0.15), 0.15, seed)), "out.gpkg")
    assert summary["alignments"] == 1 and summary["rejected"] == 0
    assert abs(summary["largest_slew"]) < 1
    assert len(rows("out.gpkg", "curves")) == pytest.approx(12, abs=1)


@needs_shared
def test_a_real_network_needs_no_options():
    summary = run("fit", DATA / "poland/krakow_tram_2178.geojson", "out.gpkg")
    assert summary["length"] == pytest.approx(211e3, rel=0.005)
    assert abs(summary["largest_slew"]) < 2
    radii = np.abs(column(rows("out.gpkg", "curves"), "radius"))
    assert np.quantile(radii, 0.02) > 14


def test_a_crossover_of_few_vertices_is_not_taken_for_a_rough_straight():
    vertices = drawing(curve(40, 0, 16) + curve(-40, 0, 16), 0.2)
    summary = run("fit", write_lines(vertices), "out.gpkg")
    assert len(vertices) == 5 and summary["straights"] == 0 and abs(summary["largest_slew"]) < 0.1
