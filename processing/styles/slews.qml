<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="graduatedSymbol" attr="slew" graduatedMethod="GraduatedColor">
    <ranges>
      <range lower="-1e+09" upper="-0.05" label="over 50 mm right" symbol="0" render="true"/>
      <range lower="-0.05" upper="-0.02" label="20 to 50 mm right" symbol="1" render="true"/>
      <range lower="-0.02" upper="-0.01" label="10 to 20 mm right" symbol="2" render="true"/>
      <range lower="-0.01" upper="0.01" label="within 10 mm" symbol="3" render="true"/>
      <range lower="0.01" upper="0.02" label="10 to 20 mm left" symbol="4" render="true"/>
      <range lower="0.02" upper="0.05" label="20 to 50 mm left" symbol="5" render="true"/>
      <range lower="0.05" upper="1e+09" label="over 50 mm left" symbol="6" render="true"/>
    </ranges>
    <symbols>
      <symbol name="0" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="94,60,153,255" type="QString"/>
        <Option name="size" value="3" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="1" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="153,142,195,255" type="QString"/>
        <Option name="size" value="2.6" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="2" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="216,218,235,255" type="QString"/>
        <Option name="size" value="2.2" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="3" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="225,225,225,255" type="QString"/>
        <Option name="size" value="0.3" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="4" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="254,224,182,255" type="QString"/>
        <Option name="size" value="2.2" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="5" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="241,163,64,255" type="QString"/>
        <Option name="size" value="2.6" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="6" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="179,88,6,255" type="QString"/>
        <Option name="size" value="3" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
</qgis>
