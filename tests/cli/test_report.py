import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from layouts import HOSTILE, every_shape
from pages import reporting_calls, text_of
from support import (LINE, ROOT, SURVEY, curve, normals, refusal, rows, run, straight, trace,
                     write_layout, write_survey)


def test_it_opens_with_the_verdict_and_the_failures():
    failures = run("report", LINE, SURVEY, "out.html", "--speed", 140)["failures"]
    text = text_of("out.html")
    parts = [f"Fails at 140 km/h: {failures} of", "What needs attention", "Plan", "Diagrams",
             "Elements", "Failed checks", "local frames", "--speed=140", "trackaxis 1."]
    assert failures and all(part in text for part in parts)
    assert text.index(parts[0]) < text.index(parts[1]) < text.index(parts[2]) < text.index(parts[3])
    assert not re.search(r"""(src|href)=["']?(http|//)""", Path("out.html").read_text())


def test_standard_errors_survive_the_stored_alignment():
    run("fit", SURVEY, "line.gpkg")
    run("report", "line.gpkg", "out.html")
    arc = rows("line.gpkg")[2]
    assert f"{arc['radius_end']:.2f} ±{arc['radius_se']:.2f}" in text_of("out.html")


def test_circle_in_the_local_frame_is_centred_on_a_symmetric_curve():
    run("report", write_layout(straight(50) + curve(500, 60, 140) + straight(50)), "out.html")
    text = text_of("out.html")
    x, y = map(float, re.search(r"\(x − (\S+)\)² \+ \(y − (\S+)\)² = 500.000²", text).groups())
    # Turn 0.4 rad; the clothoid shifts the arc by L^2 / 24 R and starts L / 2 before it.
    centre = (30 + 500.3j) * np.exp(-0.2j)
    assert (x, y) == pytest.approx((centre.real, centre.imag), abs=0.005)


def test_a_name_stays_text():
    run("report", every_shape(), "out.html", "--title", HOSTILE)
    assert text_of("out.html").count(HOSTILE) >= 3
    assert HOSTILE not in Path("out.html").read_text()


def test_thinning_keeps_the_peak():
    layout = straight(30000)
    points = trace(layout, 0.2)
    bump = 0.0377 * np.exp(-((np.arange(len(points)) - 77777) / 40.0) ** 2)
    survey = write_survey(points - bump[:, None] * normals(points))
    run("report", write_layout(layout), survey, "out.html")
    slews = json.loads(
        re.findall(r"application/json[^>]*>(.*?)<",
                   Path("out.html").read_text())[-1])
    assert len(slews) < len(points) / 3
    assert max(slews[1::2]) == pytest.approx(37.7, abs=0.02)


@pytest.mark.parametrize("algorithm", reporting_calls)
def test_each_algorithm_reports_in_both_languages(algorithm):
    """No heading or sentence of the English page is left on the Polish one."""
    phrases = []
    for language in ("en", "pl"):
        run(algorithm, *reporting_calls[algorithm](), "out.gpkg", "--report", "out.html",
            "--language", language)
        page = re.sub(r"<(script|pre|style).*?</\1>", "", Path("out.html").read_text(), flags=re.S)
        phrases.append(
            set(re.findall(r"<(?:h\d|th|p|b|strong|td class=word)\b[^>]*>([A-Za-z]{2}[^<]*)",
                           page)))
    shared = {phrase for phrase in phrases[0] & phrases[1] if "·" not in phrase}
    assert len(phrases[0]) > 5 and shared <= {"Element"}


def test_polish_phrases_keep_their_slots():
    for line in (ROOT / "src/report/assets/pl.tsv").read_text().splitlines():
        english, polish = line.split("\t")
        assert english.count("{}") == polish.count("{}"), english


def test_a_report_that_cannot_be_written_stops_the_run_whole():
    Path("old.html").write_text("old")
    assert "--overwrite" in refusal("fit", SURVEY, "out.gpkg", "--report", "old.html")
    assert ".html" in refusal("report", LINE, "survey.csv", "--overwrite", status=2)
    assert os.listdir() == ["old.html"]
