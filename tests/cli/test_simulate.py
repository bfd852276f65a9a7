import numpy as np
import pytest

from support import (DATA, LINE, ORIGIN, needs_shared, positions, rows, run, write_layout)


def simulated(source, *options):
    run("simulate", source, "points.gpkg", *options)
    return positions(rows("points.gpkg"))


def test_the_error_has_its_size_and_follows_the_seed():
    exact = simulated(LINE, "--error", 0)
    first = simulated(LINE, "--error", 0.02, "--seed", 5)
    assert np.std(first - exact) == pytest.approx(0.02, rel=0.04)
    assert (first == simulated(LINE, "--error", 0.02, "--seed", 5)).all()
    assert (first != simulated(LINE, "--error", 0.02, "--seed", 6)).all()


@needs_shared
def test_the_public_transition_tables_are_matched():
    tables = [path for path in (DATA / "transitions").iterdir() if "Cubic" not in path.name]
    assert len(tables) == 40
    for path in tables:
        shape, length, *radii = path.name.split("_")[:4]
        layout = [(float(length), *(0 if "inf" in radius else float(radius) for radius in radii))]
        source = write_layout(layout, azimuth=90, shape=shape.lower().replace("curve", ""))
        points = simulated(source, "--error", 0, "--spacing", 1) - ORIGIN
        assert points == pytest.approx(np.loadtxt(path)[:, 1:3], abs=1e-5), path.name


@needs_shared
def test_the_public_cubic_table_is_matched():
    table = np.loadtxt(DATA / "transitions/ToolboxB_Cubic_100.0_inf_300_1_Meter.txt",
                       skiprows=2)[:, 1:3]
    x = np.linspace(0, 100, 100001)
    length = np.hypot(np.diff(x), np.diff(x**3 / 180000)).sum()
    source = write_layout([(length, 0, 300)], azimuth=90, shape="cubic")
    points = simulated(source, "--error", 0, "--spacing", 0.05) - ORIGIN
    assert np.interp(table[:, 0], *points.T) == pytest.approx(table[:, 1], abs=1e-5)
