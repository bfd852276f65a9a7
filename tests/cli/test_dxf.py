import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from layouts import HOSTILE, every_shape, write_canted
from osgeo import ogr
from support import LINE, column, rows, run, write_survey


def test_drawing_lies_on_the_alignment_with_true_arcs_and_labels():
    run("convert", LINE, "out.dxf")
    run("convert", LINE, "line.gpkg")
    types = Counter(element["type"] for element in rows("line.gpkg"))
    assert Path("out.dxf").read_text().split().count("ARC") == types["arc"]
    dataset = ogr.Open("out.dxf")
    features = list(dataset.GetLayer(0))
    for kind, count in types.items():
        drawn = [feature for feature in features if feature["Layer"] == kind.upper() + "S"]
        assert len(drawn) == count
        points = [point[:2] for feature in drawn for point in feature.geometry().GetPoints()]
        run("slews", LINE, write_survey(points), "slews.gpkg")
        assert np.abs(column(rows("slews.gpkg"), "slew")).max() < 1e-4
    assert {"TS 0+620.00", "5+300.00", "R=1200.00 L=410.00"} <= {item["Text"] for item in features}


def test_a_name_stays_text_and_lost_cant_is_said():
    assert "no cant" in run("convert", every_shape(), "out.dxf")["warnings"][0]
    written = Path("out.dxf").read_text(encoding="cp1250")
    assert "%" not in written and "\\P" not in written
    assert HOSTILE in re.sub(r"\\U\+(....)", lambda code: chr(int(code[1], 16)), written)


@pytest.mark.parametrize("name, page", [("Łódź Żabieniec, tor ósmy", 1250), ("Genève-Århus", 1252),
                                        ("Київ", 1251)])
def test_gdal_reads_a_name_through_the_code_page(name, page):
    assert not run("convert", write_canted([(100, 0, 0)], track=f'"{name}"'), "out.dxf")["warnings"]
    assert f"$DWGCODEPAGE\r\n  3\r\nANSI_{page}".encode() in Path("out.dxf").read_bytes()
    assert name in {row["Text"] for row in rows("out.dxf")}
