<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="categorizedSymbol" attr="kind">
    <categories>
      <category value="bridged_gap" label="bridged_gap" symbol="0" render="true"/>
      <category value="" label="other" symbol="1" render="true"/>
    </categories>
    <symbols>
      <symbol name="0" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="150,150,150,130" type="QString"/>
        <Option name="line_width" value="3" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option></layer></symbol>
      <symbol name="1" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="255,140,0,170" type="QString"/>
        <Option name="line_width" value="3.5" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
</qgis>
