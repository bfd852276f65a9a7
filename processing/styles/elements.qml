<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="categorizedSymbol" attr="type">
    <categories>
      <category value="straight" label="straight" symbol="0" render="true"/>
      <category value="arc" label="arc" symbol="1" render="true"/>
      <category value="transition" label="transition" symbol="2" render="true"/>
    </categories>
    <symbols>
      <symbol name="0" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="26,150,65,255" type="QString"/>
        <Option name="line_width" value="1" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option></layer></symbol>
      <symbol name="1" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="215,25,28,255" type="QString"/>
        <Option name="line_width" value="1" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option></layer></symbol>
      <symbol name="2" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="33,102,172,255" type="QString"/>
        <Option name="line_width" value="1" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple"><settings>
    <text-style fontWeight="50" isExpression="1" fontSize="9" fontSizeUnit="Point" textColor="30,30,30,255" textOpacity="1"
      fieldName="if(&quot;type&quot; = 'arc', 'R ' || round(abs(&quot;radius_start&quot;)) || ', ', '') || 'L ' || round(&quot;length&quot;, 1)">
      <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
    </text-style>
    <placement placement="2" placementFlags="10" dist="2" distUnits="MM" priority="8" overrunDistance="12" overrunDistanceUnit="MM"/>
    <rendering drawLabels="1" scaleVisibility="0" scaleMin="0" scaleMax="0"/>
  </settings></labeling>
</qgis>
