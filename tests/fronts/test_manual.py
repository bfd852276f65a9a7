import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT, SAMPLES, call, failures, rows, run, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


@pytest.mark.parametrize("page, before, after", [("tutorial.md", "before", "after"),
                                                 ("tutorial.pl.md", "przed", "po")])
def test_the_tutorial_runs(page, before, after):
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    for line in "".join(blocks(page, "sh")).splitlines():
        result = call(*shlex.split(line, comments=True)[1:])
        assert result.returncode == ("#" in line), result.stderr
        assert "#" not in line or "would fit is" in result.stderr
    assert failures(f"{before}.gpkg") and not failures(f"{after}.gpkg")
    assert len(list(Path().glob("*.html"))) == 2


def test_the_typed_table_reads():
    run("convert", write("typed.csv", blocks("formats.md", "csv")[0]), "out.gpkg")
    assert [row["radius_end"] for row in rows("out.gpkg")] == [None, -1200, -1200]


def test_the_hints_of_the_manual_are_met():
    hints = write("hints.csv", blocks("hints.md", "csv")[0])
    assert run("fit", SAMPLES / "survey.csv", "out.gpkg", "--hints", hints)["hints"] == 3
    assert rows("out.gpkg")[2]["radius_start"] == pytest.approx(-1200, abs=1e-9)


def test_the_reference_is_up_to_date():
    made = subprocess.check_output(ROOT / "scripts/reference", text=True)
    assert made == (ROOT / "docs/algorithms.md").read_text(), "run scripts/reference"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [title.lower().replace(" ", "-") for title in titles], anchor
