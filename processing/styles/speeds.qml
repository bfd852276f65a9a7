<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="120,120,120,40" type="QString"/>
        <Option name="line_width" value="3" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple"><settings>
    <text-style fontWeight="50" isExpression="1" fontSize="8" fontSizeUnit="Point" textColor="30,30,30,255" textOpacity="1"
      fieldName="&quot;speed&quot; || ' km/h'">
      <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
    </text-style>
    <placement placement="2" placementFlags="12" dist="1.5" distUnits="MM" priority="5" overrunDistance="12" overrunDistanceUnit="MM"/>
    <rendering drawLabels="1" scaleVisibility="0" scaleMin="0" scaleMax="0"/>
  </settings></labeling>
</qgis>
