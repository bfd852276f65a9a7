"""Speeds and conditions by section."""
from pathlib import Path

import pytest

from layouts import said, write_canted
from support import failures, refusal, rows, run, straight, write

# Curves from 300 to 700 and from 1000 to 1400.
LINE = [(300, 0, 0, 0, 0), (100, 0, 450, 0, 100), (200, 450, 450, 100, 100), (100, 450, 0, 100, 0),
        (300, 0, 0, 0, 0), (100, 0, -1200, 0, 110), (200, -1200, -1200, 110, 110),
        (100, -1200, 0, 110, 0), (300, 0, 0, 0, 0)]


def check(sections, *options, layout=LINE):
    return run("check", write_canted(layout), "out.gpkg", "--sections", write("s.csv", sections),
               *options)


def failed():
    return {(row["seq"], row["quantity"]) for row in failures("out.gpkg")}


def test_a_section_has_its_own_speed():
    summary = check("from,to,speed\n0+300,0+700,80", "--speed", 120)
    assert summary["verdict"] == "pass" and "at 80-120 km/h" in summary["text"]
    assert "Section km 0+300.00 to 0+700.00: 80 km/h." in said(summary)
    found = {row["seq"]: (row["speed"], row["value"]) for row in rows("out.gpkg", "checks")
             if row["quantity"] == "cant_deficiency"}
    assert found[3] == pytest.approx((80, 11.8 * 80**2 / 450 - 100))
    assert found[7] == pytest.approx((120, 11.8 * 120**2 / 1200 - 110))


def test_uncovered_track_takes_the_speed_of_the_option():
    check("from,to,speed\n0+300,0+590,80", "--speed", 120)
    arc, = [row for row in failures("out.gpkg") if row["seq"] == 3]
    assert (arc["station"], arc["quantity"]) == (590, "cant_deficiency")


@pytest.mark.parametrize("place, expected", [
    ("0+750,0+950", set()), ("0+450,0+550", {(3, "radius")}), ("1+150,1+250", {(7, "cant")}),
    ("0+200,0+389", set()), ("0+200,0+391", {(2, "radius")}), ("0+800,1+090", set())])
def test_platform_holds_at_the_platform_alone(place, expected):
    check(f"from,to,conditions\n{place},platform", "--speed", 80)
    assert failed() == expected


def test_overlaps_take_the_strictest():
    summary = check("from,to,speed,conditions\n0,1000,100,\n450,550,60,platform", "--speed", 60)
    assert {(3, "radius"), (3, "cant_deficiency")} <= failed()
    assert "the higher speed holds" in said(summary)
    assert {row["speed"] for row in rows("out.gpkg", "checks") if row["seq"] == 3} == {100}


def test_conditions_add_to_those_of_the_option():
    summary = check("from,to,conditions\n0,100,platform\n100,200,platform !slab", "--speed", 80,
                    "--conditions", "slab")
    assert [row["conditions"] for row in summary["sections"]] == ["slab, platform", "platform"]


def test_proposed_cant_follows_the_sections():
    bare = [part[:3] for part in LINE]
    assert check("from,to,speed\n300,700,80", "--speed", 120, layout=bare)["verdict"] == "pass"
    assert [row["cant_start"] for row in rows("out.gpkg", "elements")][2::4] == [95, 80]


def test_a_platform_on_the_flat_end_leaves_the_arc_its_cant():
    layout = straight(300) + [(150, 0, 700), (200, 700, 700), (150, 700, 0)] + straight(300)
    assert check("from,to,conditions\n100,340,platform", "--speed", 120,
                 layout=layout)["verdict"] == "pass"
    assert rows("out.gpkg", "elements")[2]["cant_start"] > 100


def test_kilometrage_counts_after_the_equations():
    write("line.csv", "type,length,easting,northing,azimuth,equations\n"
                      "straight,1000,6500000,6000000,10,400=5+000")
    arguments = ["check", "line.csv", "out.gpkg", "--speed", 80, "--sections"]
    section, = run(*arguments, write("s.csv", "from,to,speed\n5+100,0+300,60"))["sections"]
    assert (section["station_from"], section["station_to"]) == (300, 500)
    section, = run(*arguments, write("s.csv", "km from,km to,V [mph]\n0.1,0.4,50"))["sections"]
    assert (section["station_from"], section["station_to"], section["speed"]) == pytest.approx(
        (100, 400, 80.4672))
    assert "skips km 2+000" in refusal(*arguments, write("s.csv", "from,to,speed\n2+000,5+100,60"),
                                       "--overwrite")


def test_a_row_may_name_its_track():
    first, second = (Path(write_canted(LINE, track=name)).read_text() for name in "AB")
    write("two.csv", first + "\n" + second.split("\n", 1)[1])
    summary = run("check", "two.csv", "out.gpkg", "--speed", 80, "--sections",
                  write("s.csv", "track,from,to,speed\nB,,,120"))
    assert {row["track"] for row in failures("out.gpkg")} == {"B"}
    assert "Section km 0+000.00 to 1+700.00 of B: 120 km/h." in said(summary)


def test_track_without_a_speed_is_not_said_to_pass():
    summary = check("from,to,speed\n0,900,80", layout=[part[:3] for part in LINE])
    assert summary["verdict"] == "incomplete"
    assert "Where no section gives a speed" in summary["text"]
    assert [row["cant_start"] for row in rows("out.gpkg", "elements")][2::4] == [95, None]
    assert check("from,to,speed\n0,900,80\n900,,120")["verdict"] == "pass"


@pytest.mark.parametrize("table, message", [
    ("track,from,to,speed\nB,0,100,60", 'line 2: there is no track "B"'),
    ("from,to,conditions\n0,100,platfrom", "line 2: plk-p1 does not know"),
    ("from,to,speed\n12+000,13+000,60", "none of its sections is on the line"),
    ("from,to,speed\n0.3,0.7,60", "kilometres"),
    ("from,to,sped\n0,100,60", "sped"), ("from,to,speed\n100,100,60", "under 5 m long"),
    ("from,to,speed\n0,100,0", "no speed"), ("from,to,speed,slow_speed\n0,100,60,70", "slow")])
def test_a_wrong_table_is_refused(table, message):
    assert message in refusal("check", write_canted(LINE), "out.gpkg", "--speed", 80, "--sections",
                              write("s.csv", table))
