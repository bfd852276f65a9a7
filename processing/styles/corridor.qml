<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="categorizedSymbol" attr="kind">
    <categories>
      <category value="taken" label="taken" symbol="0" render="true"/>
      <category value="released" label="released" symbol="1" render="true"/>
      <category value="" label="other" symbol="2" render="true"/>
    </categories>
    <symbols>
      <symbol name="0" type="fill"><layer class="SimpleFill"><Option type="Map">
        <Option name="color" value="215,25,28,130" type="QString"/>
        <Option name="outline_width" value="0.1" type="QString"/>
      </Option></layer></symbol>
      <symbol name="1" type="fill"><layer class="SimpleFill"><Option type="Map">
        <Option name="color" value="26,150,65,130" type="QString"/>
        <Option name="outline_width" value="0.1" type="QString"/>
      </Option></layer></symbol>
      <symbol name="2" type="fill"><layer class="SimpleFill"><Option type="Map">
        <Option name="color" value="33,102,172,50" type="QString"/>
        <Option name="outline_width" value="0.2" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
</qgis>
