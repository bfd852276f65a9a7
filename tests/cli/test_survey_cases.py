"""Surveys as instruments export them, each made from a line that is known."""
import numpy as np
import pytest

from support import ROOT, assert_layout, column, curve, rows, run, straight

CASES = ROOT / "tests" / "cases"
LINE = straight(200) + curve(600, 80, 240) + straight(200)
START = (6500000, 5800000)


def fitted(name, *options):
    summary = run("fit", CASES / name, "fit.gpkg", *options)
    statuses = [point["status"] for point in rows("fit.gpkg", "slews")]
    return rows("fit.gpkg", "elements"), statuses, summary


@pytest.mark.parametrize("name, options, start, poor", [
    ("rover-solution-status.csv", [], START, 12),
    ("rover-solution-status.csv", ["--columns", "fix=Solution status"], START, 12),
    ("headerless-solution.llh", [], START, 12),
    ("feet-in-headings.csv", ["--crs", "local"], (1524, 3048), 0),
    ("nmea-with-binary.ubx", [], START, 0),
    ("rover-empty-grid-columns.csv", [], START, 0),
    ("nmea-rmc-only.nmea", [], START, 0),
    ("dms.csv", [], START, 0),
    ("points.gsi", [], START, 0),
    ("cgpoints.xml", [], START, 0),
    ("grid-headings.csv", [], START, 0),
    ("german-headings.csv", ["--crs", "EPSG:4647"], (32500000, 5600000), 0)])
def test_an_export_gives_its_line(name, options, start, poor):
    elements, statuses, summary = fitted(f"instruments/{name}", *options)
    assert_layout(elements, LINE, length=2, radius=0.0005)
    assert column(elements, "easting", "northing")[0] == pytest.approx(start, abs=0.02)
    assert elements[0]["azimuth"] == pytest.approx(60, abs=0.005)
    assert (statuses.count("used"), statuses.count("poor_fix")) == (81 - poor, poor)
    assert all("12 points are not used" in warning for warning in summary["warnings"])


def test_a_long_straight_of_two_vertices_is_kept():
    elements, statuses, _ = fitted("instruments/long-straight-line.geojson")
    assert column(elements, "length").sum() == pytest.approx(1740, abs=0.1)
    assert len(elements) == 4 and elements[2]["radius_start"] == pytest.approx(-2000, abs=5)
    assert statuses.count("used") >= 42
    assert 0.015 <= np.sqrt(np.mean(column(rows("fit.gpkg", "slews"), "slew")**2)) <= 0.02


@pytest.mark.parametrize("name, poor", [("with_header.pos", 26), ("no_header.llh", 26),
                                        ("long_header.pos", 26), ("ubx_mixed.nmea", 0),
                                        ("blocks_cross.dxf", 0)])
def test_a_log_or_a_drawing_gives_its_one_curve(name, poor):
    elements, statuses, _ = fitted(f"standards/{name}")
    radii = [element["radius_start"] for element in elements if element["type"] == "arc"]
    assert radii == pytest.approx([-1000], abs=1)
    assert (len(statuses), statuses.count("poor_fix")) == (111, poor)


def test_blocks_are_fitted_at_their_insertion_points():
    fitted("standards/blocks_cross.dxf")
    assert np.sqrt(np.mean(column(rows("fit.gpkg", "slews"), "slew")**2)) < 0.003


def test_a_late_date_makes_no_outage():
    run("quality", CASES / "standards/rmc_late.nmea", "out.gpkg")
    assert rows("out.gpkg", "receivers")[0]["time_share"] == 1


def test_gga_codes_keep_rtk_and_drop_the_autonomous():
    run("prepare", CASES / "standards/gga_codes.csv", "out.gpkg")
    points = rows("out.gpkg", "points")
    assert all((point["status"] == "poor_fix") == (point["stated_fix"] == "1") for point in points)


def test_gst_matches_whatever_its_decimals():
    run("prepare", CASES / "standards/gst_decimals.nmea", "out.gpkg")
    assert {point["accuracy"] for point in rows("out.gpkg", "points")} == {0.01}


def test_the_grid_outranks_rounded_degrees():
    summary = run("slews", CASES / "jobs/one_curve_elements.csv",
                  CASES / "jobs/grid_and_latlon.csv", "out.gpkg")
    assert abs(column(rows("out.gpkg", "slews"), "slew")).max() < 0.001
    assert summary["warnings"] == []
