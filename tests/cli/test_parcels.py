import json
import os
import shutil

import numpy as np
import pytest
from osgeo import gdal, ogr
from shapely.geometry import LineString, shape
from shapely.wkt import loads
from support import (DATA, LINE, ORIGIN, SAMPLES, column, curve, needs_shared, refusal, rows, run,
                     straight, trace, write, write_features, write_layout)


def box(west, south, east, north):
    return [ORIGIN + [[west, south], [east, south], [east, north], [west, north], [west, south]]]


def eastward(path="line.csv", north=0):
    return write(path, "type,length,easting,northing,azimuth\n"
                       f"straight,400,{ORIGIN[0]},{ORIGIN[1] + north},90")


def parcels(*shapes):
    names = [{"ID_DZIALKI": chr(ord("a") + i)} for i in range(len(shapes))]
    return write_features("parcels.geojson", "Polygon", shapes, names)


def line_through(layout, start):
    text = open(write_layout(layout)).read()
    return (write("line.csv", text.replace(f"{ORIGIN[0]},{ORIGIN[1]}", f"{start[0]},{start[1]}")),
            LineString(trace(layout, 0.1) - ORIGIN + start))


def assert_areas(polygons, axis, width):
    corridor = axis.buffer(width / 2, cap_style=2)
    expected = {name: polygon.intersection(corridor).area for name, polygon in polygons
                if polygon.intersects(corridor)}
    assert len(expected) > 3
    assert {row["parcel_id"]: row["area"] for row in rows("out.gpkg")} == pytest.approx(
        expected, rel=1e-3, abs=0.01)


def test_area_share_side_and_stations():
    source = parcels(box(-50, 2, 200, 22), box(100, -30, 500, 2), box(0, -50, 50, -3),
                     box(0, 5, 9, 9), box(400, -9, 420, 9))
    run("parcels", eastward(), source, "out.gpkg", "--width", 10)
    found = rows("out.gpkg")
    assert [(row["parcel_id"], row["side"]) for row in found] == [
        ("a", "left"), ("b", "both"), ("c", "right")]
    assert column(found, "station_from", "station_to", "area", "share") == pytest.approx(
        np.array([[0, 200, 600, 0.12], [100, 400, 2100, 2100 / 12800], [0, 50, 100, 2 / 47]]))
    run("parcels", eastward(), source, "out.gpkg", "--left", 3, "--right", 0)
    assert column(rows("out.gpkg"), "area") == pytest.approx([200, 600])


def test_land_taken_and_released():
    source = parcels(box(0, 0, 400, 50), box(0, -4, 400, 0), box(0, -50, 100, -4))
    run("parcels", eastward(north=1.5), source, "out.gpkg", "--width", 10, "--existing",
        eastward("old.csv"))
    assert column(rows("out.gpkg"), "area", "taken", "released") == pytest.approx(
        np.array([[2600, 600, 0], [1400, 0, 200], [0, 0, 100]]), abs=1e-4)
    assert {row["kind"]: row["area"] for row in rows("out.gpkg", "corridor")} == pytest.approx(
        {"corridor": 4000, "taken": 600, "released": 600})


def test_a_bow_tie_is_repaired_and_named():
    bow = [ORIGIN + [[0, -2], [20, 2], [20, -2], [0, 2], [0, -2]]]
    summary = run("parcels", eastward(), parcels(bow), "out.gpkg", "--width", 10)
    assert "repaired 1 invalid polygon (a)" in summary["warnings"][0]
    assert rows("out.gpkg")[0]["area"] == pytest.approx(40)


def test_a_line_that_crosses_itself_counts_land_once():
    line, axis = line_through(straight(300) + curve(100, 0, 480) + straight(300), ORIGIN)
    summary = run("parcels", line, parcels(box(-999, -999, 999, 999)), "out.gpkg", "--width", 30)
    assert summary["area"] == pytest.approx(axis.buffer(15, cap_style=2).area, rel=1e-5)


@pytest.mark.parametrize("crs", ["EPSG:2180", "EPSG:4326"])
def test_parcels_in_another_crs(crs):
    expected = run("parcels", LINE, SAMPLES / "parcels.geojson", "out.gpkg", "--width", 12)
    gdal.VectorTranslate("moved.gpkg", str(SAMPLES / "parcels.geojson"), dstSRS=crs)
    found = run("parcels", LINE, "moved.gpkg", "out.gpkg", "--width", 12)
    assert found["parcels"] == expected["parcels"] > 100
    assert found["area"] == pytest.approx(expected["area"], rel=1e-6)


def test_arcs_in_well_known_text():
    east, north = ORIGIN + [100, 0]
    source = write("uldk.csv", f'teryt,geom_wkt\n1/2,"SRID=2177;CURVEPOLYGON(CIRCULARSTRING('
                               f'{east - 4} {north},{east + 4} {north},{east - 4} {north}))"')
    run("parcels", eastward(), source, "out.gpkg", "--width", 10)
    assert rows("out.gpkg")[0]["area"] == pytest.approx(16 * np.pi, rel=1e-5)


def test_wrong_calls_and_places_are_explained():
    source = parcels(box(0, 900, 50, 950))
    assert "--width" in refusal("parcels", eastward(), source, "out.gpkg", status=2)
    assert "no geometry" in refusal("parcels", eastward(), LINE, "out.gpkg", "--width", 5)
    summary = run("parcels", eastward(), source, "out.gpkg", "--width", 10)
    assert "touches no parcel" in summary["warnings"][0]


@needs_shared
def test_real_parcels_agree_with_a_buffer():
    source = DATA / "poland/dzialki_2179.geojson"
    polygons = [(feature["properties"]["idDzialki"], shape(feature["geometry"]).buffer(0))
                for feature in json.loads(source.read_text())["features"]]
    centre = np.median([polygon.centroid.coords[0] for _, polygon in polygons], axis=0)
    line, axis = line_through(straight(300) + curve(-500, 80, 300) + straight(400),
                              centre - [500, 150])
    run("parcels", line, source, "out.gpkg", "--width", 25)
    assert_areas(polygons, axis, 25)


@needs_shared
def test_cadastral_gml_without_its_old_versions_and_nothing_written_beside():
    os.mkdir("in")
    source = shutil.copy(DATA / "poland/dane-EGiB.gml", "in")
    dataset = ogr.Open(shutil.copy(source, "own.gml"))
    polygons = [(feature["idDzialki"], loads(feature.geometry().GetLinearGeometry().ExportToWkt()))
                for feature in dataset.GetLayer("EGB_DzialkaEwidencyjna")
                if not feature["koniecWersjaObiekt"]]
    centre = np.median([polygon.centroid.coords[0] for _, polygon in polygons], axis=0)
    line, axis = line_through(straight(2000), centre - [866, 500])
    run("parcels", line, source, "out.gpkg", "--width", 300)
    assert_areas(polygons, axis, 300)
    assert os.listdir("in") == ["dane-EGiB.gml"]
