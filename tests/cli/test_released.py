"""What a release offered, and what users stored with it, must keep working."""
import subprocess

import numpy as np
import pytest
from support import BUILD, ROOT, SURVEY, column, rows, run

RELEASES = sorted((ROOT / "tests/released").iterdir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def names(text):
    return {(*words[:2], word) for words in map(str.split, text.splitlines()) for word in words[1:]}


def test_registry_keeps_its_names(release):
    now = subprocess.check_output([ROOT / "scripts/released-names", BUILD], text=True)
    assert not names((release / "names.txt").read_text()) - names(now)


def test_library_exports_its_functions_and_nothing_else(release):
    listing = subprocess.check_output(["nm", "-D", "--defined-only", BUILD / "libtrackaxis.so"])
    exported = {line.split()[-1] for line in listing.decode().splitlines()}
    assert exported >= set((release / "symbols.txt").read_text().split())
    assert exported == set((RELEASES[-1] / "symbols.txt").read_text().split())


def test_stored_alignment_opens_whole(release):
    assert not run("convert", release / "line.gpkg", "out.gpkg")["warnings"]
    for stored, now in zip(rows(release / "line.gpkg"), rows("out.gpkg"), strict=True):
        assert {name: now[name] for name in stored} == pytest.approx(stored, abs=1e-8)
    run("stakeout", release / "line.gpkg", "points.txt", "--step", 25)
    assert np.loadtxt("points.txt") == pytest.approx(np.loadtxt(release / "points.txt"), abs=1e-4)


def test_stored_limit_set_and_constraints_apply(release):
    run("realign", SURVEY, "out.gpkg", "--speed", 100, "--limits", release / "limits.csv",
        "--constraints", release / "constraints.csv")
    limits = {(row["quantity"], row["limit"]) for row in rows("out.gpkg", "checks")}
    assert {("cant", 140), ("cant_deficiency", 110), ("arc_length", 40)} <= limits
    found = np.abs(column(rows("out.gpkg", "constraints"), "limit"))
    assert found[0] in (0.02, 0.03) and list(found[1:]) == [0.025, 0]
