"""LandXML and IFC as other programs write them, from geometry that is computed apart from ours."""
from collections import namedtuple
from pathlib import Path

import numpy as np
from layouts import said
from support import ROOT, rows, run, write

CASES = ROOT / "tests/cases"
START = 6500000 + 5800000j
LAYOUT = [(200, 0, 0), (80, 0, 600), (240, 600, 600), (80, 600, 0), (200, 0, 0)]

Segment = namedtuple("Segment", "start heading end end_heading length radii")
NODES, WEIGHTS = np.polynomial.legendre.leggauss(40)


def viennese_heading(along, length, first, last, lean):
    """From the definition. The lean is h times the change of the bank angle, with its sign."""
    t = along / length
    return (first * along + (last - first) * length * t**5 * (7 - 14 * t + 10 * t**2 - 2.5 * t**3)
            - 140 * lean / length * t**3 * (1 - t)**3)


def segments(layout=LAYOUT, start=START, heading=np.radians(30), lean=None):
    """Points are complex. Transitions are clothoids, or Viennese bends if there is a lean."""
    found = []
    for length, *radii in layout:
        first, last = (1 / radius if radius else 0 for radius in radii)
        along = length * (NODES + 1) / 2
        turned = (first * along + (last - first) * along**2 / (2 * length) if lean is None else
                  viennese_heading(along, length, first, last, lean * np.sign(last - first)))
        end = start + length / 2 * np.sum(WEIGHTS * np.exp(1j * (heading + turned)))
        end_heading = heading + (first + last) * length / 2
        found.append(Segment(start, heading, end, end_heading, length, radii))
        start, heading = end, end_heading
    return found


def random_layout(seed, curves):
    """Nothing in it is round, and some curves are compound or have no transitions."""
    random = np.random.default_rng(seed)
    layout = [(random.uniform(20, 900), 0, 0)]
    for _ in range(curves):
        radii = random.choice([-1, 1]) * 10**random.uniform(2.2, 3.6, random.integers(1, 3))
        has_ramps = random.random() < 0.8
        for before, radius in zip([0, *radii], [*radii, 0]):
            layout += [(random.uniform(20, 120), before, radius)] * has_ramps
            layout += [(10**random.uniform(0.5, 2.6 if radius else 3.2), radius, radius)]
    return layout


def landxml_element(segment, decimals=9, sizes=9, spiral="clothoid"):
    def point(name, at):
        return f"<{name}>{at.imag:.{decimals}f} {at.real:.{decimals}f}</{name}>"

    def size(value):
        return f"{abs(value):.{sizes}f}" if value else "INF"

    first, last = segment.radii
    ends = point("Start", segment.start) + point("End", segment.end)
    length = f'length="{size(segment.length)}"'
    if not first and not last:
        return f"<Line {length}>{ends}</Line>"
    way, out = np.exp(1j * segment.heading), np.exp(1j * segment.end_heading)
    hand = f'rot="{"ccw" if first + last > 0 else "cw"}"'
    if first == last:
        centre = point("Center", segment.start + 1j * first * way)
        return f'<Curve {hand} radius="{size(first)}" {length}>{ends}{centre}</Curve>'
    reach = ((segment.end - segment.start) / out).imag / (way / out).imag
    return (f'<Spiral {hand} spiType="{spiral}" {length} radiusStart="{size(first)}" '
            f'radiusEnd="{size(last)}">{ends}{point("PI", segment.start + reach * way)}</Spiral>')


def landxml_alignment(parts=None, name="A", more="", **style):
    parts = parts or segments()
    elements = "\n".join(landxml_element(part, **style) for part in parts)
    return (f'<Alignment name="{name}" staStart="0" length="{sum(p.length for p in parts):.3f}">'
            f"<CoordGeom>\n{elements}\n</CoordGeom>{more}</Alignment>")


def landxml(*alignments, head='<CoordinateSystem epsgCode="2177"/>'):
    return write("in.xml", f'<LandXML><Units><Metric linearUnit="meter"/></Units>{head}'
                           f'<Alignments>{"".join(alignments)}</Alignments></LandXML>')


def ifc(*statements):
    """Adds the project #1 in metres, its context #7, the CRS #8 and the placement #10."""
    return write("in.ifc", ";\n".join([
        "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4X3_ADD2'));ENDSEC;DATA",
        "#1=IFCPROJECT('p',$,'P',$,$,$,$,(#7),#2);#2=IFCUNITASSIGNMENT((#3,#4))",
        "#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#4=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)",
        "#5=IFCCARTESIANPOINT((0.,0.,0.));#6=IFCAXIS2PLACEMENT3D(#5,$,$)",
        "#7=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#6,$)",
        "#8=IFCPROJECTEDCRS('EPSG:2177',$,$,$,$,$,#3);#10=IFCLOCALPLACEMENT($,#6)",
        *statements, "ENDSEC;END-ISO-10303-21;\n"]))


def references(numbers):
    return "(" + ",".join(f"#{number}" for number in numbers) + ")"


def ifc_alignment(parts=None, name="A", number=100, decimals=9, sizes=9, angles=12,
                  spiral="CLOTHOID", height="$"):
    """The alignment has the number, and its layout the next."""
    parts = parts or segments()
    lines = [f"#{number}=IFCALIGNMENT('a',$,'{name}',$,$,#10,$,$)",
             f"#{number + 1}=IFCALIGNMENTHORIZONTAL('h',$,$,$,$,$,$)",
             f"#{number + 2}=IFCRELNESTS('n',$,$,$,#{number},(#{number + 1}))"]
    numbers = range(number + 4, number + 4 + 3 * len(parts), 3)
    for own, part in zip(numbers, parts):
        first, last = part.radii
        kind = spiral if first != last else "CIRCULARARC" if first else "LINE"
        lines += [f"#{own}=IFCALIGNMENTSEGMENT('s',$,$,$,$,$,$,#{own + 1})",
                  f"#{own + 1}=IFCALIGNMENTHORIZONTALSEGMENT($,$,#{own + 2},"
                  f"{part.heading:.{angles}f},{first:.{sizes}f},{last:.{sizes}f},"
                  f"{part.length:.{sizes}f},{height},.{kind}.)",
                  f"#{own + 2}=IFCCARTESIANPOINT(({part.start.real:.{decimals}f},"
                  f"{part.start.imag:.{decimals}f}))"]
    lines += [f"#{number + 3}=IFCRELNESTS('n',$,$,$,#{number + 1},{references(numbers)})"]
    return ";\n".join(lines)


def ifc_cant(owner, ramps, number=300, kind="LINEARTRANSITION"):
    """Ramps are (distance, length, start cant, end cant) of the right rail, in metres."""
    numbers = range(number + 3, number + 3 + 2 * len(ramps), 2)
    return ";\n".join([
        f"#{number}=IFCALIGNMENTCANT('c',$,$,$,$,$,$,1.5)",
        f"#{number + 1}=IFCRELNESTS('n',$,$,$,#{owner},(#{number}))",
        f"#{number + 2}=IFCRELNESTS('n',$,$,$,#{number},{references(numbers)})",
        *(f"#{own}=IFCALIGNMENTSEGMENT('s',$,$,$,$,$,$,#{own + 1});"
          f"#{own + 1}=IFCALIGNMENTCANTSEGMENT($,$,{at},{length},0.,0.,{first},{last},.{kind}.)"
          for own, (at, length, first, last) in zip(numbers, ramps))])


def edited(path, *changes):
    """Pairs of a text that must be there, and what replaces its first occurrence."""
    text = Path(path).read_text(encoding="utf-8")
    for old, new in zip(changes[::2], changes[1::2]):
        assert old in text, old
        text = text.replace(old, new, 1)
    return write(f"edited{Path(path).suffix}", text)


Reading = namedtuple("Reading", "elements starts warnings said")


def read(path, *options):
    summary = run("convert", path, "read.gpkg", "--layers", "elements,cant", *options)
    elements = rows("read.gpkg", "elements")
    starts = np.array([row["easting"] + 1j * row["northing"] for row in elements])
    return Reading(elements, starts, summary["warnings"], said(summary))


def starts_of(parts):
    return np.array([part.start for part in parts])
