"""What each format keeps and says, and writing among the user's own files and layers."""
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from layouts import said
from osgeo import gdal, ogr, osr
from support import (PROGRAM, ROOT, SURVEY, call, column, positions, refusal, rows, run, straight,
                     trace, write, write_features)

STANDARDS = ROOT / "tests/cases/standards"
BASE, LOCAL = STANDARDS / "base.csv", STANDARDS / "local.csv"
IN_WGS_84 = ["kml", "gpx", "geojsonl"]


def drawn(path, layer=0):
    dataset = ogr.Open(str(path))
    return np.array([row.GetGeometryRef().GetPoint_2D() for row in dataset.GetLayer(layer)])


@pytest.fixture(scope="module")
def staked(tmp_path_factory):
    path = tmp_path_factory.mktemp("staked") / "truth.gpkg"
    run("stakeout", BASE, path, "--step", 100)
    return rows(path)


@pytest.mark.parametrize("kind", ["sqlite", "fgb", "gdb", "gml", "geojson", "shp", "tab", "mif"])
def test_points_keep_their_place_and_crs(kind, staked):
    run("stakeout", BASE, f"out.{kind}", "--step", 100)
    assert drawn(f"out.{kind}") == pytest.approx(positions(staked), abs=1e-4)
    assert positions(rows(f"out.{kind}")) == pytest.approx(positions(staked), abs=1e-6)
    summary = run("slews", BASE, f"out.{kind}", "slews.csv")
    assert summary["largest_slew"] < 1e-4 and not summary["transformations"]


@pytest.mark.parametrize("kind, options", [(kind, []) for kind in IN_WGS_84]
                         + [("kml", ["--format", "KML"])])
def test_formats_in_wgs_84_say_so(kind, options, staked):
    summary = run("stakeout", BASE, f"out.{kind}", "--step", 100, *options)
    assert "in WGS 84, with its fields in EPSG:2177" in summary["text"]
    assert (summary["crs"], summary["geometry_crs"]) == ("EPSG:2177", "EPSG:4326")
    assert drawn(f"out.{kind}") == pytest.approx(column(staked, "longitude", "latitude"), abs=1e-9)
    prefix = "ogr_" if kind == "gpx" else ""
    assert column(rows(f"out.{kind}"), prefix + "easting") == pytest.approx(
        column(staked, "easting"), abs=1e-6)
    assert not summary["warnings"]


@pytest.mark.parametrize("kind", IN_WGS_84)
def test_formats_in_wgs_84_refuse_a_local_grid(kind):
    assert "a local grid has no place on Earth" in refusal("convert", LOCAL, f"out.{kind}")
    assert os.listdir() == []


@pytest.mark.parametrize("options", [[], ["--crs", "local"]])
def test_a_local_grid_comes_back_from_geojson(options):
    assert "cannot state a local grid" in said(run("convert", LOCAL, "out.geojson"))
    summary = run("convert", "out.geojson", "back.gpkg", *options)
    assert summary["crs"] == "local" and not summary["warnings"]
    assert list(positions(rows("back.gpkg", "elements"))[0]) == [1000, 2000]


@pytest.mark.parametrize("kind, crs", [
    ("tab", "EPSG:2173"), ("geojson", "+proj=tmerc +lon_0=17 +x_0=3500000 +datum=WGS84"),
    ("gml", "+proj=tmerc +lon_0=17 +x_0=3500000 +datum=WGS84")])
def test_a_crs_that_a_format_cannot_state_is_said_and_read_back(kind, crs):
    line = write("in.csv", "type,length,easting,northing,azimuth\nstraight,100,3564105,6062772,52")
    assert "cannot state" in said(run("convert", line, f"out.{kind}", "--crs", crs))
    run("convert", f"out.{kind}", "back.gpkg")
    expected, dataset = osr.SpatialReference(), ogr.Open("back.gpkg")
    expected.SetFromUserInput(crs)
    assert dataset.GetLayer("elements").GetSpatialRef().ExportToProj4() == expected.ExportToProj4()


@pytest.mark.parametrize("kind, words", [
    ("shp", "radius_start as radius_sta"), ("tab", "0 for the missing ones in radius_start"),
    ("geojson", "no M values"), ("xlsx", "axis has the layer's fields, but not its geometry"),
    ("gmt", "does not know what OGR_GMT keeps")])
def test_a_loss_is_said_once(kind, words):
    assert said(run("convert", BASE, f"out.{kind}")).count(words) == 1


def test_tab_says_when_even_its_bounds_round_the_geometry():
    points = np.vstack([trace(straight(100)), [[0, 0]]])
    summary = run("prepare", write_features("in.geojson", "Point", points), "out.tab")
    assert "rounds its geometry to steps of 3 mm" in said(summary)


def test_equations_that_a_shapefile_cuts_short_are_said_and_kept():
    assert "is cut short" in said(run("convert", STANDARDS / "equations.csv", "out.shp"))
    run("convert", "out.shp", "out.xml")
    assert Path("out.xml").read_text().count("<StaEquation") == 20


def test_gdal_s_warnings_arrive_without_a_flood():
    gdal.VectorTranslate("in.shp", write_features("in.geojson", "Point", trace(straight(500)),
                                                  [{"height": 77.5}] * 101))
    Path("in.dbf").write_bytes(Path("in.dbf").read_bytes().replace(b"77.50", b"77.5m"))
    (warning, ) = run("prepare", "in.shp", "out.csv")["warnings"]
    assert warning.startswith("in.shp: GDAL says: Value '77.5m")
    # The first rows are read twice, to judge the columns by.
    assert 100 <= int(warning.split("(and ")[1].split(" more like it")[0]) <= 201


def test_too_many_rows_for_a_sheet_are_refused_before_any_is_made():
    result = call("simulate", BASE, "out.xlsx", "--spacing", 0.001, "--progress")
    assert "more rows than a spreadsheet holds" in result.stderr and result.returncode == 1
    assert len(result.stderr.splitlines()) <= 2 and os.listdir() == []


def execute(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def tables(path):
    return {name for name, in execute(path, "SELECT table_name FROM gpkg_contents")}


def add_own_layer(path, name="masts"):
    points = write_features("own.geojson", "Point", trace(straight(20)), [{"name": "M"}] * 5)
    gdal.VectorTranslate(path, points, layerName=name,
                         accessMode="update" if Path(path).exists() else None)


def dump(path):
    with closing(sqlite3.connect(path)) as database:
        return list(database.iterdump())


def test_a_package_keeps_the_user_s_layers_and_loses_our_stale_ones():
    run("check", BASE, "job.gpkg", "--speed", 100)
    add_own_layer("job.gpkg", "points")
    execute("job.gpkg", "CREATE TABLE qgis_projects (name TEXT)")
    execute("job.gpkg", "INSERT INTO layer_styles (f_table_name, styleName, useAsDefault) "
                        "VALUES ('elements', 'mine', 1)")
    summary = run("convert", LOCAL, "job.gpkg")
    run("convert", LOCAL, "fresh.gpkg")
    assert tables("job.gpkg") == tables("fresh.gpkg") | {"points"}
    assert all(rows("job.gpkg", name) == rows("fresh.gpkg", name)
               for name in ("elements", "curves", "axis", "cant"))
    assert len(rows("job.gpkg", "points")) == 5
    assert "points, qgis_projects, your styles" in said(summary) and "checks" in said(summary)
    styles = execute("job.gpkg", "SELECT styleName, useAsDefault FROM layer_styles")
    assert {("mine", 1), ("elements", 0), ("axis", 1)} < set(styles)
    assert len(styles) == len(rows("fresh.gpkg", "layer_styles")) + 1
    assert execute("job.gpkg", "PRAGMA integrity_check") == [("ok", )] and not summary["warnings"]
    assert execute("job.gpkg", "SELECT count(*) FROM rtree_elements_geom") == [(5, )]


def test_a_package_keeps_its_rasters():
    raster = gdal.GetDriverByName("GPKG").Create("job.gpkg", 8, 8, options=["RASTER_TABLE=map"])
    raster.SetGeoTransform([0, 1, 0, 0, 0, -1])
    raster.GetRasterBand(1).Fill(7)
    del raster
    run("convert", BASE, "job.gpkg")
    assert gdal.Open("job.gpkg").ReadAsArray()[0, 0, 0] == 7
    assert len(rows("job.gpkg", "elements")) == 5


@pytest.mark.parametrize("stored", sorted((ROOT / "tests/released/1.0").rglob("*.gpkg")),
                         ids=lambda path: path.name)
def test_the_layers_of_release_1_0_are_known_as_ours(stored):
    shutil.copyfile(stored, "job.gpkg")
    add_own_layer("job.gpkg")
    run("stakeout", BASE, "job.gpkg")
    assert tables("job.gpkg") == {"masts", "stakeout", "layer_styles"}


def test_the_user_s_layer_is_not_replaced_by_ours_of_its_name():
    add_own_layer("job.gpkg", "Axis")
    before = dump("job.gpkg")
    assert "did not write" in refusal("convert", BASE, "job.gpkg", "--overwrite")
    assert dump("job.gpkg") == before
    run("convert", BASE, "job.gpkg", "--layers", "elements")
    assert len(rows("job.gpkg", "Axis")) == 5


def test_a_program_that_has_the_package_open_loses_nothing():
    add_own_layer("job.gpkg")
    with closing(sqlite3.connect("job.gpkg", isolation_level=None)) as other:
        other.execute("PRAGMA journal_mode=WAL")
        other.execute("CREATE TABLE notes AS SELECT 'before' AS text")
        run("convert", BASE, "job.gpkg")
        other.execute("INSERT INTO notes VALUES ('after')")
    assert execute("job.gpkg", "SELECT * FROM notes") == [("before", ), ("after", )]
    assert len(rows("job.gpkg", "elements")) == 5


@pytest.mark.parametrize("obstacle", ["lock", "reader", "room"])
def test_a_package_that_cannot_be_changed_stays_whole(obstacle):
    run("convert", BASE, "job.gpkg")
    execute("job.gpkg", "CREATE TABLE photos AS SELECT zeroblob(1000000) AS photo")
    before, size = dump("job.gpkg"), os.path.getsize("job.gpkg")
    write("report.html", "earlier")

    def limit_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    with closing(sqlite3.connect("job.gpkg", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE" if obstacle == "lock" else "BEGIN")
        if obstacle == "reader":
            other.execute("SELECT count(*) FROM photos").fetchall()
        message = refusal("slews", BASE, STANDARDS / "lonlat.csv", "job.gpkg", "--overwrite",
                          "--step", 1, "--report", "report.html",
                          preexec_fn=limit_room if obstacle == "room" else None,
                          env={**os.environ, "SQLITE_BUSY_TIMEOUT": "20"})
    assert "is left as it was" in message and dump("job.gpkg") == before
    assert sorted(os.listdir()) == ["job.gpkg", "report.html"]
    assert Path("report.html").read_text() == "earlier"


def hidden_folders():
    return list(Path().glob(".trackaxis-*"))


@pytest.mark.skipif(not Path("/proc/self/ns/pid").exists(), reason="needs Linux's /proc")
def test_a_hidden_folder_goes_when_its_run_is_dead_and_not_before():
    with subprocess.Popen([PROGRAM, "simulate", BASE, "big.gpkg", "--spacing", "0.001"]) as other:
        while not hidden_folders() and other.poll() is None:
            time.sleep(0.005)
        other.send_signal(signal.SIGSTOP)
        run("convert", BASE, "out.csv")
        left = hidden_folders()
        other.kill()
    assert len(left) == 1
    run("convert", BASE, "out.csv")
    assert not hidden_folders()


def test_another_machine_s_hidden_folder_goes_only_when_it_is_old():
    def make(name, file, days):
        Path(name).mkdir()
        for path in write(f"{name}/{file}", "x"), name:
            os.utime(path, (time.time() - days * 86400, ) * 2)

    make(".trackaxis-1-a", "out.gpkg", 3)
    make(".trackaxis-2-a", "out.gpkg", 1)
    make(".trackaxis-3-a", "out.shp.old", 3)
    make(".trackaxis-notes", "a.txt", 3)
    Path("deep").mkdir()
    make("deep/kept", "a.txt", 3)
    os.symlink("deep/kept", ".trackaxis-4-a")
    assert "earlier files are in .trackaxis-3-a" in said(run("prepare", SURVEY, "out.csv"))
    assert sorted(path.name[11:] for path in hidden_folders()) == ["2-a", "3-a", "4-a", "notes"]
    assert Path("deep/kept/a.txt").exists()
