<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="line"><layer class="SimpleLine"><Option type="Map">
        <Option name="line_color" value="70,130,180,255" type="QString"/>
        <Option name="line_width" value="0.5" type="QString"/>
        <Option name="capstyle" value="flat" type="QString"/>
      </Option>
      <data_defined_properties><Option type="Map">
        <Option name="properties" type="Map">
          <Option name="offset" type="Map">
            <Option name="active" value="true" type="bool"/>
            <Option name="expression" value="1.5 + (&quot;run&quot; - 1) % 8" type="QString"/>
            <Option name="type" value="3" type="int"/>
          </Option>
          <Option name="outlineColor" type="Map">
            <Option name="active" value="true" type="bool"/>
            <Option name="expression" value="color_hsv((&quot;run&quot; * 137) % 360, 75, 75)" type="QString"/>
            <Option name="type" value="3" type="int"/>
          </Option>
        </Option>
        <Option name="type" value="collection" type="QString"/>
      </Option></data_defined_properties></layer></symbol>
    </symbols>
  </renderer-v2>
</qgis>
