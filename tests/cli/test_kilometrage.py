"""Equations, decreasing stations and kilometre posts, in every format, layer and message."""
import re
from pathlib import Path

import numpy as np
import pytest
from support import call, curve, noisy, refusal, rows, run, straight, trace, write, write_survey

LAYOUT = straight(200) + curve(600, 80, 240) + straight(200)
# The joints are at 0, 200, 280, 520, 600 and 800 m.
MARKINGS = {
    "250=5+000": ["0+000.00", "0+200.00", "5+030.00", "5+270.00", "5+350.00", "5+550.00"],
    "0=41+900 decreasing": ["41+900.00", "41+700.00", "41+620.00", "41+380.00", "41+300.00",
                            "41+100.00"],
    "-799=41+000 post;202.5=42+000 post": ["41+799.00", "41+999.00", "42+077.50", "42+317.50",
                                           "42+397.50", "42+597.50"],
    "-801=41+000;202.5=42+000 post": ["41+801.00", "41+1001.00", "42+077.50", "42+317.50",
                                      "42+397.50", "42+597.50"],
    "250=0+250 decreasing;550=7+000": ["0+000.00", "0+200.00", "0+220.00", "-0+020.00",
                                       "7+050.00", "7+250.00"],
    "0=9+000 decreasing;250=8+750": ["9+000.00", "8+800.00", "8+780.00", "9+020.00", "9+100.00",
                                     "9+300.00"]}


def table(equations="", path="line.csv"):
    lines = ["type,length,radius_start,radius_end,easting,northing,azimuth,crs,equations"]
    for length, start, end in LAYOUT:
        kind = "transition" if start != end else "arc" if start else "straight"
        lines.append(f"{kind},{length},{start or ''},{end or ''}")
    lines[1] += f",6500000,6000000,60,EPSG:2177,{equations}"
    return write(path, "\n".join(lines))


def marks(line):
    summary = run("convert", line, "marks.gpkg")
    return [row["kilometrage"] for row in rows("marks.gpkg", "key_points")], summary["warnings"]


@pytest.mark.parametrize("extension", ["gpkg", "csv", "shp", "xlsx", "xml", "ifc"])
@pytest.mark.parametrize("equations", MARKINGS)
def test_the_marks_survive_each_format(equations, extension):
    run("convert", table(equations), f"saved.{extension}")
    assert marks(f"saved.{extension}") == (MARKINGS[equations], [])


def test_stakes_are_round_where_the_kilometrage_counts_down():
    run("stakeout", table("0=41+930 decreasing"), "out.gpkg", "--step", 250)
    stakes = {row["kilometrage"]: row["station"] for row in rows("out.gpkg")}
    assert [stakes[mark] for mark in ("41+750.00", "41+500.00", "41+250.00")] == [180, 430, 680]


def test_more_equations_than_a_shapefile_holds_are_all_read_back():
    equations = ";".join(f"{10.25 + 5 * i}={21000.75 + 110 * i}" for i in range(20))
    summary = run("convert", table(equations), "saved.shp")
    assert "cut short" in summary["warnings"][0]
    run("convert", "saved.shp", "saved.xml")
    assert Path("saved.xml").read_text().count("<StaEquation") == 20
    Path("saved_equations.shp").unlink()
    assert "saved_equations.shp" in refusal("convert", "saved.shp", "other.xml")


def edited(extension, pattern, replacement):
    run("convert", table(), f"plain.{extension}")
    text, count = re.subn(pattern, replacement, Path(f"plain.{extension}").read_text(), count=1)
    assert count == 1
    return write(f"edited.{extension}", text)


def test_inframodel_posts_give_the_kilometres():
    line = edited("xml", "</CoordGeom>", """</CoordGeom>
        <StaEquation staInternal="-650" staAhead="-650" staBack="NaN" desc="41"/>
        <StaEquation staInternal="352.5" staAhead="352.5" staBack="1002.5" desc="42"/>""")
    found, _ = marks(line)
    assert (found[0], found[3]) == ("41+650.00", "42+167.50")


def test_an_ifc_post_may_count_from_itself():
    run("convert", table("0=41+900;101.5=42+000 post"), "posts.ifc")
    text = Path("posts.ifc").read_text().replace("'42+000.00'", "'KM42+'")
    text = text.replace("KILOPOINT", "REFERENCEMARKER")
    text, count = re.subn(r"MEASURE\(4200(0\.|1\.5)0*\)",
                          lambda found: f"MEASURE({'0.' if found[1] == '0.' else '1001.5'})", text)
    found, _ = marks(write("edited.ifc", text))
    assert (count, found[1], found[-1]) == (2, "42+098.50", "42+698.50")


def test_an_element_whose_station_jumps_gets_a_warning():
    _, warnings = marks(edited("xml", 'staStart="520"', 'staStart="570"'))
    assert "element 4 states the station 570.000" in warnings[0]


def test_a_typed_kilometrage_starts_the_line():
    header = "type,kilometrage,length,easting,northing,azimuth\n"
    first = "straight,12+300,300,6498200,6002400,52\n"
    assert marks(write("typed.csv", header + first)) == (["12+300.00", "12+600.00"], [])
    _, warnings = marks(write("typed.csv", header + first + "straight,12+650,100"))
    assert "element 2 has the kilometrage 12+650.00" in warnings[0]
    vague = write("typed.csv", header + first.replace("12+300", "12.3"))
    assert "typed.csv: line 2" in refusal("convert", vague, "out.gpkg")


@pytest.mark.parametrize("equations", ["100=5+000 down", "100=5+300 post", "1e300=0"])
def test_a_bad_equation_names_its_row(equations):
    assert "line.csv: line 2" in refusal("convert", table(equations), "out.gpkg")


def test_realign_tells_stretches_and_takes_constraints_by_the_start_s_marks():
    points = noisy(trace(LAYOUT, 2), 0.002)
    survey = write_survey(np.vstack([points[:26], points[75:]]))
    limits = write("limits.csv", "name,station_from,station_to,max_slew\nhalt,56+500,56+700,0.2")
    summary = run("realign", survey, "out.gpkg", "--start", table("0=57+000 decreasing"),
                  "--constraints", limits)
    [gap], [halt] = rows("out.gpkg", "stretches"), rows("out.gpkg", "constraints")
    assert re.fullmatch(r"56\+9(49\.9|50\.0).", gap["kilometrage"]) and summary["verified"]
    assert 300 <= halt["station"] <= 500


def test_a_failed_check_is_told_by_the_marks():
    said = call("check", table("0=57+000 decreasing"), "out.gpkg", "--speed", 160).stderr
    places = re.findall(r"km (\S+)\+", said)
    assert places and set(places) == {"56"}
