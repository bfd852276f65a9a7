"""The report in headless Chromium."""
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from layouts import every_shape
from osgeo import gdal
from pages import reporting_calls
from support import LINE, SURVEY, run

ZOOM = """<script>
const [first, ...others] = document.querySelectorAll(".chart");
const box = first.getBoundingClientRect(), canvas = first.querySelector("canvas + canvas");
for (const [type, x] of [["mousedown", 200], ["mousemove", 300], ["mouseup", 300]])
  canvas.dispatchEvent(new MouseEvent(type,
    {clientX: box.x + x, clientY: box.y + 50, bubbles: true}));
document.title = JSON.stringify([first, ...others].map(
  chart => chart.querySelector(".dygraph-axis-label-x").textContent));
</script>"""


def chromium(*options):
    """The output of a run that logs nothing to the page's console."""
    result = subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--enable-logging=stderr", "--user-data-dir=profile", "--window-size=1100,1600",
         *(["--no-sandbox"] if os.geteuid() == 0 else []), *options,
         Path("out.html").resolve().as_uri()], capture_output=True, text=True, timeout=120)
    assert result.returncode == 0 and "CONSOLE" not in result.stderr, result.stderr
    return result.stdout


@pytest.mark.parametrize("algorithm, charts", [("curvature", 2), ("quality", 1), ("dynamics", 4)])
def test_charts_are_drawn_without_script_errors(algorithm, charts):
    run(algorithm, *reporting_calls[algorithm](), "out.gpkg", "--report", "out.html")
    assert chromium("--dump-dom").count("<canvas") == 2 * charts


def test_kilometrage_follows_an_equation_and_names_run_no_script():
    run("report", every_shape(), "out.html", "--language", "pl")
    assert re.search(r'axis-label-x">2\+\d00<', chromium("--dump-dom"))


def test_zooming_one_diagram_zooms_all():
    run("report", LINE, SURVEY, "out.html", "--speed", 100)
    Path("out.html").write_text(Path("out.html").read_text() + ZOOM)
    labels = re.findall(r"\d+\+\d+", re.search("<title>(.*?)<", chromium("--dump-dom"))[1])
    assert len(labels) == 4 and len(set(labels)) == 1 and labels[0] != "0+000"


def test_it_prints_to_a4_with_its_diagrams():
    run("report", LINE, SURVEY, "out.html", "--speed", 100)
    chromium("--print-to-pdf=out.pdf", "--no-pdf-header-footer")
    assert "(A4)" in subprocess.check_output(["pdfinfo", "out.pdf"], text=True)
    subprocess.run(["pdftoppm", "-png", "-r", "60", "-f", "2", "-singlefile", "out.pdf", "page"],
                   check=True)
    red, _, blue = gdal.Open("page.png").ReadAsArray().astype(int)
    assert np.count_nonzero(blue - red > 60) > 500
