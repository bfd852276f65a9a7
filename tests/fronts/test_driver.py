import os
import subprocess
import zipfile

import pytest
from osgeo import ogr

from support import BUILD, LINE, SURVEY, of_type, rows, run, write


def gdal_tool(*arguments):
    return subprocess.run(list(map(str, arguments)), capture_output=True, text=True, timeout=120,
                          env={**os.environ, "GDAL_DRIVER_PATH": str(BUILD)})


def convert(*arguments, warnings=()):
    result = gdal_tool("ogr2ogr", "out.gpkg", *arguments)
    assert result.returncode == 0
    assert result.stderr.splitlines() == [f"Warning 1: {warning}" for warning in warnings]
    return rows("out.gpkg")


def test_ogr2ogr_fits_in_another_crs():
    # The line has clothoids, so another shape may miss its points, which both fronts must say.
    summary = run("fit", SURVEY, "direct.gpkg", "--shape", "bloss", "--start-station", 1000,
                  "--output-crs", 2178)
    elements = convert(f"TRACKAXIS:fit:{SURVEY}", "-oo", "OUTPUT_CRS=2178", "-oo", "SHAPE=bloss",
                       "-oo", "START_STATION=1+000", warnings=summary["warnings"])
    assert elements == rows("direct.gpkg")
    assert of_type(elements, "transition")[0]["shape"] == "bloss"
    dataset = ogr.Open("out.gpkg")
    assert {layer.GetName() for layer in dataset} >= {"elements", "curves", "axis", "slews"}
    assert dataset.GetLayer("elements").GetExtent()[0] // 1e6 == 7


@pytest.mark.parametrize("zipped", [False, True])
def test_awkward_paths_work(zipped):
    name = write("tor 1: Łódź.csv", SURVEY.read_text())
    with zipfile.ZipFile("a b.zip", "w") as archive:
        archive.write(name)
    assert len(convert("TRACKAXIS:fit:" + ("/vsizip/a b.zip/" if zipped else "") + name)) == 27


def test_the_options_are_listed():
    text = gdal_tool("ogrinfo", "--format", "TrackAxis").stdout
    assert all(f'name="{name}"' in text for name in ("SHAPE", "CHORD", "GROUP_BY"))


@pytest.mark.parametrize("arguments, message", [
    (["TRACKAXIS:fit:missing.csv"], "missing.csv"),
    (["TRACKAXIS:fitt:x"], "did you mean fit"),
    (["TRACKAXIS:"], "no algorithm"),
    ([f"TRACKAXIS:fit:{SURVEY}", "-oo", "SHAPE=round"], "one of clothoid"),
])
def test_errors_go_through_gdal(arguments, message):
    result = gdal_tool("ogr2ogr", "out.gpkg", *arguments)
    assert result.returncode == 1
    assert message in result.stderr.splitlines()[0] and result.stderr.startswith("ERROR 4")


@pytest.mark.parametrize("name", ["line.xml", "line.ifc"])
def test_exchange_files_open_directly(name):
    run("convert", LINE, name)
    assert sum(row["length"] for row in convert(name)) == pytest.approx(10000)


def test_two_inputs():
    assert len(convert(f"TRACKAXIS:slews:{LINE}:{SURVEY}")) == 2001


def test_several_surveys():
    copies = [write(name, SURVEY.read_text()) for name in ("run 2: Łódź.csv", "third.csv")]
    assert len(convert(f'TRACKAXIS:fit:{SURVEY}:{copies[0]}:"{copies[1]}"')) == 27
    assert [row["source"] for row in rows("out.gpkg", "runs")] == [str(SURVEY), *copies]


def test_an_unknown_option_is_only_warned_of():
    result = gdal_tool("ogrinfo", "-so", f"TRACKAXIS:convert:{LINE}", "-oo", "NOLOCK=ON", "-oo",
                       "SHAPE=bloss")
    assert result.returncode == 0 and "elements" in result.stdout
    assert "convert has no option SHAPE" in result.stderr
    assert "ERROR" not in result.stderr + result.stdout  # ogrinfo, like QGIS, tries to update first
