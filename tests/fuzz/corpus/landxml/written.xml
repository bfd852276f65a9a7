<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-12-20" time="18:03:06">
  <Units>
    <Metric areaUnit="squareMeter" linearUnit="meter" volumeUnit="cubicMeter" temperatureUnit="celsius" pressureUnit="HPA"/>
  </Units>
  <Application name="trackaxis" version="1.0.0"/>
  <Alignments>
    <Alignment name="axis" length="160" staStart="0">
      <CoordGeom>
        <Line staStart="0" length="50">
          <Start>20 10</Start>
          <End>20 60</End>
        </Line>
        <Spiral staStart="50" length="40" rot="ccw" spiType="cubicParabola" radiusStart="INF" radiusEnd="300">
          <Start>20 60</Start>
          <PI>20 86.65483786810081</PI>
          <End>20.88810047721843 99.98225680215126</End>
        </Spiral>
        <Curve staStart="90" length="30" rot="ccw" crvType="arc" radius="300">
          <Start>20.88810047721843 99.98225680215126</Start>
          <Center>320.22423522441187 80.03536645277518</Center>
          <End>24.374900547787874 129.7663544924161</End>
        </Curve>
        <Spiral staStart="120" length="40" rot="ccw" spiType="biquadratic" radiusStart="300" radiusEnd="INF">
          <Start>24.374900547787874 129.7663544924161</Start>
          <PI>26.309676000644483 141.2763214775889</PI>
          <End>32.85864473053319 168.84778848773925</End>
        </Spiral>
      </CoordGeom>
      <StaEquation staInternal="20" staBack="20" staAhead="1000"/>
      <Cant name="cant 1" gauge="1.435" rotationPoint="insideRail">
        <CantStation station="0" appliedCant="0" curvature="ccw"/>
        <CantStation station="50" appliedCant="0" curvature="ccw"/>
        <CantStation station="90" appliedCant="60" curvature="ccw"/>
        <CantStation station="120" appliedCant="60" curvature="ccw" transitionType="biquadratic"/>
        <CantStation station="160" appliedCant="0" curvature="ccw" transitionType="biquadratic"/>
      </Cant>
    </Alignment>
  </Alignments>
</LandXML>
