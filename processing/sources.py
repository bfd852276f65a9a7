"""Turns whatever QGIS holds into a path that the executable can read."""
import os
from typing import Any, NamedTuple, Optional, Union

from qgis.core import (QgsDataProvider, QgsFeatureRequest, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingFeatureSourceDefinition,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameters,
                       QgsProcessingUtils, QgsProperty, QgsProviderRegistry, QgsVectorFileWriter)

from .host import constant, tr


class Features(NamedTuple):
    """What is in no file as the user sees it. It is taken on the main thread, and copied later."""
    source: Any
    name: str


Input = Union[str, Features]


def plain_file(value: Any, context: QgsProcessingContext) -> Optional[str]:
    """A file that the user named. It need not be one that QGIS can open, such as an NMEA log."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source if is_whole(value) else None
    if isinstance(value, QgsProperty):
        value, _ = value.valueAsString(context.expressionContext())
    return value if isinstance(value, str) and os.path.isfile(value) else None


def is_whole(value: Any) -> bool:
    return not isinstance(value, QgsProcessingFeatureSourceDefinition) or not (
        value.selectedFeaturesOnly or value.featureLimit >= 0
        or getattr(value, "filterExpression", ""))


def path_on_disk(layer: Any) -> Optional[str]:
    """Only where the file holds just what the user sees."""
    if not layer or layer.providerType() != "ogr" or layer.subsetString() or layer.isModified():
        return None
    provider = layer.dataProvider()
    if layer.crs() != provider.crs() or layer.fields() != provider.fields():
        return None
    if provider.storageType() == "GML":  # whose axis order QGIS has settled in its own way
        return None
    parts = {key: value for key, value in
             QgsProviderRegistry.instance().decodeUri("ogr", layer.source()).items() if value}
    if not os.path.isfile(parts.get("path", "")) or set(parts) - {"path", "layerName"}:
        return None
    name = parts.get("layerName") or shown_layer(provider)
    return str(parts["path"] + (f"|layername={name}" if name else ""))


def shown_layer(provider: Any) -> Optional[str]:
    """Of several in a file QGIS shows the first, where the executable would pick by name."""
    names = [entry.split(QgsDataProvider.sublayerSeparator())[1] for entry in provider.subLayers()]
    return str(names[0]) if len(set(names)) > 1 else None


def export(source: Any, name: str, context: QgsProcessingContext) -> str:
    path = str(QgsProcessingUtils.generateTempFilename(f"{name.lower()}.gpkg"))
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    # The layer may have a field named fid whose values are not unique.
    options.layerOptions = ["FID=trackaxis_row", "SPATIAL_INDEX=NO"]
    writer = QgsVectorFileWriter.create(path, source.fields(), source.wkbType(), source.sourceCrs(),
                                        context.transformContext(), options)
    # A selection comes in any order. Invalid polygons are the executable's to repair.
    features = source.getFeatures(QgsFeatureRequest().addOrderBy("$id"), constant(
        "ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
        "QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks"))
    if not all(map(writer.addFeature, features)) or writer.errorMessage():
        raise QgsProcessingException(tr("{} cannot be copied for trackaxis: {}").format(
            source.sourceName(), writer.errorMessage()))
    del writer  # closes the file
    return path


def take_source(definition: Any, parameters: dict[str, Any],
                context: QgsProcessingContext) -> Input:
    value = parameters[definition.name()]
    path = plain_file(value, context)
    if not path and is_whole(value):
        plain = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        path = path_on_disk(QgsProcessingParameters.parameterAsVectorLayer(
            definition, {definition.name(): plain}, context))
    if path:
        return os.path.abspath(path)
    source = QgsProcessingParameters.parameterAsSource(definition, parameters, context)
    if source is None:
        raise QgsProcessingException(tr("{} cannot be loaded.").format(definition.description()))
    return Features(source, definition.name())


def path_of(taken: Input, context: QgsProcessingContext) -> str:
    return taken if isinstance(taken, str) else export(taken.source, taken.name, context)


def listed(value: Any) -> list[Any]:
    """The members of a parameter that takes several layers."""
    if isinstance(value, (list, tuple)):
        return list(value)
    return [value] if value else []


def take_sources(definition: Any, parameters: dict[str, Any],
                 context: QgsProcessingContext) -> list[Input]:
    name = definition.name()
    single = QgsProcessingParameterFeatureSource(name, definition.description())
    return [take_source(single, {name: value}, context) for value in listed(parameters.get(name))]
