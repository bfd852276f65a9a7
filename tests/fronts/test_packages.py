import os
import re
import subprocess
from pathlib import Path

import pytest

from support import BUILD, ROOT, SURVEY, call, rows


def shell(command, **variables):
    result = subprocess.run(
        command, shell=True, capture_output=True, text=True,
        env={**os.environ, **{name: str(value) for name, value in variables.items()}})
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_a_c_program_builds_against_the_installed_library(tmp_path):
    shell(f"cmake --install '{BUILD}' --prefix '{tmp_path}/prefix'")
    libraries = next(tmp_path.rglob("libtrackaxis.so")).parent
    shell(
        f"cc '{ROOT}/examples/fit.c' $(pkg-config --cflags --libs trackaxis) && "
        f"./a.out '{SURVEY}' a.gpkg", PKG_CONFIG_PATH=libraries / "pkgconfig",
        LD_LIBRARY_PATH=libraries)
    shell(f"cmake -S '{ROOT}/examples' -B example -DCMAKE_PREFIX_PATH='{tmp_path}/prefix' && "
          f"cmake --build example && example/fit '{SURVEY}' b.gpkg")
    assert len(rows("a.gpkg")) == len(rows("b.gpkg")) == 27
    assert (libraries / "gdalplugins/ogr_TrackAxis.so").exists()


def test_the_deb_fits_its_own_sample():
    shell(f"cpack --config '{BUILD}/CPackConfig.cmake' && dpkg-deb -x *.deb root")
    assert "libgdal" in shell("dpkg-deb -f *.deb Depends")
    survey = "root/usr/share/trackaxis/sample_data/survey.csv"
    shell(f"root/usr/bin/trackaxis fit {survey} a.gpkg")
    shell(f"ogr2ogr b.gpkg TRACKAXIS:fit:{survey}",
          GDAL_DRIVER_PATH=next(Path("root/usr/lib").glob("*/gdalplugins")))
    assert len(rows("a.gpkg")) == len(rows("b.gpkg")) == 27


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_a_clone_builds_and_fits_elsewhere():
    shell(f"git clone -q '{ROOT}' 'a clone' && 'a clone/scripts/build' build "
          "-DCMAKE_BUILD_TYPE=None -DBUILD_TESTING=OFF -DTRACKAXIS_DRIVER=OFF")
    shell(
        f"cp 'a clone/build/trackaxis' . && rm -rf 'a clone' && ./trackaxis fit '{SURVEY}' a.gpkg")
    assert len(rows("a.gpkg")) == 27


def test_the_plugin_has_the_version_of_the_executable():
    version = re.search("^version=(.*)", (ROOT / "metadata.txt").read_text(), re.M)[1]
    assert call("--version").stdout.split() == ["trackaxis", version]
