"""Seeded lines with their surveys, directions and parcels, and views that change no answer."""
import hashlib
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from osgeo import gdal
from support import ORIGIN, RAMPS, run, write, write_features

FOOT = 0.3048
CRS = "EPSG:2177"
FIRST_KILOMETRE = 12300.0
STORE = tempfile.TemporaryDirectory()
NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)
FRACTIONS, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2


@dataclass(frozen=True)
class Part:
    """An element. Curvature and roll, the right rail over the left, are those of its two ends."""
    length: float
    curvature: tuple
    roll: tuple
    shape: str = "clothoid"

    def turn(self, distance):
        start, end = self.curvature
        progress = RAMPS[self.shape](np.multiply.outer(distance, FRACTIONS) / self.length) @ WEIGHTS
        return distance * (start + (end - start) * progress)

    def chord(self, distance):
        return distance * (np.exp(1j * self.turn(distance * FRACTIONS)) @ WEIGHTS)

    def halves(self, share):
        if self.shape != "clothoid":
            return [self]
        curvature, roll = ((start, start + share * (end - start), end)
                           for start, end in (self.curvature, self.roll))
        return [Part(self.length * share, curvature[:2], roll[:2]),
                Part(self.length * (1 - share), curvature[1:], roll[1:])]


@dataclass(frozen=True)
class Line:
    """Points are complex, easting + i northing, and headings run anticlockwise from east."""
    name: str
    start: complex
    heading: float
    parts: tuple
    jump: tuple  # the station of an equation, and by how much the kilometrage leaps there

    @property
    def joints(self):
        return np.cumsum([0, *(part.length for part in self.parts)])

    @property
    def length(self):
        return float(self.joints[-1])

    def poses(self, stations):
        starts = [(self.start, self.heading)]
        for part in self.parts:
            starts.append(advance(*starts[-1], part, part.length))
        indices = np.clip(np.searchsorted(self.joints, stations) - 1, 0, len(self.parts) - 1)
        points, headings = zip(*(advance(*starts[index], self.parts[index], distance) for
                                 index, distance in zip(indices, stations - self.joints[indices])))
        return np.array(points), np.array(headings)


def advance(point, heading, part, distance):
    return point + np.exp(1j * heading) * part.chord(distance), heading + part.turn(distance)


def chain(rng, curvatures, shapes):
    """Straights and arcs, with a transition from each to the next."""
    parts = []
    for index, curvature in enumerate(curvatures):
        roll = 5.0 * round(curvature * 12000)
        if index:
            before = parts[-1]
            length, shape = rng.uniform(60, 100), str(rng.choice(shapes))
            if before.curvature[1] * curvature < 0:  # LandXML holds no other shape there exactly
                length, shape = 2 * length, "clothoid"
            parts.append(Part(length, (before.curvature[1], curvature), (before.roll[1], roll),
                              shape))
        parts.append(Part(rng.uniform(130, 260), (curvature, curvature), (roll, roll)))
    return tuple(parts)


def curvatures_of(kind, rng):
    hand = rng.choice([-1, 1])
    tight, middle, flat = (hand / rng.uniform(*radii)
                           for radii in [(500, 650), (800, 1000), (1400, 2000)])
    return {"curve": [0, middle, 0],
            "curves": [0, tight, 0, -flat, 0],
            "compound": [0, *rng.permutation([tight, flat]), 0],
            "reverse": [0, tight, -middle, 0],
            "winding": [0, tight, flat, 0, -middle, tight, 0],
            "cut": [middle, 0, -tight, -flat, middle]}[kind]


@dataclass(frozen=True)
class Scene:
    seed: int
    lines: tuple
    has_cant: bool


def make_scene(seed, kinds, shapes=("clothoid",), has_cant=True):
    """A track for each kind. They lie too far apart to meet."""
    rng = np.random.default_rng(seed)
    lines = [Line("AB"[index], complex(*ORIGIN) + 5000 * index, rng.uniform(-np.pi, np.pi),
                  chain(rng, curvatures_of(kind, rng), shapes),
                  (rng.uniform(100, 600), rng.uniform(30, 90))) for index, kind in enumerate(kinds)]
    return Scene(seed, tuple(lines), has_cant)


@dataclass(frozen=True)
class View:
    """Another way to write a scene down."""
    is_mirrored: bool = False
    is_reversed: bool = False
    turn: float = 0.0
    shift: complex = 0j
    is_split: bool = False
    in_other_units: bool = False
    extension: str = ""

    @property
    def side(self):
        """What becomes of a value that is positive to the left."""
        return -1 if self.is_mirrored != self.is_reversed else 1

    @property
    def cuts_elements(self):
        """LandXML has no transition through an inflection."""
        return self.is_split or self.extension == "xml"

    def place(self, points):
        local = points - complex(*ORIGIN)
        local = np.conj(local) if self.is_mirrored else local
        return complex(*ORIGIN) + self.shift + local * np.exp(1j * self.turn)

    def aim(self, heading):
        return (-heading if self.is_mirrored else heading) + self.turn + np.pi * self.is_reversed

    def ordered(self, items):
        return items[::-1] if self.is_reversed else items

    def line(self, line):
        (start,), (heading,) = line.poses(np.array([line.length * self.is_reversed]))
        parts = [replace(part, curvature=tuple(self.side * np.array(self.ordered(part.curvature))),
                         roll=tuple(self.side * np.array(self.ordered(part.roll))))
                 for part in self.ordered(line.parts)]
        if self.is_split:
            parts = [half for index, part in enumerate(parts)
                     for half in part.halves([0.37, 0.06, 0.81][index % 3])]
        return replace(line, start=self.place(start), heading=self.aim(heading), parts=tuple(parts))

    def equations(self, line):
        """Each place keeps its kilometrage, which therefore counts down on a reversed line."""
        station, leap = line.jump
        if not self.is_reversed:
            return f"0={FIRST_KILOMETRE};{station!r}={FIRST_KILOMETRE + station + leap!r}"
        return (f"0={FIRST_KILOMETRE + line.length + leap!r} decreasing;"
                f"{line.length - station!r}={FIRST_KILOMETRE + station!r} decreasing")


def write_table(path, heading, table):
    return write(path, "\n".join(",".join(map(str, row)) for row in [heading, *table]) + "\n")


def element_rows(scene, view, line):
    seen = view.line(line)
    length, radius, cant, angle = (FOOT, 1000, 1000, 0.9) if view.in_other_units else (1, 1, 1, 1)
    for index, part in enumerate(seen.parts):
        start, end = part.curvature
        kind = "transition" if start != end else "arc" if start else "straight"
        cants = [roll * np.sign(curvature or start + end) / cant + 0.0 if scene.has_cant else ""
                 for roll, curvature in zip(part.roll, part.curvature)]
        placing = [seen.start.real, seen.start.imag, (90 - np.degrees(seen.heading)) % 360 / angle,
                   view.equations(line), CRS]
        yield [line.name, kind, part.shape if start != end else "", part.length / length,
               *(1 / curvature / radius if curvature else "" for curvature in part.curvature),
               *cants, *(placing if index == 0 else [""] * len(placing))]


def converted(path, extension):
    """Several algorithms read the same line, which is converted once."""
    target = Path(STORE.name, f"{hashlib.sha256(Path(path).read_bytes()).hexdigest()}.{extension}")
    if not target.exists():
        run("convert", path, target)
    return target


def write_alignment(scene, view, name="line"):
    units = [" [ft]", " [km]", " [m]", " [grad]"] if view.in_other_units else [""] * 4
    heading = ("track,type,shape,length{0},radius_start{1},radius_end{1},cant_start{2},cant_end{2},"
               "easting{2},northing{2},azimuth{3},equations,crs").format(*units).split(",")
    path = write_table(f"{name}.csv", heading,
                       [row for line in scene.lines for row in element_rows(scene, view, line)])
    return converted(path, view.extension) if view.extension else path


def translated(path, view):
    """Through GDAL alone, which knows nothing of what the columns mean."""
    if not view.extension:
        return path
    target = f"{path.split('.')[0]}-stored.{view.extension}"
    gdal.VectorTranslate(target, gdal.OpenEx(path, open_options=[
        "X_POSSIBLE_NAMES=easting", "Y_POSSIBLE_NAMES=northing", "AUTODETECT_TYPE=YES"
    ] if path.endswith(".csv") else []), dstSRS=CRS, reproject=False,
        format="GML" if view.extension == "gml" else None)
    return target


def survey_rows(scene, view, line, spacing):
    rng = np.random.default_rng(scene.seed)
    stations = np.arange(rng.uniform(1, 3), line.length - 1, spacing)
    points, headings = line.poses(stations)
    errors = rng.normal(0, 0.003, len(stations))
    errors[rng.integers(10, len(stations) - 10)] += 0.8
    points = view.place(points + 1j * np.exp(1j * headings) * errors)
    rolls = np.interp(stations, line.joints, [line.parts[0].roll[0],
                                              *(part.roll[1] for part in line.parts)])
    unit = 1000 if view.in_other_units else 1
    return view.ordered([[line.name, point.real / unit, point.imag / unit, abs(roll) / unit]
                         for point, roll in zip(points, rolls)])


def write_points(scene, view, spacing=8.0):
    """A survey with an error of 3 mm and one spike on each track."""
    heading = "track,easting{0},northing{0},cant{1}".format(
        *([" [km]", " [m]"] if view.in_other_units else ["", ""])).split(",")
    table = [row for line in scene.lines for row in survey_rows(scene, view, line, spacing)]
    return translated(write_table("survey.csv", heading, table), view)


def pairs(points):
    return np.column_stack([points.real, points.imag])


def write_directions(scene, view):
    """A line along each straight."""
    line, = scene.lines
    shares = np.array([0, 0.37, 1] if view.is_split else [0, 1])
    straights = [view.ordered(view.place(line.poses(station + part.length * shares)[0]))
                 for station, part in zip(line.joints, line.parts) if not any(part.curvature)]
    return translated(write_features("directions.geojson", "LineString",
                                     [pairs(points) for points in view.ordered(straights)]), view)


def write_parcels(scene, view):
    """Squares, each turned its own way, that lie across the tracks or beside them."""
    rng = np.random.default_rng(scene.seed)
    square = 25 * np.array([1, 1j, -1, -1j, 1])
    rings = [view.place(centre + np.exp(1j * rng.uniform(0, 7)) * (rng.uniform(0, 25) + square))
             for line in scene.lines for centre in line.poses(np.linspace(0, line.length, 9))[0]]
    return write_features("parcels.geojson", "Polygon", [[pairs(ring)] for ring in rings],
                          [{"idDzialki": f"P{index:02}"} for index in range(len(rings))])
