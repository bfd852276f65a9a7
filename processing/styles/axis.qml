<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="60,60,60,255" type="QString"/>
        <Option name="line_width" value="0.1" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
</qgis>
