"""Drawn lines become chains, or one route. `prepare` shows them before anything is fitted."""
import json
import os

import numpy as np
import pytest
from osgeo import osr

from support import (DATA, ORIGIN, call, column, curve, fit, needs_shared, noisy, positions,
                     refusal, rows, run, straight, trace, write_features, write_lines)


def line(start, layout, azimuth=90.0):
    """From a place relative to the origin, with a vertex every 5 m."""
    return trace(layout, azimuth=azimuth) + start


def east(first, last, north=0.0):
    return line([first, north], straight(last - first))


def turnout(start, hand=1, azimuth=90.0):
    return line(start, curve(300 * hand, 0, 60) + straight(100), azimuth)


MAIN = east(0, 600)
BRANCH = turnout([200, 0])


def chains(source, *options):
    """By name, without repeated or filled points."""
    run("prepare", source, "points.gpkg", *options)
    found = {}
    for row in rows("points.gpkg"):
        points = found.setdefault(row["track"], [])
        place = np.array([row["easting"], row["northing"]])
        if row["remark"] != "filled" and (not points or np.hypot(*(place - points[-1])) > 1e-6):
            points.append(place)
    return {name: np.array(points) for name, points in found.items()}


def same(first, second):
    return first.shape == second.shape and np.allclose(first, second, rtol=0, atol=1e-6)


def assert_chains(lines, *expected):
    found = list(chains(write_lines(*lines)).values())
    assert len(found) == len(expected)
    for chain, points in zip(found, expected):
        assert same(chain, points)


def messages(*arguments):
    result = call(*arguments, "--overwrite")
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


def route(*points):
    return ["--route", ",".join(f"{value:.9f}" for point in points for value in point)]


def test_the_through_track_goes_on_though_its_feature_turns_off():
    assert_chains([np.vstack([MAIN[:40], BRANCH]), MAIN[40:]], MAIN, BRANCH)


@pytest.mark.parametrize("miss", [0, 0.04, -0.04])
def test_an_end_that_touches_a_segment_is_a_junction(miss):
    branch = turnout([202, miss])
    found = chains(write_lines(MAIN[[0, -1]], branch), *route(MAIN[10], branch[-1]))[None]
    assert same(found[[0, -1]], np.array([MAIN[10], branch[-1]]))
    assert_chains([MAIN, branch], MAIN, branch)


def test_ends_that_miss_by_centimetres_are_one_track_without_a_warning():
    assert "do not all meet" not in messages(
        "prepare", write_lines(east(0, 300), east(300.03, 600.03, 0.02)), "out.gpkg")
    assert {row["track"] for row in rows("out.gpkg")} == {None}


def test_a_chain_ends_at_a_cusp_and_at_a_corner():
    back = turnout([600, 0], azimuth=270)
    assert_chains([np.vstack([MAIN, back[1:]])], MAIN, back)
    north = line([600, 0], straight(100), azimuth=0)
    assert_chains([np.vstack([MAIN, north[1:]])], MAIN, north)


@pytest.mark.parametrize("way", [1, -1])
def test_a_run_saved_as_a_line_is_not_broken_by_a_stop_or_a_spike(way):
    points = noisy(np.vstack([MAIN[:30], [MAIN[30]] * 1000, MAIN[30:]]), 0.008).round(3)
    points[-20] += [3, -9]
    run("prepare", write_lines(points[::way], east(600, 1600)), "out.gpkg")
    found = [row for row in rows("out.gpkg") if row["row"] == 0]
    assert {row["track"] for row in found} == {None} and same(positions(found), points)


def crossing(degrees):
    return line(
        [300, 0] - 200 * np.array([np.cos(np.radians(degrees)),
                                   np.sin(np.radians(degrees))]), straight(400), 90 - degrees)


def test_tracks_go_straight_over_a_diamond_and_change_only_at_a_flat_one():
    steep, flat = crossing(20), crossing(6)
    assert_chains([np.vstack([MAIN[:60], steep[40:]]), steep[:41], MAIN[60:]], MAIN, steep)
    assert "no train can run" in refusal("prepare", write_lines(MAIN, steep), "no.gpkg",
                                         *route(MAIN[0], steep[-1]))
    assert "flat crossing" in messages("prepare", write_lines(MAIN, flat), "out.gpkg",
                                       *route(MAIN[0], flat[-1]))


def test_lines_side_by_side_or_far_apart_are_separate_tracks():
    others = east(0, 500, 4), east(650, 1050, 8), east(2000, 2300)
    assert_chains([MAIN, *others], MAIN, *others)


def test_a_gap_in_line_is_joined_and_reported():
    points = trace(straight(200) + curve(400, 60, 200) + straight(200))
    pieces = points[:60], points[70:100][::-1], points[104:]
    assert "2 gaps of up to 55.0 m" in messages("prepare", write_lines(*pieces), "out.gpkg")
    assert_chains(pieces, np.vstack([points[:60], points[70:100], points[104:]]))


def test_repeated_and_empty_lines_are_unused_and_keep_their_rows():
    lines = MAIN, MAIN[10:30][::-1], east(102, 152), [ORIGIN + 50] * 2
    assert "have no length: 33" in messages("fit", write_lines(*lines), "out.gpkg")
    assert column(rows("out.gpkg", "elements"), "length") == pytest.approx([600])
    statuses = [row["status"] for row in rows("out.gpkg", "slews")]
    assert (statuses.count("used"), statuses.count("unused")) == (len(MAIN), 33)


def test_lines_that_overlap_in_part_are_one_track():
    assert column(fit(write_lines(east(0, 400), east(302, 702))), "length") == pytest.approx([702])


def test_lines_without_length_are_refused():
    assert "no length" in refusal("fit", write_lines([ORIGIN] * 3), "no.gpkg")


def test_a_ring_opens_beside_its_longest_segment():
    turns = np.linspace(-np.pi / 2, np.pi / 2, 30)
    half = np.column_stack([100 + 50 * np.cos(turns), 50 * np.sin(turns)])
    ring = np.roll(ORIGIN + np.vstack([half, -half]), 7, axis=0)
    found = chains(write_lines(np.vstack([ring, ring[:1]])))[None]
    assert len(found) == 61 and same(found[0], found[-1])
    assert abs(found[0] - ORIGIN) == pytest.approx([100, 50])


def test_the_chains_of_a_group_are_numbered_after_one_slash():
    source = write_features("in.geojson", "MultiLineString",
                            [[BRANCH, east(0, 160), east(160, 320)], [east(0, 100, 50)]],
                            [{"line": "A"}, {"line": "B"}])
    assert list(chains(source, "--group-by", "line")) == ["A/1", "A/2", "B"]
    assert "--group-by" in refusal("fit", source, "no.gpkg", "--group-by", "line",
                                   *route(MAIN[0], MAIN[9]), status=2)


def test_every_curve_of_a_network_is_listed_with_its_features():
    run("fit", write_lines(MAIN[:41], BRANCH, MAIN[40:], turnout([400, 0], -1)[:-2]), "out.gpkg")
    arcs = [row for row in rows("out.gpkg", "elements") if row["type"] == "arc"]
    assert [row["track"] for row in arcs] == [row["track"] for row in rows("out.gpkg", "curves")]
    assert column(arcs, "radius_start") == pytest.approx([300, -300], rel=0.02)
    sources = rows("out.gpkg", "sources")
    assert [(row["track"], row["row"]) for row in sources] == [("1", 0), ("1", 2), ("2", 1),
                                                               ("3", 3)]
    assert column(sources, "station_to") == pytest.approx([200, 600, 160, 150], abs=0.05)


def yard(random):
    """Branches off a line and off each other, with no two of one length."""
    lines = [trace(straight(500) + curve(900, 0, 300) + straight(700))]
    for number in range(8):
        host = lines[random.integers(len(lines))]
        at = 3 + 2 * number
        way = random.choice([-1, 1])
        azimuth = np.degrees(np.arctan2(*(way * (host[at + 1] - host[at - 1]))))
        layout = curve(random.choice([-1, 1]) * random.uniform(40, 90), 0, 15)
        lines.append(line(host[at] - ORIGIN, layout + straight(200 + 5 * number), azimuth))
    return lines


def scrambled(lines, random, ways=(-1, 1)):
    pieces = []
    for points in lines:
        cuts = [0, *np.flatnonzero(random.random(len(points) - 2) < 0.1) + 1, len(points) - 1]
        pieces += [points[a:b + 1][::random.choice(ways)] for a, b in zip(cuts, cuts[1:])]
    return [pieces[i] for i in random.permutation(len(pieces))]


def assert_same_chains(found, expected):
    assert list(found) == list(expected)
    for name, points in expected.items():
        assert same(found[name], points) or same(found[name][::-1], points), name


@pytest.mark.parametrize("seed", range(5))
def test_shuffling_reversing_and_splitting_features_changes_no_chain(seed):
    random = np.random.default_rng(seed)
    lines = yard(random)
    expected = chains(write_lines(*lines))
    assert len(expected) == len(lines)
    assert_same_chains(chains(write_lines(*scrambled(lines, random))), expected)


@pytest.mark.parametrize("seed", range(2))
def test_shuffling_and_splitting_features_changes_no_element(seed):
    random = np.random.default_rng(seed)
    lines = [points.round(1) for points in yard(random)]
    fields = "length", "easting", "northing", "azimuth"
    expected = column(fit(write_lines(*lines)), *fields)
    found = column(fit(write_lines(*scrambled(lines, random, ways=[1]))), *fields)
    assert found == pytest.approx(expected, abs=0.001)


@needs_shared
def test_a_real_network_has_each_segment_in_one_chain_whatever_its_order():
    features = json.loads((DATA / "poland/krakow_tram_2178.geojson").read_text())["features"]
    lines = [np.array(feature["geometry"]["coordinates"]) for feature in features]

    def segments(group):
        return [frozenset(map(tuple, pair)) for points in group for pair in zip(points, points[1:])]

    def chains_of(group):
        return chains(write_features("in.geojson", "LineString", group, crs="EPSG:2178"))

    expected = chains_of(lines)
    taken = segments(expected.values())
    assert len(taken) == len(set(taken)) and set(segments(lines)) <= set(taken)
    assert_same_chains(chains_of(scrambled(lines, np.random.default_rng(1))), expected)


def test_the_thread_count_changes_nothing():
    source, results = write_lines(*yard(np.random.default_rng(1))), []
    for threads in "1", "3":
        run("fit", source, "out.gpkg", env={**os.environ, "OMP_NUM_THREADS": threads})
        results.append(rows("out.gpkg", "elements"))
    assert results[0] == results[1] and len({row["track"] for row in results[0]}) == 9


def test_a_route_is_cut_at_its_points_and_runs_from_the_first():
    start, end = (BRANCH[-3] + BRANCH[-4]) / 2, ORIGIN + [52, 0]
    found = chains(write_lines(MAIN, BRANCH), *route(start, end + [0, 3]))[None]
    assert same(found, np.vstack([start, BRANCH[-4::-1], MAIN[39:10:-1], end]))


def test_a_route_takes_the_shortest_way_or_the_one_through_a_point():
    bend = curve(300, 0, 30) + curve(-300, 0, 30)
    loop = line([100, 0], bend + straight(100) + [(n, -a, -b) for n, a, b in bend])
    source = write_lines(MAIN, loop)
    assert np.ptp(chains(source, *route(MAIN[0], MAIN[-1]))[None][:, 1]) < 1e-6
    assert np.ptp(chains(source, *route(MAIN[0], loop[22], MAIN[-1]))[None][:, 1]) > 2.9


@pytest.mark.parametrize("code, order, words", [(2177, -1, "northing, easting in EPSG:2177"),
                                                (4326, 1, "longitude, latitude in EPSG:4326"),
                                                (4326, -1, "latitude, longitude in EPSG:4326")])
def test_a_route_says_how_its_points_were_read(code, order, words):
    systems = [osr.SpatialReference(osr.GetUserInputAsWKT(f"EPSG:{n}")) for n in (2177, code)]
    for system in systems:
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    ends = np.array([MAIN[4], BRANCH[-2]])
    typed = np.array(osr.CoordinateTransformation(*systems).TransformPoints(ends.tolist()))[:, :2]
    assert words in messages("prepare", write_lines(MAIN, BRANCH), "out.gpkg",
                             *route(*typed[:, ::order]))
    assert same(positions(rows("out.gpkg"))[[0, -1]], ends)


@pytest.mark.parametrize("points, words", [
    ([MAIN[-1], BRANCH[-1]], "without reversing"),
    ([MAIN[0], MAIN[30], MAIN[10]], "from point 2 of --route to point 3"),
    ([MAIN[0], MAIN[-1] + [0, -70]], "point 2 of --route is 70 m"),
    ([MAIN[3], MAIN[3]], "at one place")])
def test_an_impossible_route_is_refused(points, words):
    assert words in refusal("fit", write_lines(MAIN, BRANCH), "no.gpkg", *route(*points))


def test_a_route_needs_whole_points_and_drawn_lines():
    assert "E1,N1,E2,N2" in refusal("fit", write_lines(MAIN), "no.gpkg", "--route", "1,2,3",
                                    status=2)
    assert "holds points" in refusal("fit", write_features("in.geojson", "Point", MAIN), "no.gpkg",
                                     *route(MAIN[0], MAIN[9]))


def test_a_route_gives_one_track_to_an_algorithm_that_needs_it():
    source = write_lines(MAIN, BRANCH)
    assert "--route" in refusal("directions", source, "no.gpkg")
    assert run("directions", source, "out.gpkg", *route(MAIN[0], BRANCH[-1]))["straights"] == 2
