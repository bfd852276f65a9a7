<LandXML><Units><Metric linearUnit="meter"/></Units><CoordinateSystem name="grid" rotationAngle="1"/><Alignments><Alignment name="A" staStart="0" length="800.000"><CoordGeom>
<Line length="200.000"><Start>5800000.000 6500000.000</Start><End>5800100.000 6500173.205</End></Line>
<Spiral rot="ccw" spiType="weinerBogen" length="80.000" radiusStart="INF" radiusEnd="600.000"><Start>5800100.000 6500173.205</Start><End>5800141.154 6500241.787</End><PI>5800129.883 6500224.964</PI></Spiral>
<Curve rot="ccw" radius="600.000" length="240.000"><Start>5800141.154 6500241.787</Start><End>5800310.549 6500409.541</End><Center>5800639.629 6499907.838</Center></Curve>
<Spiral rot="ccw" spiType="weinerBogen" length="80.000" radiusStart="600.000" radiusEnd="INF"><Start>5800310.549 6500409.541</Start><End>5800379.528 6500450.025</End><PI>5800327.481 6500420.648</PI></Spiral>
<Line length="200.000"><Start>5800379.528 6500450.025</Start><End>5800553.698 6500548.335</End></Line>
</CoordGeom><Cant><CantStation station="200" appliedCant="0" transitionType="weinerBogen"/><CantStation station="280" appliedCant="110" speed="80"/><CantStation station="520" appliedCant="110" /></Cant><StaEquation staBack="100" staAhead="1100"/><Superelevation/></Alignment><Alignment name="B" staStart="0" length="80.000"><CoordGeom>
<Spiral rot="ccw" spiType="radioid" length="80.00" radiusStart="INF" radiusEnd="600.00"><Start>5800100.00 6500173.21</Start><End>5800141.52 6500241.57</End><PI>5800126.67 6500219.40</PI></Spiral>
</CoordGeom></Alignment></Alignments></LandXML>