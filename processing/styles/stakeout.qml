<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="30,30,30,255" type="QString"/>
        <Option name="size" value="1.4" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple"><settings>
    <text-style fontWeight="50" isExpression="1" fontSize="7" fontSizeUnit="Point" textColor="30,30,30,255" textOpacity="1"
      fieldName="trim(concat(&quot;label&quot;, ' ', &quot;kilometrage&quot;))">
      <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
    </text-style>
    <placement placement="0" placementFlags="10" dist="1.5" distUnits="MM" priority="5" overrunDistance="12" overrunDistanceUnit="MM"/>
    <rendering drawLabels="1" scaleVisibility="1" scaleMin="0" scaleMax="10000"/>
  </settings></labeling>
</qgis>
