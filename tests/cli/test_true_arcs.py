"""True arcs are taken as they were drawn, with the straights and transitions between them."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr, osr

from support import (ORIGIN, assert_layout, call, column, curve, fit, of_type, positions, rows, run,
                     straight, trace, write, write_layout)

PLAIN = (straight(200) + curve(800, 0, 240) + straight(60) + curve(-450, 0, 100)
         + curve(-1200, 0, 80) + straight(150))
EASED = (straight(200) + curve(800, 100, 240, 60) + straight(60) + [(80, 0, -450),
                                                                    (100, -450, -450),
                                                                    (40, -450, -900),
                                                                    (60, -900, -900),
                                                                    (50, -900, 0)] + straight(150))
AXIS = "Layer IN ('STRAIGHTS', 'ARCS', 'TRANSITIONS')"


def parts(layout, shape="clothoid"):
    """For each element, whether it is an arc, and its vertices."""
    points, first, found = trace(layout, spacing=1.0, shape=shape), 0, []
    for length, start, end in layout:
        picks = range(0, length + 1, 5) if start != end else [0, length // 2, length][::1 if start
                                                                                      else 2]
        found.append((start == end != 0, points[first + np.array(picks)]))
        first += length
    return found


def wkt(part, decimals=9):
    is_arc, points = part
    text = ",".join(f"{e:.{decimals}f} {n:.{decimals}f}" for e, n in points)
    return f"{'CIRCULARSTRING' if is_arc else 'LINESTRING'}({text})"


def compound(found, decimals=9):
    return f"COMPOUNDCURVE({','.join(wkt(p, decimals) for p in found)})".replace("LINESTRING", "")


def write_curves(*curves, path="in.gpkg"):
    system = osr.SpatialReference()
    system.ImportFromEPSG(2177)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    dataset = ogr.GetDriverByName(path.split(".")[1].upper()).CreateDataSource(path)
    layer = dataset.CreateLayer("axis", system)
    for text in curves:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(text))
        layer.CreateFeature(feature)
    return path


def assert_exact(elements, layout):
    assert_layout(elements, layout, length=1e-4, radius=1e-7)
    assert positions(elements)[0] == pytest.approx(ORIGIN, abs=1e-4)
    assert {(e["support"], e["radius_se"], e["length_se"])
            for e in elements} == {("good", None, None)}


def assert_closed():
    """Reading the table back reports any joint that misses."""
    assert "joint" not in call("convert", "fit.gpkg", "back.csv", "--overwrite").stderr


@pytest.mark.parametrize("layout", [PLAIN, EASED])
@pytest.mark.parametrize("path", ["in.gpkg", "in.gml"])
def test_a_compound_curve(layout, path):
    elements = fit(write_curves(compound(parts(layout)), path=path))
    assert_exact(elements, layout)
    assert_closed()


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_and_reversed_parts_of_a_multi_curve(seed):
    random = np.random.default_rng(seed)
    found = [(is_arc, points[::random.choice([-1, 1])]) for is_arc, points in parts(EASED)]
    texts = [wkt(found[i]) for i in random.permutation(len(found))]
    source = write_curves(f"MULTICURVE({','.join(texts[:4])})".replace("LINESTRING", ""),
                          *texts[4:])
    backwards = np.hypot(*(positions(fit(source))[0] - ORIGIN)) > 1
    assert_exact(fit(source, *["--reverse"] * int(backwards)), EASED)


@pytest.mark.parametrize("shape", ["clothoid", "bloss", "sine", "cubic"])
def test_a_written_drawing_reads_back(shape):
    layout = straight(200) + curve(300, 80, 240) + straight(60) + curve(-5000, 0, 8) + straight(90)
    if shape == "clothoid":
        layout += curve(5000, 12, 30) + straight(40)
    run("convert", write_layout(layout, shape=shape), "in.dxf", "--crs", 2177)
    elements = fit("in.dxf", "--where", AXIS)
    assert_layout(elements, layout, length=0.002, radius=1e-5)
    assert {element["shape"] for element in of_type(elements, "transition")} == {shape}


def test_the_bulges_of_a_polyline():
    ends = [points[0] for _, points in parts(PLAIN)] + [parts(PLAIN)[-1][1][-1]]
    bulges = [np.tan(length / radius / 4) if radius else 0 for length, radius, _ in PLAIN] + [0]
    groups = " ".join(f"10 {e!r} 20 {n!r} 42 {b!r}" for (e, n), b in zip(ends, bulges))
    text = f"0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 A 90 {len(ends)} 70 0 {groups} 0 ENDSEC 0 EOF "
    assert_exact(fit(write("in.dxf", text.replace(" ", "\n"))), PLAIN)


@pytest.mark.parametrize("layout, decimals", [(PLAIN, 3), (PLAIN, 2), (EASED, 3)])
def test_rounded_joints_are_closed(layout, decimals):
    summary = run("fit", write_curves(compound(parts(layout), decimals)), "fit.gpkg")
    assert summary["as_drawn"]["kinks"] == 0
    assert abs(summary["largest_slew"]) < 2 * 10**-decimals
    assert_layout(rows("fit.gpkg"), layout, length=100 * 10**-decimals, radius=2 * 10**-decimals)
    assert_closed()


def test_a_very_short_element_is_kept_between_rounded_neighbours():
    layout = straight(100) + curve(500, 0, 90) + straight(0.05) + curve(-500, 0, 90) + straight(50)
    run("convert", write_layout(layout), "in.dxf", "--crs", 2177)
    text = Path("in.dxf").read_text().split("\n")
    text[1::2] = [
        f"{float(value):.3f}" if code.strip() in ("11", "21") else value
        for code, value in zip(text[::2], text[1::2])]
    assert_layout(fit(write("in.dxf", "\n".join(text)), "--where", AXIS), layout, length=0.02)


def test_arcs_that_were_saved_in_another_crs():
    gdal.VectorTranslate("degrees.gpkg", write_curves(compound(parts(EASED))), dstSRS="EPSG:4326")
    assert_layout(fit("degrees.gpkg"), EASED, length=0.001, radius=1e-6)


def kinked(angle):
    found = parts(straight(200) + curve(800, 0, 240) + straight(150))
    start, end = found[-1][1]
    turned = complex(*(end - start)) * np.exp(1j * np.radians(angle))
    return write_curves(
        compound([*found[:2], (False, np.array([start, start + [turned.real, turned.imag]]))]))


def test_a_kink_starts_another_alignment():
    result = call("fit", kinked(0.1), "fit.gpkg")
    assert "km 0+440.00" in result.stderr and "kink of 0.1000 degrees" in result.stderr
    elements = rows("fit.gpkg")
    assert [element["track"] for element in elements] == ["1", "1", "2"]
    assert_exact(elements, straight(200) + curve(800, 0, 240) + straight(150))


def test_a_slight_kink_is_closed_and_the_move_is_reported():
    assert "do not quite meet" in call("fit", kinked(0.005), "fit.gpkg").stderr
    assert_layout(rows("fit.gpkg"), straight(200) + curve(800, 0, 240) + straight(150), length=0.1,
                  radius=1e-7)
    assert_closed()


def test_a_tolerance_fits_one_line_through_a_kink():
    elements = fit(kinked(0.1), "--tolerance", 0.05)
    assert {element["track"] for element in elements} == {None}
    assert of_type(elements, "arc")[0]["radius_se"] is not None


def test_a_polyline_that_is_no_element_is_fitted_apart():
    found = parts(straight(100) + curve(800, 0, 200))
    rest = trace(straight(100) + curve(800, 0, 200) + straight(200) + curve(-500, 0, 200))[60:]
    rest = np.vstack([rest[:1], rest[40::4]])
    result = call("fit", write_curves(compound([*found, (False, rest)])), "fit.gpkg")
    assert "fitted apart" in result.stderr
    arcs = of_type(rows("fit.gpkg"), "arc")
    assert [arc["track"] for arc in arcs] == ["1", "2"]
    assert column(arcs, "radius_start") == pytest.approx([800, -500], rel=0.005)
    slews = rows("fit.gpkg", "slews")
    assert positions(slews[-len(rest):]) == pytest.approx(rest, abs=1e-6)
    assert {row["status"] for row in slews} == {"used"} and abs(column(slews, "slew")).max() < 0.1
    assert np.diff(column(slews, "station")).min() >= 0


def test_a_missing_element_is_not_invented():
    found = parts(EASED)
    assert len(fit(write_curves(*map(wkt, found[:1] + found[2:])))) == len(EASED) - 1
    stretches = rows("fit.gpkg", "stretches")
    assert [(row["kind"], round(row["length"])) for row in stretches] == [("not_fitted", 100)]


def test_a_route_cuts_an_arc_and_a_transition_and_keeps_their_radii():
    points = trace(EASED, spacing=0.1)
    ends = ",".join(map(str, [*points[2500], *points[4003]]))
    elements = fit(write_curves(compound(parts(EASED))), "--route", ends)
    assert_layout(elements, [(50, 1600, 800), (100.3, 800, 800)], length=0.001, radius=0.001)


def test_a_branch_leaves_an_arc_whole():
    layout = straight(100) + curve(600, 0, 200) + straight(300)
    branch = trace(straight(100) + curve(600, 0, 70) + straight(120), spacing=1.0)[[170, -1]]
    elements = fit(write_curves(compound(parts(layout)), wkt((False, branch))))
    assert [element["track"] for element in elements] == ["1", "1", "1", "2"]
    assert_exact(elements, layout + straight(120))


def test_a_full_circle_and_three_points_in_line():
    ring = wkt((True, ORIGIN + [[0, 0], [50, 0], [0, 0]]))
    flat = wkt((True, ORIGIN + [[0, 100], [50, 100], [100, 100]]))
    assert_layout(fit(write_curves(ring, flat)), [(50 * np.pi, 25, 25), (100, 0, 0)], length=1e-4)
