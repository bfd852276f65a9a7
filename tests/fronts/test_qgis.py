import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from pages import bend, text_of
from support import BUILD, LINE, ROOT, SAMPLES, SURVEY, fit, registry, rows, write

REGISTRY = registry()

PURE_ZIP = BUILD / "trackaxis-qgis.zip"


def in_empty_profile(*command, path=""):
    home = str(Path.cwd())
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=300, env={
            "HOME": home, "TMPDIR": home, "XDG_RUNTIME_DIR": home, "QT_QPA_PLATFORM": "offscreen",
            "LANG": "C.UTF-8", "PATH": f"{path}/usr/bin:/bin",
            **{name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")}})


def in_qgis(*arguments):
    result = in_empty_profile("/usr/bin/python3", Path(__file__).with_name("inside_qgis.py"),
                              next(BUILD.glob("trackaxis-qgis-*.zip")), SAMPLES, *arguments)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("check", [
    "any_layer_is_taken", "results_arrive_styled", "feedback_reaches_the_dialog",
    "a_model_chains_algorithms", "a_wrong_executable_is_explained", "polish",
    "more_surveys_are_taken", "inputs_are_as_qgis_has_them"])
def test_in_pyqgis(check):
    assert in_qgis(check) == ""


def test_qgis_process_runs_the_pure_python_zip():
    def qgis_process(*arguments):
        # Debian's wrapper passes an option that the program rejects.
        program = shutil.which("qgis_process.bin") or "qgis_process"
        return in_empty_profile(program, *arguments, path=f"{BUILD}:")

    zipfile.ZipFile(PURE_ZIP).extractall(".local/share/QGIS/QGIS3/profiles/default/python/plugins")
    assert qgis_process("plugins", "enable", "trackaxis").returncode == 0
    listed = qgis_process("list").stdout
    for algorithm in REGISTRY:
        assert f"trackaxis:{algorithm['name'].replace('-', '_')}\t" in listed
    done = qgis_process("run", "trackaxis:fit", "--", f"INPUT={SURVEY}", "OUTPUT=out.gpkg",
                        "SHAPE=bloss")
    assert done.returncode == 0, done.stderr
    assert rows("out.gpkg", "elements") == fit(SURVEY, "--shape", "bloss")
    short = write("short.txt", "1 6000000 6500000\n2 6000005 6500005\n")
    failed = qgis_process("run", "trackaxis:fit", "--", f"INPUT={short}", "OUTPUT=none.gpkg")
    assert failed.returncode != 0 and "too few points" in failed.stderr


def test_the_pure_zip_is_fit_for_the_official_repository():
    names = zipfile.ZipFile(PURE_ZIP).namelist()
    assert {f"trackaxis/{name}"
            for name in ("__init__.py", "metadata.txt", "LICENSE")} <= set(names)
    assert not [name for name in names if "/bin/" in name or "__pycache__" in name]


def test_every_algorithm_runs_from_qgis():
    line, survey, vertex = str(LINE), str(SURVEY), str(Path(bend()).resolve())
    arcs = {"INPUT": vertex, "RADII": "900,600", "TRANSITION_LENGTHS": "60,30,80", "FIRST_ARC": 50}
    calls = {
        **{name: {"INPUT": survey} for name in ("prepare", "quality", "curvature", "directions")},
        "fit": {"INPUT": survey, "REPORT": "fit.html"},
        "design_curve": {"INPUT": vertex, "SPEED": 100},
        "design_compound": arcs,
        "design_reverse": {**arcs, "FIRST_HAND": "right"},
        "design_transition": {"RADII": "500,900", "LENGTH": 60},
        "check": {"INPUT": line, "SPEED": 100},
        "dynamics": {"INPUT": line, "SPEED": 100},
        "optimize_curve": {"INPUT": str(SAMPLES / "koc_r5000.csv")},
        "realign": {"INPUT": survey, "SPEED": 100, "CONSTRAINTS": str(SAMPLES / "constraints.csv")},
        "slews": {"INPUT": line, "SURVEY": survey},
        "parcels": {"INPUT": line, "PARCELS": str(SAMPLES / "parcels.geojson"), "WIDTH": 12},
        "stakeout": {"INPUT": line, "LIST": "list.txt"},
        "simulate": {"INPUT": line},
        "convert": {"INPUT": line, "OUTPUT": "line.ifc"},
        "report": {"INPUT": line, "SURVEY": survey},
    }
    assert list(calls) == [algorithm["name"].replace("-", "_") for algorithm in REGISTRY]
    results = dict(zip(calls, json.loads(in_qgis("calls", json.dumps(list(calls.items()))))))
    assert all(Path(result["OUTPUT"]).stat().st_size for result in results.values())
    assert "Slews: rms" in text_of(results["fit"]["REPORT"])
    assert "Slews: rms" in text_of(results["report"]["OUTPUT"])
    assert Path(results["stakeout"]["LIST"]).read_text().startswith("1 6002400.0000 6498200.0000")
    assert Path("line.ifc").read_text().startswith("ISO-10303-21")


def test_the_polish_translation_is_complete():
    phrases = set()
    for algorithm in REGISTRY:
        phrases |= {algorithm[key] for key in ("label", "group", "summary", "help")}
        phrases |= {layer["help"] for layer in algorithm["layers"]}
        phrases |= {option[key] for option in algorithm["options"] for key in ("label", "help")
                    if option["name"] not in ("overwrite", "format")}
    assert phrases <= set(json.loads((ROOT / "plugin/qgis/i18n/pl.json").read_text()))
