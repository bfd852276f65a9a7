import numpy as np
import pytest

from support import column, noisy, normals, rows, run, straight, trace, write_survey

POINTS = trace(straight(995))


def test_spells_coefficient_and_function():
    down = np.arange(200) % 50 >= 40
    times = [
        f"2026-02-28T23:59:{i:02}" if i < 60 else f"2026-03-01T00:{i // 60 - 1:02}:{i % 60:02}"
        for i in range(200)]
    run(
        "quality",
        write_survey(np.vstack([POINTS, POINTS]), time=times * 2, antenna=["a"] * 200 + ["b"] * 200,
                     accuracy=[*np.where(down, 0.5, 0.02), *[0.02] * 200]), "out.gpkg",
        "--group-by", "antenna")
    first, second = rows("out.gpkg", "receivers")
    assert (first["mean_up"], first["mean_down"], first["availability"]) == (40, 10, 0.8)
    assert second["availability"] == 1
    assert column(rows("out.gpkg", "outages"), "length") == pytest.approx([55, 55, 55, 50],
                                                                          abs=1e-3)
    t, value = column([row for row in rows("out.gpkg", "availability") if row["receiver"] == "a"],
                      "t", "availability").T
    assert value == pytest.approx(0.8 + 0.2 * np.exp(-t / 40 - t / 10)) and t[-1] >= 40


def test_missing_records_and_stray_points_are_outages():
    points = noisy(POINTS)
    points[50:55] += 0.4 * normals(POINTS)[50:55]
    kept = np.r_[0:100, 120:200]
    run("quality", write_survey(points[kept], time=kept / 2), "out.gpkg")
    assert column(rows("out.gpkg", "outages"), "start", "duration").tolist() == [[25, 2.5],
                                                                                 [50, 10]]
