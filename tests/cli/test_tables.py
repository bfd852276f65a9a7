"""Headings, units and numbers mean the same in every typed table, and no column is lost unsaid."""
import numpy as np
import pytest
from support import ROOT, SURVEY, column, positions, refusal, rows, run, write

JOBS = ROOT / "tests" / "cases" / "jobs"
START = "6498200,6002400,52"
METRES = {"m": 1, "km": 1000, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048,
          "US survey feet": 1200 / 3937, "ftUS": 1200 / 3937, "in metres": 1}


def convert(path):
    summary = run("convert", path, "out.gpkg")
    return rows("out.gpkg", "elements"), summary


def typed(text):
    return convert(write("line.csv", text))


def refused(text):
    return refusal("convert", write("line.csv", text), "no.gpkg")


def design(text, *options):
    summary = run("design-curve", JOBS / "vertices.csv", "out.gpkg", "--table",
                  write("curves.csv", text), *options)
    return rows("out.gpkg", "curves"), summary


def test_an_azimuth_in_grads():
    assert convert(JOBS / "el_grads.csv")[0][0]["azimuth"] == pytest.approx(90)


@pytest.mark.parametrize("heading, value", [
    ("azimuth [gon]", 50), ("Azymut (grad)", 50), ("azimuth_gon", 50), ("azimuth [g]", 50),
    ("azimuth [rad]", np.pi / 4), ("Azimuth [°]", 45), ("azimuth (decimal degrees)", 45),
    ("azimuth in gon", 50), ("azimuth [400g]", 50), ("azimuth (0-360)", 45)])
def test_units_of_angle(heading, value):
    elements, _ = typed(f"type,length,easting,northing,{heading}\n"
                        f"straight,9,6498200,6002400,{value}")
    assert elements[0]["azimuth"] == pytest.approx(45)


def test_any_mix_of_units_gives_the_same_line():
    generator = np.random.default_rng(5)
    for _ in range(8):
        length, radius, place, cant = generator.choice(list(METRES), 4)
        elements, summary = typed(
            f"type,length [{length}],radius ({radius}),Grid Easting ({place}),"
            f"Hochwert [{place}],azimuth,cant [{cant}]\n"
            f"arc,{250 / METRES[length]},{-800 / METRES[radius]},{6498200 / METRES[place]},"
            f"{6002400 / METRES[place]},52,{0.09 / METRES[cant]}")
        assert column(elements, "length", "radius_end", "easting", "northing", "cant_end")[0] == \
            pytest.approx([250, -800, 6498200, 6002400, 90], abs=1e-6)
        assert not summary["warnings"]


def test_a_row_of_units_under_the_header():
    elements, _ = typed("type;length;easting;northing;azimuth\n;km;m;m;gon\n"
                        "straight;0,3;6498200;6002400;100")
    assert column(elements, "length", "azimuth")[0] == pytest.approx([300, 90])


@pytest.mark.parametrize("headings, words", [
    ("length [chains],easting,northing,azimuth", '"chains" of the column "length [chains]" is unk'),
    ("length [gon],easting,northing,azimuth", "does not fit it; it must be in m, km"),
    ("length,easting,northing,azimuth [m]", "it must be in deg, gon or rad"),
    ("length,easting,northing,azimuth [%]", "is unknown"),
    ("length [100 m],easting,northing,azimuth", '"100m" of the column'),
    ("length,easting,northing,azimuth [dms]", "degrees, minutes and seconds"),
    ("length ['],easting,northing,azimuth", "is in ft"),
    ("length,easting [km],northing,azimuth", '"northing" names no unit'),
    ("length [ft],easting,northing,azimuth", '"easting" names no unit')])
def test_a_unit_is_never_dropped(headings, words):
    assert words in refused(f"type,{headings}\nstraight,300,{START}")


def test_a_remark_in_brackets_is_no_unit():
    elements, _ = typed(f"type,length,easting (EPSG:2177),northing (X),azimuth\nstraight,9,{START}")
    assert positions(elements)[0].tolist() == [6498200, 6002400]


@pytest.mark.parametrize("heading, cell, station", [
    ("kilometrage", "12+300", 12300), ("km", "12.3", 12300), ("Kilometraż [km]", "12.3", 12300),
    ("kilometraż", "12300", 12300), ("station [km]", "12.3", 12300), ("chainage", "300", 300),
    ("station [km]", "12+300", 12300), ("station [ft]", "12+34.5", 1234.5 * 0.3048),
    ("station", "km 12.3", 12300), ("km (od)", "12.3", 12300)])
def test_the_start_station(heading, cell, station):
    elements, _ = typed(f"type,{heading},length,easting,northing,azimuth\n"
                        f"straight,{cell},300,{START}")
    assert elements[0]["station"] == pytest.approx(station)


@pytest.mark.parametrize("heading, cell, words", [
    ("kilometrage", "12.3", "in metres or in kilometres"),
    ("station", "12+34.5", "hundreds or thousands")])
def test_a_doubtful_station_is_asked_about(heading, cell, words):
    assert words in refused(f"type,{heading},length,easting,northing,azimuth\n"
                            f"straight,{cell},300,{START}")


def test_a_kilometrage_starts_the_line():
    assert convert(JOBS / "el_kilometrage.csv")[0][0]["kilometrage"] == "12+300.00"


def test_cant_in_metres():
    run("convert", JOBS / "el_cant_m.csv", "out.gpkg")
    assert rows("out.gpkg", "elements")[2]["cant_start"] == pytest.approx(100)


def test_a_cant_signed_like_the_radius_is_adverse():
    assert "inner rail is the higher" in convert(JOBS / "el_cant_signed.csv")[1]["warnings"][0]


def test_the_hand_signs_a_radius():
    assert convert(JOBS / "el_hand.csv")[0][1]["radius_start"] == -800


@pytest.mark.parametrize("lines, words", [
    ("arc,200,-800,,,left", "a negative radius turns right"),
    ("arc,200,800,,,up", "is no hand"),
    ("transition,50,,,800,\narc,200,800,,,right", "line 3: its radius has no sign"),
    ("straight,200,800", "a straight has no radius"),
    ("arc,200,800,900,900", "neither its radius_start nor")])
def test_cells_that_contradict_each_other(lines, words):
    assert words in refused("type,length,radius,radius_start,radius_end,hand,easting,northing,"
                            f"azimuth\nstraight,300,,,,,{START}\n{lines}")


@pytest.mark.parametrize("heading, words", [
    ("cant_strat", '"cant_strat" is not used; if it is meant as cant_start'),
    ("długość", '"długość" is not used; length is read from "length"'),
    ("gauge", "these columns are not used: gauge")])
def test_an_unused_column_is_named(heading, words):
    _, summary = typed(f"type,length,easting,northing,azimuth,{heading}\nstraight,300,{START},40")
    assert len(summary["warnings"]) == 1 and words in summary["warnings"][0]


def test_remarks_and_empty_columns_make_no_noise():
    assert not typed("type,length,easting,northing,azimuth,gauge,Uwagi\n"
                     f"straight,300,{START},,new")[1]["warnings"]


def test_one_cant_on_a_transition_is_not_lost_unsaid():
    _, summary = typed("type,length,radius_end,cant,easting,northing,azimuth\n"
                       f"transition,80,900,60,{START}")
    assert "cant of 1 transition is not used" in summary["warnings"][0]


@pytest.mark.parametrize("line", [
    "straight;1.200;6498200;6002400;52", "straight;1.200;6498200,5;6002400;52",
    "straight;1,200;6498200.5;6002400;52", 'straight,"1,200",6498200,6002400,52'])
def test_a_number_against_the_tables_decimal_sign_is_refused(line):
    delimiter = line[len("straight")]
    header = delimiter.join(["type", "length", "easting", "northing", "azimuth"])
    assert "thousands separator; write 1200" in refused(f"{header}\n{line}")


@pytest.mark.parametrize("line, is_echoed", [
    ("straight;1,200;6498200;6002400;52", True), ("straight;1,200;6498200,500;6002400;52", False),
    ("straight,1.200,6498200,6002400,52", True), ("straight,1.200,6498200.500,6002400,52", False),
    ("straight,1.200,6498200.5,6002400,52", True)])
def test_a_number_is_echoed_unless_others_show_the_sign(line, is_echoed):
    delimiter = line[len("straight")]
    header = delimiter.join(["type", "length", "easting", "northing", "azimuth"])
    elements, summary = typed(f"{header}\n{line}")
    assert elements[0]["length"] == 1.2
    assert any("as 1.2, not as 1200" in note for note in summary["notes"]) == is_echoed


@pytest.mark.parametrize("options, words", [
    (["--side-offsets", "2,5"], "Read --side-offsets 2,5 as 2 values: 2 and 5."),
    (["--step", "1.200"], "Read 1.200 in --step as 1.2 m, not as 1200.")])
def test_a_doubtful_option_is_echoed(options, words):
    assert words in run("stakeout", JOBS / "el_grads.csv", "out.csv", *options)["notes"]


def test_a_doubtful_number_in_a_list_is_refused():
    assert "thousands separator" in refusal("stakeout", JOBS / "el_grads.csv", "out.csv",
                                            "--side-offsets", "1,200;3", status=2)


@pytest.mark.parametrize("name, words", [
    ("curves_misnamed.csv", "if it is meant as length_in"),
    ("curves_twice.csv", "line 3: it is the second for vertex 1")])
def test_a_faulty_table_of_curves_is_refused(name, words):
    assert words in refusal("design-curve", JOBS / "vertices.csv", "out.csv", "--radius", 1000,
                            "--table", JOBS / name)


def test_a_table_of_curves_has_units():
    curves, _ = design("vertex;radius [km];length_in [cm];cant [m]\n2;1,2;9000;0,08\n1;1,7;0;0")
    assert column(curves, "radius", "length_out", "cant") == \
        pytest.approx(np.array([[-1700, 0, 0], [1200, 90, 80]]))


@pytest.mark.parametrize("extension", ["csv", "shp"])
def test_our_own_curves_are_read_without_a_word(extension):
    before, _ = design("radius,length_in,length_out\n1700,130,120\n1200,100,90")
    run("convert", "out.gpkg", f"line.{extension}")
    summary = run("design-curve", JOBS / "vertices.csv", "again.gpkg", "--table",
                  f"line_curves.{extension}")
    assert not summary["warnings"]
    names = "radius", "length_in", "length_out"
    assert column(rows("again.gpkg", "curves"), *names) == pytest.approx(column(before, *names))


def test_a_cant_table_by_kilometrage_follows_the_equations():
    write("line_cant.csv", "km;przechyłka [cm]\n5,1;0\n5,2;4")
    typed(f"type,length,easting,northing,azimuth,equations\nstraight,900,{START},300=5+000")
    assert column(rows("out.gpkg", "cant"), "station", "cant") == \
        pytest.approx(np.array([[400, 0], [500, 40]]))


def test_a_hint_with_one_unit_for_two_stations_is_refused():
    hints = write("hints.csv", "hint;km od;do\nprosta;0,1;0,4")
    assert '"do" names no unit' in refusal("fit", SURVEY, "out.gpkg", "--hints", hints)


def test_a_hint_with_only_its_end_is_refused():
    hints = write("hints.csv", "hint,station_from,station_to\nstraight,,400")
    assert "no station_from" in refusal("fit", SURVEY, "out.gpkg", "--hints", hints)


def test_names_with_spaces():
    run("prepare", JOBS / "names_with_spaces.txt", "out.gpkg")
    points = rows("out.gpkg", "points")
    assert {point["status"] for point in points} == {"used"}
    assert np.diff(column(points, "station")) == pytest.approx(10, abs=0.01)
    assert points[8]["name"] == "tor 1 9"


@pytest.mark.parametrize("origin", [(6498200, 6002400), (100, 2000)])
def test_any_names_leave_the_coordinates_in_place(origin):
    generator = np.random.default_rng(3)
    points = origin + np.arange(260)[:, None] * [8.0, 6.0]
    forms = ["{}"] * 6 + ["tor 1 {}", "P {}", "{} a", "1 {}", ""]
    names = [generator.choice(forms).format(i) for i in range(len(points))]
    codes = generator.choice(["", "os", "os toru 2"], len(points))
    write("list.txt", "\n".join(f"{name} {east:.3f} {north:.3f} 101.250 {code}"
                                for name, (east, north), code in zip(names, points, codes)))
    run("prepare", "list.txt", "out.gpkg", "--crs", "local", "--columns", "name,easting,northing")
    read = rows("out.gpkg", "points")
    assert positions(read) == pytest.approx(points)
    assert [point["name"] or "" for point in read] == names


def test_a_second_crs_in_a_table_is_refused():
    assert "line 3: its CRS, EPSG:2178" in refused(
        f"type,length,easting,northing,azimuth,crs\nstraight,9,{START},EPSG:2177\n"
        "straight,9,7498200,6002400,52,EPSG:2178")


@pytest.mark.parametrize("name, encoding, is_doubted", [("Łódź Żabieniec", "cp1250", False),
                                                        ("Київ", "cp1251", True)])
def test_an_unlikely_code_page_is_doubted(tmp_path, name, encoding, is_doubted):
    text = f"track,type,length,easting,northing,azimuth\n{name},straight,9,{START}"
    (tmp_path / "line.csv").write_bytes(text.encode(encoding))
    elements, summary = convert("line.csv")
    assert any("read as Windows-1250" in warning for warning in summary["warnings"]) == is_doubted
    assert is_doubted or elements[0]["track"] == name
