import numpy as np
import pytest

from support import (ROOT, column, curve, noisy, normals, positions, refusal, rows, run, straight,
                     trace, write_survey)

LINES = [(557114695.89386, -84.80253837), (-8405165.30199, 2.21735165)]
VERTEX = (6498742.541, 6004832.194)


@pytest.mark.parametrize("clear", [0, 100, 400])
@pytest.mark.parametrize("sigma", [0, 0.005])
def test_the_papers_vertex_and_angle(clear, sigma):
    legs = []
    for (a, b), north in zip(LINES, (np.arange(-900, -clear, 5.0), np.arange(clear + 2, 900, 5.0))):
        legs.append(np.column_stack([(VERTEX[1] + north - a) / b, VERTEX[1] + north]))
    run("directions", write_survey(noisy(np.vstack(legs), sigma)), "out.gpkg")
    vertex, = rows("out.gpkg", "vertices")
    assert positions([vertex])[0] == pytest.approx(VERTEX, abs=0.001 + 4 * sigma)
    assert np.radians(vertex["turning_angle"]) == pytest.approx(-0.4354672, abs=1e-7 + sigma / 200)
    assert column(rows("out.gpkg"), "a", "b") == pytest.approx(np.array(LINES), rel=1e-5 + sigma)


def test_antennas_are_compared_on_given_ranges():
    axis = trace(straight(600) + curve(900, 100, 300) + straight(600))
    both = np.vstack([axis, axis + 1.5 * normals(axis)])
    survey = write_survey(noisy(both, 0.01), antenna=np.repeat(["A", "B"], len(axis)))
    run("directions", survey, "out.gpkg", "--group-by", "antenna", "--ranges", "0-590,1+110-1+700")
    straights = rows("out.gpkg")
    assert column(straights[2:], "separation") == pytest.approx(1.5, abs=0.005)
    assert column(straights, "mean_offset") == pytest.approx(0.01 * np.sqrt(2 / np.pi), rel=0.2)
    for vertex in rows("out.gpkg", "vertices"):
        assert abs(vertex["turning_angle"] -
                   np.degrees(400 / 900)) < 3 * vertex["turning_angle_se"] < 0.004
    assert len(rows("out.gpkg", "deviations")) == column(straights, "points").sum()
    assert "fewer than two" in refusal("directions", survey, "no.gpkg", "--group-by", "antenna",
                                       "--ranges", "5000-6000")


@pytest.mark.parametrize("extension", ["gpkg", "csv", "geojson", "shp"])
def test_the_output_is_an_input_of_design(extension):
    run("directions", ROOT / "tests/cases/jobs/one_curve.csv", f"directions.{extension}")
    run("design-curve", f"directions.{extension}", "curve.gpkg", "--radius", 800,
        "--transition-lengths", "60,60")
    assert column(rows("curve.gpkg"), "length")[:4] == pytest.approx([400, 60, 300, 60], abs=0.02)
