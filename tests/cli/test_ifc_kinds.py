"""The releases of IFC, its ways to place a model, and buildingSMART's rules for what we write."""
import re
from pathlib import Path

import numpy as np
import pytest
from exchange_files import (START, edited, ifc, ifc_alignment, ifc_cant, read, references, segments,
                            starts_of)
from layouts import every_shape, write_canted
from support import column, refusal, rows, run

LOCAL = segments(start=200 + 400j)
TURN = np.exp(0.5j)
AXIS = f"{TURN.real},{TURN.imag}"
SHIFT = "6500000.,5800000.,0."
ARC_CANT = [(280, 240, 0.11, 0.11)]
OFFSET_AXES = (f"#20=IFCAXIS2PLACEMENT3D(#21,$,#22);#21=IFCCARTESIANPOINT((100.,50.,0.));"
               f"#22=IFCDIRECTION(({AXIS},0.))")


def properties(number, name, **values):
    return ";".join([
        f"#{number}=IFCPROPERTYSET('p',$,'{name}',$,"
        f"{references(range(number + 1, number + 1 + len(values)))})",
        *(f"#{number + 1 + index}=IFCPROPERTYSINGLEVALUE('{key}',$,{value},$)"
          for index, (key, value) in enumerate(values.items()))])


def referent(number, distance, bond="IFCRELNESTS", **values):
    lengths = {key: f"IFCLENGTHMEASURE({value})" for key, value in values.items()}
    return ";".join([
        f"#{number}=IFCREFERENT('r',$,'mark',$,$,#{number + 1},$,.STATION.)",
        f"#{number + 1}=IFCLINEARPLACEMENT($,#{number + 2},$)",
        f"#{number + 2}=IFCAXIS2PLACEMENTLINEAR(#{number + 3},$,$)",
        f"#{number + 3}=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE({distance}),$,$,$,$)",
        f"#{number + 4}={bond}('n',$,$,$,#100,(#{number}))",
        f"#{number + 5}=IFCRELDEFINESBYPROPERTIES('d',$,$,$,(#{number}),#{number + 6})",
        properties(number + 6, "Pset_Stationing", **lengths)])


@pytest.mark.parametrize("operation, factor", [
    (f"#9=IFCMAPCONVERSION(#7,#8,{SHIFT},{AXIS},0.9996)", 0.9996 * TURN),
    (f"#9=IFCMAPCONVERSION(#7,#8,{SHIFT},$,$,0.9996,0.9996,1.)", 0.9996),
    (f"#9=IFCMAPCONVERSIONSCALED(#7,#8,{SHIFT},{AXIS},1.,0.9996,0.9996,1.)", 0.9996 * TURN),
    ("#9=IFCRIGIDOPERATION(#7,#8,IFCLENGTHMEASURE(6500000.),IFCLENGTHMEASURE(5800000.),$)", 1),
    ("#9=IFCMAPCONVERSION(#7,#20,6500.,5800.,0.,$,$,0.001);#21=IFCSIUNIT(*,.LENGTHUNIT.,.KILO.,"
     ".METRE.);#20=IFCPROJECTEDCRS('EPSG:2177',$,$,$,$,$,#21)", 1),
    (properties(20, "ePSet_MapConversion", Eastings="IFCLENGTHMEASURE(6500000.)",
                Northings="IFCLENGTHMEASURE(5800000.)", XAxisAbscissa=f"IFCREAL({TURN.real})",
                XAxisOrdinate=f"IFCREAL({TURN.imag})"), TURN)])
def test_each_operation_places_the_line(operation, factor):
    found = read(ifc(operation, ifc_alignment(LOCAL)))
    assert found.starts == pytest.approx(START + factor * starts_of(LOCAL), abs=1e-6)
    assert found.elements[2]["radius_end"] == pytest.approx(600 * abs(factor))
    assert not found.warnings


def test_a_property_set_names_the_crs():
    path = ifc(properties(20, "EPset_ProjectedCRS", Name="IFCLABEL('EPSG:2176')"),
               ifc_alignment(segments(start=START - 1e6)))
    path = edited(path, "#8=IFCPROJECTEDCRS", "#8=IFCLABEL")
    assert "Took the coordinates" not in read(path).said
    assert run("convert", path, "out.gpkg")["crs"] == "EPSG:2176"


def test_the_world_system_with_and_without_an_operation():
    alone = edited(ifc(OFFSET_AXES, ifc_alignment(LOCAL)), "1.E-05,#6", "1.E-05,#20")
    assert read(alone).starts == pytest.approx(100 + 50j + TURN * starts_of(LOCAL), abs=1e-6)
    mapped = edited(alone, "#10=", f"#9=IFCMAPCONVERSION(#7,#8,{SHIFT},$,$,$);#10=")
    assert read(mapped).starts == pytest.approx(START + (starts_of(LOCAL) - 100 - 50j) / TURN,
                                                abs=1e-6)


def test_placements_nest_and_a_layout_may_have_its_own():
    path = ifc(f"#9=IFCMAPCONVERSION(#7,#8,{SHIFT},$,$,$)", OFFSET_AXES,
               "#23=IFCLOCALPLACEMENT(#24,#20);#24=IFCLOCALPLACEMENT($,#20)", ifc_alignment(LOCAL))
    twice = START + (100 + 50j) * (1 + TURN) + TURN**2 * starts_of(LOCAL)
    assert read(edited(path, "$,$,#10,$,$", "$,$,#23,$,$")).starts == pytest.approx(twice, abs=1e-6)
    both = edited(path, "('h',$,$,$,$,$", "('h',$,$,$,$,#23")
    assert "another placement" in read(both).warnings[0]
    assert read(edited(both, "$,$,#10,$,$", "$,$,$,$,$")).starts == pytest.approx(twice, abs=1e-6)


@pytest.mark.parametrize("changes, message", [
    (["#10=", "#9=IFCMAPCONVERSION(#7,#8,0.,0.,0.,$,$,$);"
      "#20=IFCMAPCONVERSION(#6,#8,5.,0.,0.,$,$,$);#10="], "#9 is used and #20 is not"),
    (["#10=", "#9=IFCRIGIDOPERATION(#7,#20,IFCPLANEANGLEMEASURE(0.3),IFCPLANEANGLEMEASURE(0.9),$);"
      "#20=IFCGEOGRAPHICCRS('EPSG:4326',$,$,$,$,$);#10="], "latitude and longitude"),
    (["1.E-05,#6,$)", "1.E-05,#6,#20);#20=IFCDIRECTION((1.,1.))"], "TrueNorth, 45 degrees"),
    (["#8=IFCPROJECTEDCRS", "#20=IFCSITE('s',$,$,$,$,$,$,$,$,(52,0,0),(18,0,0));#8=IFCLABEL"],
     "site's latitude"),
    (["(#3,#4)", "(#4)"], "no unit of length"),
    (["600.000000000,600.000000000", "600.,650."], "two radii"),
    (["#10=", "#20=IFCREFERENT('r',$,'km 12',$,$,$,$,.KILOPOINT.);"
      "#21=IFCRELNESTS('n',$,$,$,#100,(#20));#10="], 'not used, such as "km 12"'),
    (["#10=", ifc_cant(100, [(280, "$", 0.1, 0.1)]) + ";#10="], "cant is left out")])
def test_what_is_not_used_is_told(changes, message):
    found = read(edited(ifc(ifc_alignment()), *changes))
    assert found.starts == pytest.approx(starts_of(segments()), abs=1e-6) and message in found.said


@pytest.mark.parametrize("changes, message", [
    (["(#5,$,$)", "(#5,$,$);#20=IFCAXIS2PLACEMENT3D(#5,#21,$);#21=IFCDIRECTION((0.,0.,-1.))",
      "($,#6)", "($,#20)"], "not a plain shift"),
    (["$,$,#10,$,$", "$,$,#99,$,$"], "placement is not there")])
def test_a_line_that_cannot_be_placed_is_refused(changes, message):
    assert message in refusal("convert", edited(ifc(ifc_alignment()), *changes), "out.gpkg")


def test_a_bad_alignment_costs_only_itself():
    found = read(ifc(ifc_alignment(name="B", spiral="RADIOID"), ifc_alignment(number=200)))
    assert [row["track"] for row in found.elements] == ["A"] * 5
    assert 'left out alignment "B": segment 2' in found.warnings[0]


@pytest.mark.parametrize("hand", [1, -1])
def test_the_segments_of_ifc_4_1(hand):
    parts = segments([(80, 0, hand * 600), (240, hand * 600, hand * 600),
                      (90, hand * 600, -hand * 900), (50, -hand * 900, 0), (200, 0, 0)])
    lines = []
    for index, part in enumerate(parts):
        radii = [abs(radius) or "$" for radius in part.radii]
        hands = [".F." if radius < 0 else ".T." for radius in part.radii]
        own = f"#{30 + index},{part.heading},{part.length}"
        curve = (f"IFCTRANSITIONCURVESEGMENT2D({own},{radii[0]},{radii[1]},{hands[0]},{hands[1]},"
                 ".CLOTHOIDCURVE.)" if part.radii[0] != part.radii[1] else
                 f"IFCCIRCULARARCSEGMENT2D({own},{radii[0]},{hands[0]})" if part.radii[0] else
                 f"IFCLINESEGMENT2D({own})")
        lines += [f"#{30 + index}=IFCCARTESIANPOINT(({part.start.real},{part.start.imag}))",
                  f"#{40 + index}={curve}",
                  f"#{50 + index}=IFCALIGNMENT2DHORIZONTALSEGMENT($,$,$,#{40 + index})"]
    found = read(ifc(*lines, f"#20=IFCALIGNMENT2DHORIZONTAL(1200.,{references(range(50, 55))})",
                     "#21=IFCALIGNMENTCURVE(#20,#23,$);#23=IFCALIGNMENT2DVERTICAL(())",
                     "#22=IFCALIGNMENT('a',$,'A',$,$,$,$,#21,$)"))
    assert found.starts == pytest.approx(starts_of(parts), abs=1e-6) and not found.warnings
    assert found.elements[1]["kilometrage"] == "1+280.00" and "profile is not read" in found.said


@pytest.mark.parametrize("changes", [
    ["#103=IFCRELNESTS", "#103=IFCRELAGGREGATES", "#301=IFCRELNESTS", "#301=IFCRELAGGREGATES"],
    ["#10=", "#20=IFCRELAGGREGATES('g',$,$,$,#101,(#116,#113,#110,#107,#104));#10="],
    ["#103=IFCRELNESTS", "#103=IFCLABEL", "('h',$,$,$,$,$,$",
     "('h',$,$,$,$,$,$,0.,(#104,#107,#110,#113,#116)"]])
def test_layouts_are_found_however_they_are_bound(changes):
    found = read(edited(ifc(ifc_alignment(), ifc_cant(100, ARC_CANT)), *changes))
    assert found.starts == pytest.approx(starts_of(segments()), abs=1e-6) and not found.warnings
    assert found.elements[2]["cant_start"] == pytest.approx(110)


def test_each_further_child_with_cant_is_a_track():
    path = ifc(ifc_alignment(), "#20=IFCALIGNMENT('a',$,'slow',$,$,$,$,$)",
               "#21=IFCALIGNMENT('a',$,'fast',$,$,$,$,$)",
               "#22=IFCRELAGGREGATES('g',$,$,$,#100,(#20,#21))", ifc_cant(20, ARC_CANT),
               ifc_cant(21, [(280, 240, 0.15, 0.15)], 400), referent(500, 0, Station=7000))
    found = read(path)
    assert [(row["track"], round(row["cant_start"]), row["kilometrage"])
            for row in found.elements[2::5]] == [("A", 110, "7+280.00"), ("fast", 150, "7+280.00")]
    assert not found.warnings
    assert read(path, "--track", "slow").elements[2]["cant_start"] == pytest.approx(110)


@pytest.mark.parametrize("referents, marks", [
    ([referent(500, 0, "IFCRELPOSITIONS", Station=7000)], ["7+000.00", "7+600.00"]),
    ([referent(500, 100, Station=7000), referent(520, 400, Station=6700)],
     ["7+100.00", "6+500.00"]),
    ([referent(500, 0, Station=7000.12), referent(520, 333.333, Station=7333.46)],
     ["7+000.12", "7+600.12"]),
    (["#20=IFCRELDEFINESBYPROPERTIES('d',$,$,$,(#100),#21)",
      properties(21, "Pset_Stationing", Station="IFCLENGTHMEASURE(7000.)")],
     ["7+000.00", "7+600.00"])])
def test_referents(referents, marks):
    found = read(ifc(ifc_alignment(), *referents))
    assert [row["kilometrage"] for row in found.elements[::4]] == marks and not found.warnings


@pytest.mark.parametrize("written, name", [
    (r"\PB\\S\#\PA\\S\#", "Ł£"), (r"\PE\\S\:", "К"), (r"\X\E9\S\''", "é§"),
    (r"\X2\017B00F3\X0\\X4\0001F686\X0\\\n", "Żó🚆\\n")])
def test_string_escapes(written, name):
    assert read(ifc(ifc_alignment(name=written))).elements[0]["track"] == name


@pytest.mark.parametrize("line", [every_shape, lambda: write_canted([(100, 0, 0)])])
def test_what_is_written_keeps_buildingsmart_s_rules(line):
    source = line()
    run("convert", source, "out.ifc")
    text = Path("out.ifc").read_text()
    assert re.search(r"FILE_NAME\('','[-\d]{10}T[:\d]{8}',.*,'\w+ - \w+ - [\d.]+',''\);", text)
    bodies = {int(number): body for number, body in re.findall(r"^#(\d+)=(.*);$", text, re.M)}

    def referred(number):
        return [int(other) for other in re.findall(r"#(\d+)", bodies[number])]

    def of_type(kind):
        return [number for number, body in bodies.items() if body.startswith(kind + "(")]

    def vector(number):
        return np.array(re.findall(r"[-\d.E]+(?=[,)])", bodies[number]), dtype=float)

    # IFC106: all is reached from rooted entities, or hangs on a context.
    reached = [number for number, body in bodies.items() if re.match(r"\w+\('[\w$]{22}'", body)]
    reached += of_type("IFCMAPCONVERSION")
    for number in reached:
        reached += set(referred(number)) - set(reached)
    assert set(reached) == set(bodies)
    # ALB005
    [positions] = of_type("IFCRELPOSITIONS")
    assert referred(positions) == of_type("IFCALIGNMENT") + of_type("IFCREFERENT")
    # LIP002
    run("stakeout", source, "points.gpkg", "--step", 10)
    points = column(rows("points.gpkg"), "station", "easting", "northing")
    origin = vector(of_type("IFCMAPCONVERSION")[0])[2:4]
    for linear, axes in map(referred, of_type("IFCLINEARPLACEMENT")):
        distance = vector(referred(linear)[0])[0]
        [expected] = points[np.isclose(points[:, 0] - points[0, 0], distance)][:1, 1:]
        assert origin + vector(referred(axes)[0])[:2] == pytest.approx(expected, abs=1e-4)
