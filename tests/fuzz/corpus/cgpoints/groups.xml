<LandXML><Units><Imperial linearUnit="USSurveyFoot" elevationUnit="meter" latLongAngularUnit="decimal dd.mm.ss"/></Units>
<Survey><CgPoints name="a" code="AX" state="existing"><CgPoints name="b">
<CgPoint name="1" latitude="52.2000417" longitude="18.0000001" ellipsoidHeight="132"/></CgPoints>
<CgPoint name="2" desc="axis" latitude="52.2000579" longitude="18.0000457"/><CgPoint pntRef="1"/>
</CgPoints></Survey><Alignments/></LandXML>
