"""An alignment with everything that a file format must carry, and a comparison of two."""
import csv

import pytest
from support import ORIGIN, column, positions, rows, run

HOSTILE = '<b>"Łódź" & \'tor\' \\P %%d</b></script>'
SHAPES = ["clothoid", "bloss", "cosine", "sine", "helmert", "cubic"]


def every_shape(path="shapes.csv", shapes=(*SHAPES, "polynomial", "ph-quintic")):
    table = [["straight", "", 50, "", "", 0, 0]]
    for index, shape in enumerate(shapes):
        radius = (400 + 50 * index) * (-1) ** index
        table += [["transition", shape, 70, "", radius, 0, 60],
                  ["arc", "", 40, radius, radius, 60, 60],
                  ["transition", shape, 50, radius, "", 60, 0], ["straight", "", 30, "", "", 0, 0]]
    table += [["arc", "", 30, 900, 900, 20, 20], ["transition", "clothoid", 40, 900, 500, 20, 60],
              ["transition", "clothoid", 90, 500, -1000, 60, 30]]
    table[0] += [*ORIGIN, 200, -120, "-100=2+500", HOSTILE, "EPSG:2177"]
    with open(path, "w", encoding="utf-8") as file:
        file.write("type,shape,length,radius_start,radius_end,cant_start,cant_end,easting,northing,"
                   "azimuth,station,equations,track,crs\n")
        csv.writer(file).writerows(table)
    return path


def round_points(line):
    run("stakeout", line, "points.gpkg", "--step", 7)
    return {(row["track"], row["kilometrage"]): row for row in rows("points.gpkg")}


def assert_same_line(first, second, *fields):
    expected, found = round_points(first), round_points(second)
    found = [found[key] for key in expected]
    assert positions(found) == pytest.approx(positions(expected.values()), abs=1e-4)
    for field in fields:
        assert column(found, field) == pytest.approx(column(expected.values(), field), abs=1)
