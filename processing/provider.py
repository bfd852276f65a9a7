"""The provider, whose algorithms are those that the executable lists."""
from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsMessageLog, QgsProcessingException, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import executable
from .algorithm import Algorithm
from .host import PLUGIN, tr


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "trackaxis"

    def name(self) -> str:
        return "trackaxis"

    def icon(self) -> Any:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(PLUGIN / "icon.svg")

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(Setting(
            self.name(), executable.SETTING, tr("Path of the executable (empty to search for it)"),
            "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(executable.SETTING)

    def loadAlgorithms(self) -> None:
        try:
            registry = executable.find().registry
        except QgsProcessingException as error:
            QgsMessageLog.logMessage(str(error), "trackaxis")
            registry = executable.bundled_registry()
        for entry in registry["algorithms"]:
            self.addAlgorithm(Algorithm(entry))

    def supportsNonFileBasedOutput(self) -> bool:
        return False

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return [
            "gpkg", "shp", "geojson", "fgb", "gml", "kml", "csv", "xlsx", "ods", "dxf", "xml",
            "ifc"]

    def supportedOutputTableExtensions(self) -> list[str]:
        return self.supportedOutputVectorLayerExtensions()
