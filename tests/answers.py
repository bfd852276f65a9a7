"""Every layer of a run, and how it differs from what a view of the scene should make of it."""
from collections import defaultdict
from functools import lru_cache

import numpy as np
from support import registry, rows, run

# Positive to the left.
SIDED = {"slew", "offset", "shift", "curvature", "radius", "radius_start", "radius_end", "mean",
         "largest", "turning_angle", "acceleration", "response"}
UNSIDED = {("variants", "radius"), ("summary", "radius")}
STATIONS = {"station", "station_from", "station_to"}
OTHER_SIDE = {"left": "right", "right": "left"}
# Tied to the grid, to the globe or to the file, and not to the line.
PLACED = {"a", "b", "easting_se", "northing_se", "latitude", "longitude", "true_azimuth",
          "azimuth_grads", "origin_easting", "origin_northing", "rotation"}
FILED = {"row", "source", "row_from", "row_to"}
# Numbers and labels that count along the line, and values of the start of an element or a curve.
COUNTED = {"seq", "name", "curve", "straight", "vertex", "label", "label_pl", "distance", "radii",
           "equations", "place", "station_se", "parameters"}
SWAPPED = [("radius_start", "radius_end"), ("cant_start", "cant_end"), ("km_from", "km_to"),
           ("tangent_in", "tangent_out"), ("length_in", "length_out"),
           ("station_from", "station_to")]
# They count the rows that a line is stored in.
OF_ROWS = {"seq", "label", "label_pl", "name", "elements", "straights", "arcs", "transitions"}


@lru_cache
def algorithms():
    return {algorithm["name"]: algorithm for algorithm in registry()}


def answer(algorithm, inputs, options):
    """The tables by layer; the summary is one too."""
    is_page = not algorithms()[algorithm]["layers"]
    summary = run(algorithm, *inputs, "out.html" if is_page else "out.gpkg", *options)
    figures = {name: abs(value) if isinstance(value, float) else value
               for name, value in summary.items()
               if isinstance(value, (int, float)) and not name.startswith(("end_", "centre_"))
               or name == "verdict"}
    tables = {} if is_page else {layer["name"]: rows("out.gpkg", layer["name"])
                                 for layer in summary["layers"]}
    return {**tables, "summary": [figures]}


def moved(row, view):
    row = dict(row)
    if row.get("easting") is not None:
        point = view.place(complex(row["easting"], row["northing"]))
        row["easting"], row["northing"] = point.real, point.imag
    if row.get("azimuth") is not None:
        row["azimuth"] = 90 - np.degrees(view.aim(np.radians(90 - row["azimuth"])))
    return row


def turned_over(layer, row):
    def is_sided(field):
        return (field in SIDED and (layer, field) not in UNSIDED) or (layer, field) == ("cant",) * 2

    return {field: -value if is_sided(field) and value else
            OTHER_SIDE.get(value, value) if field in ("hand", "side") else value
            for field, value in row.items()}


def backwards(row):
    """Stations are negated, so they are right but for the length of the track."""
    row = dict(row)
    for first, second in SWAPPED:
        if first in row:
            row[first], row[second] = row[second], row[first]
    if row.get("station") is not None:
        row["station"] += row.get("length") or 0
    return {field: -value if field in STATIONS and value else value
            for field, value in row.items()}


def ignored_fields(layer, view):
    fields = {"checksum", *(FILED if view.is_reversed or view.extension else [])}
    if view.is_mirrored or view.is_reversed or view.turn or view.shift:
        fields |= PLACED
    if view.cuts_elements:
        fields |= OF_ROWS
    if view.extension == "ifc":
        fields |= {"equations"}
    if view.is_reversed:
        fields |= COUNTED | {
            "elements": {"easting", "northing", "azimuth", "kilometrage"},
            "curves": {"kilometrage"}, "cant": {"shape"}, "dynamics": {"response"},
            "summary": {"peak"},
            "statistics": {"station", "kilometrage"}, "speeds": {"station", "kilometrage"},
            "checks": {"station", "kilometrage"}}.get(layer, set())
    return fields


def by_track(table):
    tracks = defaultdict(list)
    for row in table:
        tracks[row.get("track") or ""].append(row)
    return tracks


def in_order(layer, table):
    keys = {"checks": lambda row: (row["quantity"], round(row["value"] or 0, 3)),
            "stakeout": lambda row: (round(row["station"], 3), row["offset"]),
            "parcels": lambda row: row["parcel_id"], "corridor": lambda row: row["kind"],
            "variants": lambda row: row["rank"]}
    return sorted(table, key=keys[layer]) if layer in keys else table


def expected_rows(layer, table, view):
    table = [moved(row, view) for row in table]
    table = [turned_over(layer, row) for row in table] if view.side < 0 else table
    return [backwards(row) for row in table[::-1]] if view.is_reversed else table


def field_difference(field, expected, found, view, tolerance):
    if field == "radii":
        expected, found = ([float(radius) for text in texts for radius in (text or "0").split(",")]
                           for texts in (expected, found))
        if len(expected) != len(found):
            return f"{found} for {expected}"
    if any(isinstance(value, str) for value in expected + found):
        wrong = [(first, second) for first, second in zip(expected, found)
                 if (first or "") != (second or "")]
        return f"{wrong[0][1]!r} for {wrong[0][0]!r}" if wrong else None
    expected, found = np.array(expected, dtype=float), np.array(found, dtype=float)
    misses = np.where(np.isnan(expected) & np.isnan(found), 0, found - expected)
    if field == "azimuth":
        misses = (misses + 180) % 360 - 180
    # IFC counts stations from the kilometrage of the start.
    if field in STATIONS and (view.is_reversed or view.extension == "ifc"):
        misses -= np.median(misses)
    allowed = tolerance(field, np.nan_to_num(abs(expected)))
    if (abs(misses) <= allowed).all():
        return None
    worst = np.argmax(np.nan_to_num(abs(misses) / allowed, nan=np.inf))
    return f"off by {misses[worst]:.3g} in row {worst + 1}, where it is {found[worst]:.10g}"


def differences(plain, seen, view, tolerance):
    """In words. `tolerance` gives the allowed miss from a field's name and sizes."""
    if set(plain) != set(seen):
        yield f"the layers are {sorted(seen)} for {sorted(plain)}"
        return
    for layer in plain:
        first, second = by_track(plain[layer]), by_track(seen[layer])
        for track in sorted({*first, *second}):
            expected = in_order(layer, expected_rows(layer, first[track], view))
            found = in_order(layer, second[track])
            if len(expected) != len(found):
                yield f"{layer} {track}: {len(found)} rows for {len(expected)}"
                continue
            for field in sorted(set(expected[0]) - ignored_fields(layer, view)):
                difference = field_difference(field, [row[field] for row in expected],
                                              [row.get(field) for row in found], view, tolerance)
                if difference:
                    yield f"{layer} {track}: {field} is {difference}"
