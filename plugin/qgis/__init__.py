"""The entry point that QGIS loads."""
from qgis.core import QgsApplication

from .processing.provider import Provider


class Plugin:
    def __init__(self) -> None:
        self.providers: list[Provider] = []

    def initProcessing(self) -> None:
        if not self.providers:
            self.providers.append(Provider())
            QgsApplication.processingRegistry().addProvider(self.providers[0])

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.providers:
            QgsApplication.processingRegistry().removeProvider(self.providers.pop())


def classFactory(iface: object) -> Plugin:
    return Plugin()
