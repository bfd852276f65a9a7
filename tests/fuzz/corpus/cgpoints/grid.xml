<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2">
<Units><Metric linearUnit="meter"/></Units>
<CoordinateSystem epsgCode="2177"/>
<CgPoints>
<CgPoint name="1" code="AX">5800000.001 6500000.001 100.000</CgPoint>
<CgPoint name="2" code="AX">5800004.993 6500008.664 100.000</CgPoint>
<CgPoint name="3" code="AX">5800009.995 6500017.322 100.000</CgPoint>
<CgPoint name="4" code="AX">5800015.004 6500025.976 100.000</CgPoint>
<CgPoint name="5" code="AX">5800020.003 6500034.645 100.000</CgPoint>
</CgPoints></LandXML>
