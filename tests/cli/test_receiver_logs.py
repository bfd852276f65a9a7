"""NMEA logs and RTKLIB solutions, in the forms that receivers and programs write."""
from functools import reduce

import numpy as np
import pytest

from instruments import (DEGREES, GRID, POOR, assert_at, poor, prepared, said, sexagesimal,
                         transformed)
from support import column, refusal, rows, run, write

NOON = 12 * 3600


def sentence(body):
    return f"${body}*{reduce(lambda a, b: a ^ ord(b), body, 0):02X}\r\n"


def clock(seconds, decimals=2):
    seconds %= 86400
    return f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}.{'0' * decimals}"


def place(i, decimals=8, degrees=DEGREES):
    lon, lat = degrees[i]
    return ",".join(f"{int(abs(angle)):0{width}}{abs(angle) % 1 * 60:0{decimals + 3}.{decimals}f},"
                    + sides[int(angle < 0)] for angle, width, sides in ((lat, 2, "NS"),
                                                                        (lon, 3, "EW")))


def gga(i, start=NOON, **options):
    return sentence(f"GNGGA,{clock(start + i)},{place(i, **options)},{5 if i in POOR else 4},12,"
                    "0.8,150.0,M,30.0,M,1.0,0001")


def rmc(i, start=NOON, date="140626", mode=None, **options):
    mode = mode or ("F" if i in POOR else "R")
    return sentence(f"GPRMC,{clock(start + i)},A,{place(i, **options)},19.4,60.0,{date},,,{mode}")


def gns(i):
    return (sentence(f"GNGNS,{clock(NOON + i)},{place(i)},{'NFFN' if i in POOR else 'NRRN'},12,"
                     "0.8,150.0,30.0,1.0,0001,V")
            + sentence(f"GLGNS,{clock(NOON + i)},,,,,,7,,,,1,1"))


def gll(i):
    return sentence(f"GAGLL,{place(i)},{clock(NOON + i)},A,{'A' if i in POOR else 'R'}")


def gst(i, decimals=2):
    return sentence(f"GNGST,{clock(NOON + i, decimals)},1.0,0.01,0.01,0,{0.01 + i / 1e4:.4f},"
                    f"{0.01 + i / 1e4:.4f},0.02")


def log(*writers):
    return "".join(writer(i) for i in range(len(GRID)) for writer in writers)


@pytest.mark.parametrize("writers", [[gga], [rmc], [gns], [gll], [rmc, gga, gll], [gns, rmc]])
def test_each_sentence_of_position_gives_one_point_with_its_fix(writers):
    points, summary = prepared("run.txt", log(*writers))
    assert_at(points)
    assert (poor(points), summary["warnings"]) == (POOR, [])


@pytest.mark.parametrize("seed", range(2))
def test_any_binary_between_sentences_is_skipped(seed):
    rng = np.random.default_rng(seed)
    content = b"\xd3\x00\x13" + rng.bytes(9000) + b"".join(
        gga(i).encode() + rng.bytes(rng.integers(400)) + b"$" * (i % 2) for i in range(len(GRID)))
    points, summary = prepared("run.log", content)
    assert_at(points)
    assert "binary" in said(summary) and summary["warnings"] == []


def test_a_log_in_utf16_or_with_a_loggers_prefix_is_read():
    assert_at(prepared("a.nmea", log(gga).encode("utf-16"))[0])
    assert_at(prepared("b.txt", log(lambda i: f"NMEA,{gga(i).strip()},{i}\n"))[0])


def test_south_and_west_are_negative():
    degrees = DEGREES * -1 - [40, -20]
    points, summary = prepared("run.nmea", log(lambda i: gga(i, degrees=degrees)))
    assert summary["crs"] == "EPSG:32721"
    assert_at(points, transformed(degrees, 32721, 4326))


def test_a_sentence_cut_short_is_not_taken_for_a_position():
    points, summary = prepared("run.nmea", log(lambda i: gga(i)[:56] + "\n" if i == 5 else gga(i)))
    assert_at(points, np.delete(GRID, 5, axis=0))
    assert "1 damaged NMEA sentence, the first on line 6" in said(summary, "warnings")


def test_a_lesser_sentence_stands_in_only_where_it_is_as_good():
    sparse = log(lambda i: "" if i % 10 else gga(i), rmc)
    assert_at(prepared("a.nmea", sparse)[0])
    points, summary = prepared("b.nmea", log(lambda i: "" if i % 2 else gga(i),
                                             lambda i: rmc(i, decimals=4)))
    assert_at(points, GRID[::2])
    assert "left out 20 positions" in said(summary, "warnings")


def test_coarse_minutes_get_a_warning():
    summary = prepared("run.nmea", log(lambda i: gga(i, decimals=4)))[1]
    assert "to 185 mm" in said(summary, "warnings")


@pytest.mark.parametrize("order", [[gst, gga], [gga, lambda i: gst(i, 0)],
                                   [gga, lambda i: gst(i - 1, 3)]])
def test_gst_finds_its_own_position(order):
    points = prepared("run.nmea", log(*order))[0][:-1]
    assert column(points, "accuracy") == pytest.approx(0.01 + np.arange(len(points)) / 1e4)


def test_gst_of_other_times_gets_a_warning():
    summary = prepared("run.nmea", log(gga, lambda i: gst(i + 1000)))[1]
    assert "41 GST sentences" in said(summary, "warnings")


@pytest.mark.parametrize("dated, date, days", [(30, "010127", ("2026-12-31", "2027-01-01")),
                                               (3, "280228", ("2028-02-28", "2028-02-29")),
                                               (40, "010326", ("2026-02-28", "2026-03-01"))])
def test_one_date_serves_both_sides_of_midnight(dated, date, days):
    start = 86400 - 20
    points = prepared("run.nmea", log(lambda i: gga(i, start),
                                      lambda i: rmc(i, start, date) if i == dated else ""))[0]
    assert [point["time"] for point in points[19:21]] == [f"{days[0]} 23:59:59.00",
                                                          f"{days[1]} 00:00:00.00"]
    assert (points[0]["time"][:10], points[-1]["time"][:10]) == days


def test_joined_logs_keep_their_own_dates():
    def zda(i):
        day = {5: 14, 30: 17}.get(i)
        return sentence(f"GNZDA,{clock(start(i) + i)},{day},06,2026,00,00") if day else ""

    def start(i):
        return NOON if i < 20 else NOON + 3000

    points = prepared("run.nmea", log(lambda i: gga(i, start(i)), zda))[0]
    assert [point["time"][8:10] for point in points] == ["14"] * 20 + ["17"] * 21


@pytest.mark.parametrize("threshold, share", [(0.1, 0), (20, 1)])
def test_autonomous_fixes_are_not_within_a_decimetre_for_want_of_better(threshold, share):
    write("run.nmea", log(lambda i: rmc(i, mode="A")))
    summary = run("quality", "run.nmea", "out.gpkg", "--threshold", threshold)
    assert rows("out.gpkg", "receivers")[0]["time_share"] == share
    assert "by its type of fix" in said(summary)


def test_raw_data_alone_is_refused_with_the_cure():
    with open("raw.ubx", "wb") as file:
        file.write(b"\xb5\x62\x02\x15\x00\x00\x17\x47" * 50)
    assert "log GGA" in refusal("prepare", "raw.ubx", "out.gpkg")


def local_axes(lon, lat):
    lon, lat = np.radians([lon, lat])
    return np.array([[-np.sin(lon), np.cos(lon), 0],
                     [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)],
                     [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]])


def earth_centred(lon, lat):
    """With errors of 10 mm to the east and north and 60 mm up, turned into X, Y and Z."""
    axes = local_axes(lon, lat)
    normal = 6378137 / np.sqrt(1 - 0.00669437999014 * axes[2, 2]**2)
    position = axes[2] * (normal * np.array([1, 1, 1 - 0.00669437999014]) + 150)
    covariance = (axes.T @ np.diag([0.01**2, 0.01**2, 0.06**2]) @ axes)[[0, 1, 2, 0, 1, 2],
                                                                        [0, 1, 2, 1, 2, 0]]
    return [f"{value:.4f}" for value in position], np.sign(covariance) * np.sqrt(abs(covariance))


SIGMAS = [0.01, 0.01, 0.06, 0, 0, 0]
FORMS = {
    "latitude(deg) longitude(deg) height(m)":
    lambda lon, lat: ([f"{lat:.9f}", f"{lon:.9f}", "150.0000"], SIGMAS),
    "latitude(d'\") longitude(d'\") height(m)":
    lambda lon, lat: ("{} {:02} {:08.5f} {} {:02} {:08.5f} 150.0000".format(
        *sexagesimal(lat), *sexagesimal(lon)).split(), SIGMAS),
    "x-ecef(m) y-ecef(m) z-ecef(m)": earth_centred}


def solutions(form, in_weeks=False, separator=" "):
    text = ""
    for i, (lon, lat) in enumerate(DEGREES):
        position, sigmas = FORMS[form](lon, lat)
        time = ["2423", f"{43200 + i}.000"] if in_weeks else [f"2026/06/14 12:00:{i:02}.000"]
        text += separator.join([*time, *position, "2" if i in POOR else "1", "14",
                                *(f"{sigma:.6f}" for sigma in sigmas), "1.00", "9.9"]) + "\n"
    return text


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("header, in_weeks, separator", [(0, False, "  "), (0, True, ","),
                                                         (1, True, "\t"), (3000, False, ";")])
def test_a_solution_in_any_form(form, header, in_weeks, separator):
    text = "% inp file  : base of a long and careful name.rnx\n" * header
    text += f"%  GPST {form} Q ns\n" if header else ""
    points, summary = prepared("run.txt", text + solutions(form, in_weeks, separator))
    assert_at(points)
    assert (poor(points), summary["warnings"]) == (POOR, [])
    assert column(points, "accuracy") == pytest.approx(0.01, abs=2e-5)
    assert column(points, "height") == pytest.approx(150, abs=0.001)


def test_a_streamed_solution_may_begin_within_a_line():
    points, summary = prepared("run.llh", solutions(next(iter(FORMS)))[30:])
    assert_at(points, GRID[1:])
    assert "skipped line 1" in said(summary, "warnings")


def test_a_solution_cut_to_its_first_columns_is_known_by_its_date():
    lines = [" ".join(line.split()[:7]) for line in solutions(next(iter(FORMS))).splitlines()]
    assert poor(prepared("run.txt", "\n".join(lines))[0]) == POOR


def test_baselines_are_refused_also_without_a_header():
    write("run.llh", "".join(f"2026/06/14 12:00:{i:02}.000 {8.0 * i:.4f} {5.0 * i:.4f} 0.1000 1 14 "
                             "0.01 0.01 0.02 0 0 0 1.0 9.9\n" for i in range(20)))
    assert "baselines" in refusal("prepare", "run.llh", "out.gpkg")
