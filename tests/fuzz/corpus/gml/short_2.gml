<gml:Point srsName="EPSG:2180"><gml:coordinates>500000,400000</gml:coordinates></gml:Point>
