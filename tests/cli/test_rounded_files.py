"""Joints that miss only by a file's rounding come out closed; any others stay, and are told."""
import numpy as np
import pytest
from exchange_files import (CASES, ifc, ifc_alignment, ifc_cant, landxml, landxml_alignment,
                            random_layout, read, segments, starts_of)
from support import column, failures, run


def as_landxml(parts, decimals, sizes):
    return landxml(landxml_alignment(parts, decimals=decimals, sizes=sizes))


def as_ifc(parts, decimals, sizes):
    return ifc(ifc_alignment(parts, decimals=decimals, sizes=sizes, angles=decimals + 3))


def assert_closed(found):
    """By chaining the table's own numbers, apart from the product."""
    for row, following, start in zip(found.elements, found.elements[1:], found.starts):
        [own] = segments([(row["length"], row["radius_start"] or 0, row["radius_end"] or 0)],
                         start, np.radians(90 - row["azimuth"]))
        assert abs(own.end - complex(following["easting"], following["northing"])) < 1e-4
        turn = own.end_heading - np.radians(90 - following["azimuth"])
        assert abs(np.angle(np.exp(1j * turn))) < 1e-7


@pytest.mark.parametrize("written", [as_landxml, as_ifc])
@pytest.mark.parametrize("seed, decimals, sizes", [(1, 3, 3), (2, 3, 6), (3, 4, 3), (4, 2, 2),
                                                   (5, 6, 3)])
def test_a_long_line_closes_without_drifting(written, seed, decimals, sizes):
    parts = segments(random_layout(seed, curves=60))
    found = read(written(parts, decimals, sizes), "--crs", "EPSG:2177")
    step = 10.0**-min(decimals, sizes)
    assert not found.warnings and "rounding" in found.said
    assert_closed(found)
    assert np.abs(found.starts - starts_of(parts)).max() < 2 * step
    assert column(found.elements, "length") == pytest.approx([part.length for part in parts],
                                                             abs=3 * step)
    assert np.nan_to_num(column(found.elements, "radius_end")) == pytest.approx(
        [round(part.radii[1], sizes) for part in parts], abs=1e-9)


@pytest.mark.parametrize("written", [as_landxml, as_ifc])
@pytest.mark.parametrize("shift, turn", [(0.02j, 0), (0, 2e-4)])
def test_a_true_gap_or_kink_in_a_rounded_file_is_the_only_one_told(written, shift, turn):
    layout = random_layout(7, curves=3) + [(150, 0, 0)]
    parts = segments(layout)
    parts += segments([(150, 0, 0)] + random_layout(8, curves=3), parts[-1].end + shift,
                      parts[-1].end_heading + turn)
    found = read(written(parts, 3, 3))
    [warning] = found.warnings
    assert "1 joint does not close" in warning and f"element {len(layout) + 1} " in warning
    assert np.abs(found.starts - starts_of(parts)).max() < 0.002


def test_a_millimetre_is_no_rounding_in_a_fine_file():
    parts = segments([(150.1234567, 0, 0)])
    parts += segments([(90.7654321, 0, 0)], parts[-1].end + 0.001j)
    assert "by up to 1.0 mm" in read(as_landxml(parts, 6, 6)).warnings[0]


def test_check_passes_the_file_and_the_table_made_of_it():
    path = CASES / "instruments/rounded-to-mm.xml"
    run("convert", path, "table.csv")
    for source in (path, "table.csv"):
        assert not run("check", source, "out.gpkg", "--speed", 80)["warnings"]
        assert not failures("out.gpkg")


@pytest.mark.parametrize("decimals", [3, 2])
def test_ramps_that_are_designed_to_their_limit_still_pass(decimals):
    random = np.random.default_rng(1)
    layout = [(random.uniform(200, 900), 0, 0)]
    for radius in random.choice([-600, 600], 20):
        layout += [(50, 0, radius), (random.uniform(60, 300), radius, radius), (50, radius, 0),
                   (random.uniform(100, 900), 0, 0)]
    stations = np.cumsum([0] + [length for length, *_ in layout])
    ramps = [(round(station, decimals), round(length, decimals), *0.1 * np.sign(radii))
             for station, (length, *radii) in zip(stations, layout)]
    path = ifc(ifc_alignment(segments(layout), decimals=decimals, sizes=decimals),
               ifc_cant(100, ramps, 1000))
    run("check", path, "out.gpkg", "--speed", 80)
    assert not failures("out.gpkg")


def test_an_equation_at_a_joint_stays_there():
    parts = segments(random_layout(9, curves=5))
    stations = np.cumsum([part.length for part in parts])[:-1]
    more = "".join(f'<StaEquation staInternal="{station:.3f}" staAhead="{5000 * number}"/>'
                   for number, station in enumerate(stations, 1))
    found = read(landxml(landxml_alignment(parts, decimals=3, sizes=3, more=more)))
    assert [row["kilometrage"] for row in found.elements] == [f"{5 * number}+000.00"
                                                              for number in range(len(parts))]


def test_lengths_that_were_typed_to_the_centimetre_excuse_no_gap():
    parts = segments([(150.12, 0, 0), (60.47, 500, 500)])
    parts += segments([(90.76, 0, 0)], parts[-1].end + 0.008j, parts[-1].end_heading)
    assert "by up to 8.0 mm" in read(as_landxml(parts, 9, 9)).warnings[0]


def test_small_kinks_that_add_up_are_not_smoothed_away():
    parts = segments([(100.123, 0, 0)])
    for _ in range(20):
        parts += segments([(100.123, 0, 0)], parts[-1].end, parts[-1].end_heading + 4e-5)
    found = read(as_landxml(parts, 3, 3))
    assert np.abs(found.starts - starts_of(parts)).max() < 0.004
    assert "not close" in found.warnings[0]
