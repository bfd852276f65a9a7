<?xml version="1.0" encoding="ISO-8859-2"?>
<LandXML><Units><Imperial linearUnit="foot"/></Units>
<CgPoints><CgPoints><CgPoint name="c">200 100</CgPoint></CgPoints></CgPoints>
<Alignments><Alignment name="a" staStart="0"><CoordGeom>
<IrregularLine><Start>0 0</Start><End>0 100</End><PntList2D>0 20 0 60</PntList2D></IrregularLine>
<Curve rot="ccw"><End>200 300</End><Center pntRef="c"/><Start>0 100</Start></Curve>
</CoordGeom><Profile/></Alignment></Alignments></LandXML>
