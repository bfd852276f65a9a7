<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="170,60,170,255" type="QString"/>
        <Option name="size" value="1.2" type="QString"/>
        <Option name="outline_style" value="solid" type="QString"/>
        <Option name="outline_color" value="30,30,30,255" type="QString"/>
        <Option name="outline_width" value="0.3" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple"><settings>
    <text-style fontWeight="50" isExpression="1" fontSize="7" fontSizeUnit="Point" textColor="130,40,130,255" textOpacity="1"
      fieldName="round(&quot;cant&quot;, 1) || ' mm'">
      <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
    </text-style>
    <placement placement="0" placementFlags="10" dist="1.5" distUnits="MM" priority="3" overrunDistance="12" overrunDistanceUnit="MM"/>
    <rendering drawLabels="1" scaleVisibility="1" scaleMin="0" scaleMax="10000"/>
  </settings></labeling>
</qgis>
