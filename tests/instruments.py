"""A short survey with known coordinates, to be written as instruments write it and read back."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import osr

from support import curve, noisy, positions, rows, run, straight, trace

GRID = noisy(trace(straight(200) + curve(600, 60, 80), spacing=10), 0.002).round(3)
POOR = list(range(14, 20))


def transformed(points, code, source=2177):
    systems = [osr.SpatialReference(), osr.SpatialReference()]
    for system, number in zip(systems, (source, code)):
        system.ImportFromEPSG(number)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return np.array(osr.CoordinateTransformation(*systems).TransformPoints(points.tolist()))[:, :2]


DEGREES = transformed(GRID, 4326)


def sexagesimal(angle):
    """Whole degrees, whole minutes and seconds of the angle's size."""
    minutes, seconds = divmod(round(abs(angle) * 3600, 6), 60)
    return int(minutes // 60), int(minutes % 60), seconds


def prepared(name, content, *options):
    """The points as `prepare` read them, in the order of the file, and its summary."""
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    summary = run("prepare", name, "out.gpkg", *options)
    return sorted(rows("out.gpkg", "points"), key=lambda point: point["row"]), summary


def assert_at(points, expected=GRID, within=0.001):
    assert positions(points) == pytest.approx(expected, abs=within)


def poor(points):
    return [i for i, point in enumerate(points) if point["status"] == "poor_fix"]


def said(summary, kind="notes"):
    return "\n".join(summary[kind])
