"""An alignment with everything that a file format must carry, and a comparison of two."""
import csv

import pytest
from support import ORIGIN, ROOT, column, positions, rows, run, write

HOSTILE = '<b>"Łódź" & \'tor\' \\P %%d</b></script>'
SHAPES = ["clothoid", "bloss", "cosine", "sine", "helmert", "cubic"]
CANT_CASES = ROOT / "tests/cant_cases"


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


def write_canted(layout, path="line.csv", track=""):
    """Rows are (length, start radius, end radius), perhaps with cant_start and cant_end."""
    lines = ["type,length,radius_start,radius_end,cant_start,cant_end,easting,northing,azimuth,crs,"
             "track"]
    for length, start, end, *cants in layout:
        kind = "transition" if start != end else "arc" if start else "straight"
        cells = [kind, length, start or "", end or "", *(cants or ["", ""])]
        lines.append(",".join(map(str, cells)))
    lines[1] += f",{ORIGIN[0]},{ORIGIN[1]},60,EPSG:2177,{track}"
    return write(path, "\n".join(lines))


def write_cant(points, path="line_cant.csv", heading="station,cant,shape"):
    return write(path, "\n".join([heading, *(",".join(map(str, point)) for point in points)]))


def staked_cant(line, step=10):
    """The height of the outer rail by station, and what was said."""
    summary = run("stakeout", line, "points.gpkg", "--step", step)
    return {round(row["station"], 6): row["cant"] for row in rows("points.gpkg")}, said(summary)


def said(summary):
    return " ".join(summary["warnings"] + summary["notes"])
