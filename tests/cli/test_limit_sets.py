"""What the limit sets hold, what they say they leave out, and how one's own is read."""
from pathlib import Path

import pytest

from layouts import said
from support import (ROOT, curve, failures, refusal, rows, run, straight, trace, write,
                     write_layout, write_lines, write_survey)

STANDARDS = ROOT / "tests/cases/standards"
JOBS = ROOT / "tests/cases/jobs"
PLAN = straight(200) + curve(800, 100, 200) + straight(200)


def check(line, speed, limits, *options):
    return run("check", line, "out.gpkg", "--speed", speed, "--limits", limits, *options)


def limit_of(quantity):
    [limit] = {row["limit"] for row in rows("out.gpkg", "checks") if row["quantity"] == quantity}
    return limit


def test_the_tsi_wants_300_m_at_platforms():
    assert check(STANDARDS / "platform_r250.csv", 50, "tsi-inf")["verdict"] == "pass"
    check(STANDARDS / "platform_r250.csv", 50, "tsi-inf", "--conditions", "platform")
    assert {(row["quantity"], row["limit"]) for row in failures("out.gpkg")} == {("radius", 300)}


def test_the_tsi_says_that_buffer_locking_is_not_checked():
    summary = check(STANDARDS / "reverse_r150.csv", 25, "tsi-inf", "--report", "r.html")
    for text in [summary["text"], " ".join(summary["remarks"]), Path("r.html").read_text()]:
        assert "Appendix I (buffer locking in reverse curves of 150 to 300 m) is not" in text


def test_pl_2014_names_what_it_has_no_limit_for():
    summary = check(STANDARDS / "pl2014_small.csv", 20, "pl-2014")
    assert summary["not_checked"] == ["radius", "arc_length", "transition_length"]
    assert "Remark: Only for lines that are not subject to interoperability" in summary["text"]


def test_every_algorithm_with_a_verdict_gives_the_remarks():
    write_lines([[6500000, 6000000], [6501000, 6000000], [6502000, 6000300]])
    for call in [("design-curve", "lines.geojson", "out.gpkg", "--radius", 1000),
                 ("realign", write_survey(trace(PLAN)), "out.gpkg"),
                 ("report", write_layout(PLAN), "out.html")]:
        assert "Remark: Table 9.4" in run(*call, "--speed", 80)["text"]


def test_the_remarks_are_translated():
    phrases = (ROOT / "src/report/assets/pl.tsv").read_text()
    for path in (ROOT / "limits").glob("*.csv"):
        for line in path.read_text().splitlines():
            if line.startswith(("remark", "primary", "secondary")):
                assert f"\n{line.split(',')[-1]}\t" in phrases


@pytest.mark.parametrize("limits, conditions, quantity, limit", [
    ("plk-p0", "platform", "radius", 600), ("plk-p0", "platform,siding", "radius", 500),
    ("plk-p1", "platform", "radius", 500), ("plk-p1", "siding", "arc_length", None),
    ("plk-p1", "turnout", "cant_deficiency", 110), ("plk-p1", "turnout", "abrupt_deficiency", 100),
    ("plk-p0", "turnout,movable-frog", "cant_deficiency", 100), ("plk-p2", "turnout", "cant", 110),
    ("pl-2014", "turnout", "unbalanced_acceleration", 0.72),
    ("pl-2014", "turnout", "abrupt_acceleration_rate", 1)])
def test_conditions_choose_the_rules(limits, conditions, quantity, limit):
    line = write_layout(straight(200) + curve(800, 0, 200) + straight(200))
    check(line, 80, limits, "--conditions", conditions)
    assert limit_of(quantity) == limit


def test_nothing_checked_is_no_pass():
    summary = check(write_layout(PLAN), 80, write("own.csv", "quantity,value\nstraight_length,9"))
    assert summary["verdict"] == "incomplete" and "Passes" not in summary["text"]


@pytest.mark.parametrize("name", ["limits_thousands.csv", "limits_thousands2.csv"])
def test_an_ambiguous_number_is_refused(name):
    assert "thousands separator; write 1200" in refusal("check", write_layout(PLAN), "out.gpkg",
                                                        "--speed", 80, "--limits", JOBS / name)


@pytest.mark.parametrize("table, quantity, limit", [
    ("quantity,value,unit\ncant,0.12,m", "cant", 120),
    ("quantity,value,unit\nramp_gradient,1.5,mm/m", "ramp_gradient", 1.5),
    ("quantity,value [km]\nradius,1.2", "radius", 1200),
    ("quantity,value,speed_to [mph]\nradius,500,50\nradius,900,49", "radius", 500),
    ("quantity,value,radius_to [km]\ncant,70,0.9\ncant,140,", "cant", 70),
    ('quantity,value,when\nradius,500,\nradius,900,"!a,!b"', "radius", 900)])
def test_units_and_lists_are_read(table, quantity, limit):
    check(write_layout(PLAN), 80, write("own.csv", table))
    assert limit_of(quantity) == pytest.approx(limit)


@pytest.mark.parametrize("table, message", [
    ("quantity,value,unit\nramp_gradient,2,%", "give it in mm/m"),
    ("quantity,value,unit\nwheel_lift_speed,2,m/s", "give it in mm/s"),
    ("quantity,value,unit\nunbalanced_acceleration,0.1,g", "give it in m/s2"),
    ("quantity,value,speed_from\ncant,100,120", "speed_from"),
    ("quantity,value,conditions\ncant,100,platform", "if it is meant as when")])
def test_what_would_be_misread_is_refused(table, message):
    assert message in refusal("check", write_layout(PLAN), "out.gpkg", "--speed", 80, "--limits",
                              write("own.csv", table))


def test_what_has_no_effect_is_said():
    own = write("own.csv", "quantity,value,speed_above,speed_to,author\ncant,100,120,80,me")
    text = said(check(write_layout(PLAN), 80, own))
    assert "never applies" in text and "not used: author" in text
