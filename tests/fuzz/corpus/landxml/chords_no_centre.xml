<LandXML><Units><Imperial linearUnit="foot"/></Units><Alignments><Alignment name="a" length="1200"><CoordGeom>
<Curve staStart="500" rot="ccw" crvType="chord" radius="955.366" length="1000"><Start>0 0</Start><End>477.683 827.371</End></Curve>
<Line length="100"><Start>477.683 827.371</Start><End>564.286 877.371</End></Line>
<Curve rot="cw"><Start>564.286 877.371</Start><PI>607.587 902.371</PI><End>632.587 945.672</End></Curve>
</CoordGeom><StaEquation staInternal="1550" staBack="1550" staAhead="9000" staIncrement="decreasing"/>
<Cant gauge="4.708"><CantStation station="500" appliedCant="3"/><CantStation station="1500" appliedCant="3"/></Cant>
</Alignment></Alignments></LandXML>
