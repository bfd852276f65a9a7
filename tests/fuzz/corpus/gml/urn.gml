<gml:Point srsName="urn:ogc:def:crs:EPSG::2180"><gml:pos>400000 500000</gml:pos></gml:Point>
