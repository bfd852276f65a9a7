"""Running the executable, reading its layers, and geometry computed apart from it."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / os.environ.get("TRACKAXIS_BUILD", "build")
PROGRAM = BUILD / "trackaxis"
SANITIZED = "sanitize" in BUILD.name
SAMPLES = ROOT / "sample_data"
SURVEY = SAMPLES / "survey.csv"
LINE = SAMPLES / "line_elements.csv"
DATA = ROOT.parent / "shared" / "data"
ORIGIN = np.array([6500000.0, 6000000.0])

needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="../shared is absent")
gdal.UseExceptions()

RAMPS = {
    "clothoid": lambda t: t,
    "bloss": lambda t: 3 * t**2 - 2 * t**3,
    "cosine": lambda t: (1 - np.cos(np.pi * t)) / 2,
    "sine": lambda t: t - np.sin(2 * np.pi * t) / (2 * np.pi),
}


def call(*arguments, **options):
    return subprocess.run([str(PROGRAM), *map(str, arguments)], capture_output=True, text=True,
                          timeout=120, **options)


def run(*arguments, **options):
    """The summary of a run that must succeed."""
    result = call(*arguments, "--json", "--overwrite", **options)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments, status=1, **options):
    """The message of a run that must fail."""
    result = call(*arguments, **options)
    assert result.returncode == status, result.stdout + result.stderr
    assert "trackaxis: error: " in result.stderr
    return result.stderr


def registry():
    return json.loads(call("list", "--json").stdout)["algorithms"]


def rows(path, layer=0):
    dataset = ogr.Open(str(path))
    return [feature.items() for feature in dataset.GetLayer(layer)]


def column(table, *names):
    values = np.array([[row[name] for name in names] for row in table], dtype=float)
    return values[:, 0] if len(names) == 1 else values


def positions(table):
    return column(table, "easting", "northing")


def of_type(elements, kind):
    return [element for element in elements if element["type"] == kind]


def curve(radius, first, arc, last=None):
    """A layout is a list of (length, start radius, end radius), with 0 for infinite."""
    parts = [(first, 0, radius), (arc, radius, radius),
             (first if last is None else last, radius, 0)]
    return [part for part in parts if part[0] > 0]


def straight(length):
    return [(length, 0, 0)]


def trace(layout, spacing=5.0, azimuth=60.0, shape="clothoid"):
    """Points along a layout, by integrating its curvature in steps of a centimetre."""
    curvature = []
    for length, *radii in layout:
        start, end = (1 / radius if radius else 0 for radius in radii)
        steps = round(length * 100)
        curvature.append(start + (end - start) * RAMPS[shape]((np.arange(steps) + 0.5) / steps))
    turns = np.concatenate(curvature) / 100
    heading = np.radians(90 - azimuth) + np.cumsum(turns) - turns / 2
    path = np.cumsum(np.column_stack([np.cos(heading), np.sin(heading)]) / 100, axis=0)
    return ORIGIN + np.vstack([[0, 0], path])[::round(spacing * 100)]


def noisy(points, sigma=0.005, seed=1):
    return points + np.random.default_rng(seed).normal(0, sigma, points.shape)


def normals(points):
    tangents = np.gradient(points, axis=0)
    return tangents[:, ::-1] * [-1, 1] / np.hypot(*tangents.T)[:, None]


def write(path, text):
    Path(path).write_text(text, encoding="utf-8")
    return path


def write_survey(points, path="survey.csv", **columns):
    lines = [",".join([f"{east:.5f},{north:.5f}", *map(str, more)]).replace("nan", "")
             for (east, north), *more in zip(points, *columns.values())]
    return write(path, "\n".join([",".join(["easting,northing", *columns]), *lines]))


def write_layout(layout, path="layout.csv", azimuth=60.0, shape="clothoid"):
    lines = ["type,shape,length,radius_start,radius_end,easting,northing,azimuth"]
    for length, start, end in layout:
        kind = f"transition,{shape}" if start != end else "arc," if start else "straight,"
        lines.append(f"{kind},{length},{start or ''},{end or ''}")
    lines[1] += f",{ORIGIN[0]},{ORIGIN[1]},{azimuth}"
    return write(path, "\n".join(lines))


def fit(survey, *options):
    run("fit", survey, "fit.gpkg", *options)
    return rows("fit.gpkg", "elements")


def assert_layout(elements, layout, length=3.0, radius=0.005):
    expected = np.array(layout, dtype=float)
    assert len(elements) == len(layout), [element["type"] for element in elements]
    assert column(elements, "length") == pytest.approx(expected[:, 0], abs=length)
    radii = np.nan_to_num(column(elements, "radius_start", "radius_end"))
    assert radii == pytest.approx(expected[:, 1:], rel=radius)


def write_features(path, kind, shapes, properties=None, crs="EPSG:2177"):
    features = [{"type": "Feature", "properties": properties[i] if properties else {},
                 "geometry": {"type": kind, "coordinates": np.array(shape).tolist()}}
                for i, shape in enumerate(shapes)]
    return write(path, json.dumps({"type": "FeatureCollection", "features": features,
                                   "crs": {"type": "name", "properties": {"name": crs}}}))


def write_lines(*lines):
    return write_features("lines.geojson", "LineString", lines)


def failures(path):
    return [row for row in rows(path, "checks") if row["verdict"] == "fail"]
