"""One survey, saved in the forms that people have, gives one alignment."""
import json
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from instruments import transformed
from support import (DATA, column, curve, fit, needs_shared, noisy, positions, refusal, rows, run,
                     straight, trace, write, write_survey)

POINTS = noisy(trace(straight(400) + curve(800, 100, 300) + straight(400))).round(4)


def lines(template, points=POINTS):
    return "".join(template.format(i=i, e=e, n=n, clock=f"10:{i // 60:02}:{i % 60:02}") + "\n"
                   for i, (e, n) in enumerate(points, 1))


def sentence(body):
    return f"${body}*{reduce(lambda a, b: a ^ ord(b), body, 0):02X}\r\n"


def nmea():
    text = ""
    for i, (lon, lat) in enumerate(DEGREES):
        time = f"10{i // 60:02}{i % 60:02}.00"
        text += sentence(f"GNGGA,{time},{int(lat):02}{lat % 1 * 60:012.9f},N,{int(lon):03}"
                         f"{lon % 1 * 60:012.9f},E,4,12,0.8,150.0,M,30.0,M,1.0,0001")
        text += sentence(f"GNGST,{time},0.01,0.01,0.01,0,0.008,0.008,0.02")
    return text


def earth_centred(degrees, height):
    longitude, latitude = np.radians(degrees).T
    eccentricity_squared = 0.00669437999014
    normal = 6378137 / np.sqrt(1 - eccentricity_squared * np.sin(latitude)**2)
    radius = (normal + height) * np.cos(latitude)
    return np.column_stack([radius * np.cos(longitude), radius * np.sin(longitude),
                            (normal * (1 - eccentricity_squared) + height) * np.sin(latitude)])


def drawn(pieces):
    return json.dumps({
        "type":
        "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:2177"}},
        "features": [{
            "type": "Feature", "properties": {}, "geometry":
            {"type": "LineString", "coordinates": piece.tolist()}} for piece in pieces]})


DEGREES = transformed(POINTS, 4326)
POLISH = "Pomiar toru nr 1, Łódź\n\nNr;X [m];Y [m];Wysokość;Kod\n" + lines(
    "P{i};{n};{e};150.2;oś").replace(".", ",")
FORMS = {
    "list.txt":
    lines("{i} {n:.4f} {e:.4f} 150.200 os").encode(),
    "id last.txt": ("# tor 1\n" + lines('{n:.4f}\t{e:.4f}\t"p{i}"')).encode(),
    "bare.txt":
    lines("{n:.4f}  {e:.4f}").replace(".", ",").encode(),
    "windows.csv":
    POLISH.replace("\n", "\r\n").encode("cp1250"),
    "unicode.txt":
    POLISH.replace(";", "\t").encode("utf-16"),
    "gis.csv": ("\ufeffX,Y\n" + lines("{e},{n}")).encode(),
    "degrees.csv": ("lat,lon\n" + lines("{n:.11f},{e:.11f}", DEGREES)).encode(),
    "run.nmea":
    nmea().encode(),
    "run.pos":
    ("% program : RTKPOST\n%  GPST latitude(deg) longitude(deg) height(m) Q ns "
     "sdn(m) sde(m) sdu(m)\n"
     + lines("2026/05/04 {clock}.000 {n:.11f} {e:.11f} 180.0 1 12 0.008 0.008 0.02 0 0 0 1.0 9.9",
             DEGREES)).encode(),
    "ecef.pos":
    ("%  GPST x-ecef(m) y-ecef(m) z-ecef(m) Q ns sdx(m) sdy(m) sdz(m)\n" + "".join(
        f"2400 {1000 + i}.000 {x:.5f} {y:.5f} {z:.5f} 1 12 0.008 0.008 0.008\n"
        for i, (x, y, z) in enumerate(earth_centred(DEGREES, 180.0)))).encode(),
    "run.gpx":
    ('<?xml version="1.0"?><gpx version="1.1" creator="t" '
     'xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>'
     + lines('<trkpt lat="{n:.11f}" lon="{e:.11f}"><time>2026-05-04T{clock}Z</time></trkpt>',
             DEGREES) + "</trkseg></trk></gpx>").encode(),
    "line.geojson":
    drawn([POINTS]).encode(),
    "pieces.geojson":
    drawn([POINTS[181:], POINTS[:100], POINTS[100:181][::-1]]).encode(),
    "shuffled.txt":
    "\n".join(np.random.default_rng(1).permutation(lines("{i} {n} {e}").splitlines())).encode(),
    "shuffled bare.txt":
    lines("{n} {e}",
          np.random.default_rng(1).permutation(POINTS)).encode(),
    "blocks.txt":
    lines("{n} {e}", np.vstack([POINTS[150:], POINTS[:60][::-1], POINTS[60:150]])).encode(), }


def assert_same_line(*arguments):
    fields = "length", "easting", "northing"
    assert column(fit(*arguments),
                  *fields) == pytest.approx(column(fit(write_survey(POINTS, "clean.csv")), *fields),
                                            abs=0.001)


@pytest.mark.parametrize("name", FORMS)
def test_a_saved_form(name):
    Path(name).write_bytes(FORMS[name])
    assert_same_line(name)


@pytest.mark.parametrize("extension", ["xlsx", "ods", "dxf"])
def test_a_form_that_gdal_saves(extension):
    source = (write("in.geojson", drawn([POINTS[:100], POINTS[100:]])) if extension == "dxf"
              else write("in.csv", "Nr,X,Y\n" + lines("{i},{n},{e}")))
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.VectorTranslate(f"survey.{extension}",
                         gdal.OpenEx(source, gdal.OF_VECTOR, open_options=["AUTODETECT_TYPE=YES"]))
    gdal.PopErrorHandler()
    assert_same_line(f"survey.{extension}")


@pytest.mark.parametrize("code", [2180, 2173, 2178, 3857])
def test_another_crs(code):
    survey = write_survey(transformed(POINTS, code))
    assert_same_line(survey, "--crs", code, *(["--output-crs", 2177] if code == 2178 else []))


def test_columns_and_where_settle_the_rest():
    write("mixed.txt", lines("7 {n} 3 {e} axis\n7 {n} 3 6500000 mast"))
    assert_same_line("mixed.txt", "--columns", "-,northing,-,easting,code", "--where",
                     "field_5 = 'axis'")


def test_names_heights_and_codes_are_carried_through():
    Path("in.csv").write_bytes(FORMS["windows.csv"])
    run("prepare", "in.csv", "out.gpkg")
    first = rows("out.gpkg")[0]
    assert (first["name"], first["height"], first["code"], first["row"]) == ("P1", 150.2, "oś", 4)


def test_an_ambiguous_order_is_refused_with_its_cure():
    write("zone5.txt", lines("{i} {n} {e}", POINTS - [920000, 440000]))
    assert "--columns" in refusal("fit", "zone5.txt", "out.gpkg")


def test_a_bad_value_names_its_file_and_line():
    write("bad.csv", "easting,northing\n" + lines("{e},{n}", POINTS[:50]) + "65001x0.2,6000100.5\n")
    assert "bad.csv: line 52" in refusal("fit", "bad.csv", "out.gpkg")


def test_points_outside_their_crs_get_a_warning():
    summary = run("prepare", write_survey(POINTS - [5.6e6, 1e6]), "out.gpkg", "--crs", 2180)
    assert "outside the area" in summary["warnings"][0]


def test_our_own_axis_fits_back():
    elements = fit(write_survey(POINTS))
    Path("fit.gpkg").rename("first.gpkg")
    assert column(fit("first.gpkg|layername=axis"),
                  "length") == pytest.approx(column(elements, "length"), abs=1)


@needs_shared
@pytest.mark.parametrize("name, zone", [("punkty.txt", 5), ("osnowa.txt", 8)])
def test_real_lists_land_in_their_zones(name, zone):
    assert run("prepare", DATA / "poland" / name, "out.gpkg")["crs"] == f"EPSG:{2171 + zone}"
    east, north = positions(rows("out.gpkg")).T
    assert (east // 1e6
            == zone).all() and (abs(east % 1e6 - 5e5) < 1.3e5).all() and (north > 5.43e6).all()
