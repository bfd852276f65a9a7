<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="graduatedSymbol" attr="curvature" graduatedMethod="GraduatedColor">
    <ranges>
      <range lower="-1e+09" upper="-0.00166667" label="right, R under 600" symbol="0" render="true"/>
      <range lower="-0.00166667" upper="-0.0005" label="right, R under 2000" symbol="1" render="true"/>
      <range lower="-0.0005" upper="-5e-05" label="right, R under 20000" symbol="2" render="true"/>
      <range lower="-5e-05" upper="5e-05" label="straight" symbol="3" render="true"/>
      <range lower="5e-05" upper="0.0005" label="left, R under 20000" symbol="4" render="true"/>
      <range lower="0.0005" upper="0.00166667" label="left, R under 2000" symbol="5" render="true"/>
      <range lower="0.00166667" upper="1e+09" label="left, R under 600" symbol="6" render="true"/>
    </ranges>
    <symbols>
      <symbol name="0" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="94,60,153,255" type="QString"/>
        <Option name="size" value="1.8" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="1" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="153,142,195,255" type="QString"/>
        <Option name="size" value="1.8" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="2" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="216,218,235,255" type="QString"/>
        <Option name="size" value="1.8" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="3" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="225,225,225,255" type="QString"/>
        <Option name="size" value="1.8" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="4" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="254,224,182,255" type="QString"/>
        <Option name="size" value="1.8" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="5" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="241,163,64,255" type="QString"/>
        <Option name="size" value="1.8" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="6" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="179,88,6,255" type="QString"/>
        <Option name="size" value="1.8" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
</qgis>
