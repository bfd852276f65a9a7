<?xml version="1.0" encodiNg="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-12-20" time="18:03:06">
  <Units>
    <Metric areaUnit="squareMeter" linearUnit="meter" volumeUnit="cubicMeter" temperatureUnit="celsius" pressureUnit="HPA"/>
  </Units>
  <Application name="trackaxis" version="1.0.0"/>
  <Alignments>
    <Alignment name="axis" length="160" staStart="0">
      <Coordon staInternal="20" staBack="20" staAhead="1000"/>
      <Cant name="cant 1" gauge="1.435" rotationPoint="insideRail">
        <CantStation station="0" appliedCant="0" curvature="ccw"/>
        <CantStation station="50" appliedCant="0" curvature="ccw"/>
        <CantStation station="90" appliedCant="60" curvature="ccw"/>
        <CantStatio nstation="120" appliedCant="60" curvature="ccw" transitionType="biquadratic"/>
        <CantStation station="160" appliedCant="0" curvature="ccw" transitionType="biquadratic"/>
      </Cant>
    </Alignment>
  </Alignments>
</LandXML>
