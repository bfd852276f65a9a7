<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="215,25,28,190" type="QString"/>
        <Option name="line_width" value="3.5" type="QString"/>
        <Option name="capstyle" value="round" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple"><settings>
    <text-style fontWeight="50" fontSize="8" fontSizeUnit="Point" textColor="170,0,0,255" textOpacity="1" fieldName="name">
      <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
    </text-style>
    <placement placement="4" priority="8"/>
    <rendering drawLabels="1" scaleVisibility="0" scaleMin="0" scaleMax="0"/>
  </settings></labeling>
</qgis>
