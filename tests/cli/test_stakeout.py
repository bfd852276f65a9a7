import numpy as np
import pytest
from osgeo import osr
from support import (ORIGIN, column, curve, positions, rows, run, straight, trace, write,
                     write_layout)

LAYOUT = straight(103) + curve(-500, 60, 117) + straight(60)


def test_round_stations_and_key_points():
    run("stakeout", write_layout(LAYOUT), "out.csv", "--step", 20)
    points = rows("out.csv")
    stations = column(points, "station")
    assert stations == pytest.approx(sorted({*range(0, 401, 20), 103, 163}))
    assert positions(points) == pytest.approx(trace(LAYOUT, 1)[stations.round().astype(int)],
                                              abs=1e-5)
    assert [row["label"] for row in points if row["label"]] == [
        "start", "TS", "SC", "CS", "ST", "end"]
    assert points[6]["kilometrage"] == "0+103.00"
    assert float(points[0]["azimuth_grads"]) == pytest.approx(60 / 0.9)
    assert float(points[12]["curvature"]) == pytest.approx(-1 / 500)
    grid = osr.SpatialReference()
    grid.ImportFromEPSG(2177)
    expected = osr.CoordinateTransformation(grid, grid.CloneGeogCS()).TransformPoint(*ORIGIN[::-1])
    assert column(points, "latitude", "longitude")[0] == pytest.approx(expected[:2], abs=1e-8)


def test_point_list_has_the_northing_first_and_side_offsets():
    run("stakeout", write_layout(LAYOUT, azimuth=0), "out.gpkg", "--side-offsets", "2.5,-3",
        "--list", "side.txt")
    listed = np.loadtxt("side.txt")
    assert listed[:3].tolist() == [[1, 6000000, 6500000], [2, 6000000, 6499997.5],
                                   [3, 6000000, 6500003]]
    assert listed[:, :0:-1] == pytest.approx(positions(rows("out.gpkg")), abs=1e-4)
    run("stakeout", "layout.csv", "alone.txt", "--side-offsets", "2.5,-3")
    assert (np.loadtxt("alone.txt") == listed).all()


def test_stations_are_round_after_an_equation():
    line = write("line.csv", "type,length,easting,northing,azimuth,equations\n"
                             "straight,100,6500000,6000000,0,45=1+013")
    run("stakeout", line, "out.gpkg", "--step", 20)
    assert [row["kilometrage"] for row in rows("out.gpkg")] == [
        "0+000.00", "0+020.00", "0+040.00", "1+020.00", "1+040.00", "1+060.00", "1+068.00"]
