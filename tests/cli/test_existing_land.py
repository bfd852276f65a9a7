"""Land taken and released, where the existing line differs in direction or extent."""
import numpy as np
import pytest
from support import (ORIGIN, ROOT, curve, refusal, run, straight, write, write_features,
                     write_layout)

JOBS = ROOT / "tests/cases/jobs"


def compared(new, existing, *widths, parcels=JOBS / "parcel.geojson"):
    summary = run("parcels", new, parcels, "out.gpkg", "--existing", existing, *widths)
    return summary["taken"], summary["released"], " ".join(summary["warnings"])


def eastward(path, *tracks):
    return write(path, "track,type,length,easting,northing,azimuth,crs\n" + "".join(
        f"T{i},straight,{length},{ORIGIN[0] + east},{ORIGIN[1] + north},90,EPSG:2177\n"
        for i, (east, north, length) in enumerate(tracks)))


def test_left_is_that_of_the_new_alignment():
    taken, released, warnings = compared(JOBS / "straight_east.csv", JOBS / "straight_west.csv",
                                         "--left", 3, "--right", 8)
    assert (taken, released) == pytest.approx((0, 0), abs=1e-3) and not warnings


def test_track_beyond_the_new_alignment_stays():
    taken, released, warnings = compared(JOBS / "straight_short.csv", JOBS / "straight_east.csv",
                                         "--width", 12)
    assert (taken, released) == pytest.approx((0, 0), abs=1e-3)
    assert "700.0 m of it lie beyond" in warnings


def test_new_track_beyond_the_existing_is_taken_and_said():
    taken, released, warnings = compared(JOBS / "straight_east.csv", JOBS / "straight_short.csv",
                                         "--width", 12)
    assert (taken, released) == pytest.approx((8400, 0), abs=1e-3)
    assert "runs 700.0 m beyond its ends" in warnings


def test_two_new_stretches_on_a_line_that_runs_the_other_way():
    new = eastward("new.csv", (101, 1, 200), (603, -2, 150))
    taken, released, warnings = compared(new, JOBS / "straight_west.csv", "--left", 3, "--right", 8)
    assert (taken, released) == pytest.approx((200 + 300, 200 + 300), abs=1e-3)
    assert "650.0 m of it lie beyond" in warnings


def test_a_part_that_ends_in_a_curve():
    layout = straight(200) + curve(400, 60, 200) + straight(200)
    square = ORIGIN + 2000 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
    taken, released, _ = compared(
        write_layout(layout[:2] + [(77, 400, 400)], "new.csv"), write_layout(layout), "--width", 12,
        parcels=write_features("parcels.geojson", "Polygon", [[square]]))
    assert (taken, released) == pytest.approx((0, 0), abs=0.01)


def test_a_line_of_another_place_is_refused():
    assert "nowhere beside" in refusal(
        "parcels", JOBS / "straight_east.csv", JOBS / "parcel.geojson", "out.gpkg", "--width", 12,
        "--existing", eastward("far.csv", (5000, 0, 300)))
