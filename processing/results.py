"""Hands a run's layers to QGIS, styled."""
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface

from .host import PLUGIN, Description, identifier


class Styler(QgsProcessingLayerPostProcessorInterface):
    # QGIS owns a post-processor but does not keep its Python half alive.
    waiting: list["Styler"] = []

    def __init__(self, name: str) -> None:
        super().__init__()
        self.style = PLUGIN / "processing" / "styles" / f"{name}.qml"
        Styler.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if self.style.exists():
            layer.loadNamedStyle(str(self.style))
            layer.triggerRepaint()


def layer_uris(summary: Description) -> dict[str, str]:
    paths = [layer["path"] for layer in summary["layers"]]
    return {identifier(layer["name"]): layer["path"] + (
        f"|layername={layer['name']}" if paths.count(layer["path"]) > 1 else "")
        for layer in summary["layers"]}


def load_on_completion(summary: Description, output: str, context: QgsProcessingContext) -> None:
    """Where the user asked for the output to be opened, opens each of its layers."""
    pending = context.layersToLoadOnCompletion()
    if output not in pending:
        return
    project = pending.pop(output).project
    context.setLayersToLoadOnCompletion(pending)
    for layer, (key, uri) in zip(summary["layers"], layer_uris(summary).items()):
        if layer["rows"] > 0:
            details = QgsProcessingContext.LayerDetails(layer["name"], project, key)
            details.forceName = True
            context.addLayerToLoadOnCompletion(uri, details)
            context.layerToLoadOnCompletionDetails(uri).setPostProcessor(Styler(layer["name"]))
