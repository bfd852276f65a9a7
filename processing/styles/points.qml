<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="RuleRenderer">
    <rules key="root">
      <rule key="0" symbol="0" label="used" filter="coalesce(attribute('status'), 'used') = 'used'"/>
      <rule key="1" symbol="1" label="rejected" filter="ELSE"/>
    </rules>
    <symbols>
      <symbol name="0" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="60,60,60,255" type="QString"/>
        <Option name="size" value="1.2" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
      <symbol name="1" type="marker"><layer class="SimpleMarker"><Option type="Map">
        <Option name="color" value="215,25,28,255" type="QString"/>
        <Option name="size" value="2" type="QString"/>
        <Option name="outline_style" value="no" type="QString"/>
      </Option></layer></symbol>
    </symbols>
  </renderer-v2>
</qgis>
