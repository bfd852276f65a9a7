import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
from osgeo import ogr

from support import LINE, PROGRAM, SURVEY, call, column, refusal, rows, run, write


def test_every_algorithm_has_help_with_an_example():
    for algorithm in json.loads(call("list", "--json").stdout)["algorithms"]:
        text = call(algorithm["name"], "--help").stdout
        assert algorithm["example"] in text
        assert all(f"--{option['name']}" in text for option in algorithm["options"])


@pytest.mark.parametrize("arguments, message", [
    (["fitt", SURVEY, "out.gpkg"], "did you mean fit"),
    (["fit", SURVEY, "out.gpkg", "--shap", "bloss"], "did you mean --shape"),
    (["fit", SURVEY, "out.gpkg", "--shape", "round"], "one of clothoid"),
    (["fit", SURVEY, "out.gpkg", "--layers", "nope"], "has no layer"),
    (["fit", SURVEY, "out.what"], "not clear from its extension"),
    (["fit", "out.gpkg"], "takes the survey"),
    (["curvature", SURVEY, "out.gpkg", "--chord", "1e-9"], "must be from 0.5"),
])
def test_a_wrong_call_exits_with_2(arguments, message):
    assert message in refusal(*arguments, status=2)
    assert os.listdir() == []


def test_an_existing_output_needs_overwrite_and_survives_a_failure():
    write("out.gpkg", "earlier")
    assert "--overwrite" in refusal("fit", SURVEY, "out.gpkg")
    refusal("fit", write("bad.csv", "easting,northing\n1,2\n"), "out.gpkg", "--overwrite")
    assert Path("out.gpkg").read_text() == "earlier"
    assert sorted(os.listdir()) == ["bad.csv", "out.gpkg"]


def test_an_input_is_never_replaced():
    write("survey.csv", SURVEY.read_text())
    refusal("fit", "survey.csv", "./survey.csv", "--overwrite")
    assert Path("survey.csv").read_text() == SURVEY.read_text()


@pytest.mark.parametrize("extension", ["gpkg", "csv", "shp", "geojson", "xlsx", "ods", "fgb"])
def test_an_alignment_reads_back_from_each_format(extension):
    run("fit", SURVEY, "line.gpkg", "--start-station", "12+345,67")
    run("fit", SURVEY, f"line.{extension}", "--start-station", "12345.67")
    for name, source in (("a.gpkg", "line.gpkg"), ("b.gpkg", f"line.{extension}")):
        summary = run("simulate", source, name, "--error", 0, "--spacing", 100)
        assert (summary["crs"], summary["warnings"]) == ("EPSG:2177", [])
    fields = "station", "easting", "northing"
    assert column(rows("b.gpkg"), *fields) == pytest.approx(column(rows("a.gpkg"), *fields),
                                                            abs=1e-5)


def test_single_layer_formats_get_a_file_per_layer():
    run("fit", SURVEY, "line.csv", "--layers", "elements,slews")
    assert sorted(os.listdir()) == ["line.csv", "line_slews.csv"]


def test_the_axis_is_measured_by_station():
    length = run("fit", SURVEY, "line.gpkg", "--start-station", -120)["length"]
    dataset = ogr.Open("line.gpkg")
    feature = dataset.GetLayer("axis").GetNextFeature()
    axis = feature.GetGeometryRef()
    assert axis.GetM(0) == -120
    assert axis.GetM(axis.GetPointCount() - 1) == pytest.approx(length - 120)
    assert axis.Length() == pytest.approx(length, abs=0.01)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupt_or_a_kill_leaves_the_earlier_output_whole(number):
    write("out.gpkg", "earlier")
    process = subprocess.Popen([PROGRAM, "simulate", LINE, "out.gpkg", "--spacing", "0.001",
                                "--overwrite", "--progress"], stderr=subprocess.PIPE, text=True)
    while process.stderr.readline() not in ("progress: 1%\n", ""):
        pass
    process.send_signal(number)
    message = process.communicate()[1]
    assert Path("out.gpkg").read_text() == "earlier"
    if number == signal.SIGINT:
        assert "cancelled" in message and os.listdir() == ["out.gpkg"]
