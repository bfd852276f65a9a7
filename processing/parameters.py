"""From the registry's inputs and options to Processing parameters, and back to text."""
from typing import Any

from qgis import core

from .host import Description, constant, identifier, tr

INPUT_LABELS = {"survey": "Survey", "alignment": "Alignment (elements)",
                "directions": "Main directions", "parcels": "Parcels"}


def source_type(name: str) -> Any:
    return constant(f"ProcessingSourceType.{name}", f"QgsProcessing.SourceType.Type{name}")


def layer_parameter(name: str, label: str, optional: bool, kind: str = "Vector") -> Any:
    return core.QgsProcessingParameterFeatureSource(name, label, [source_type(kind)],
                                                    optional=optional)


def input_parameter(index: int, description: Description) -> Any:
    kind = description["kind"]
    return layer_parameter(identifier(description["name"]) if index else "INPUT",
                           tr(INPUT_LABELS.get(kind, kind)), description["optional"],
                           "VectorPolygon" if kind == "parcels" else "Vector")


def more_surveys_parameter() -> Any:
    parameter = core.QgsProcessingParameterMultipleLayers(
        "MORE_SURVEYS", tr("More surveys"), source_type("Vector"), optional=True)
    parameter.setHelp(tr("Further runs, which are taken together with the survey."))
    return parameter


def number_parameter(name: str, label: str, option: Description) -> Any:
    kind = "Integer" if option["type"] == "integer" else "Double"
    parameter = core.QgsProcessingParameterNumber(
        name, label, constant(f"ProcessingNumberParameterType.{kind}",
                              f"QgsProcessingParameterNumber.Type.{kind}"),
        None if option["default"] is None else float(option["default"]), not option["required"])
    for bound, setter in ((option["min"], parameter.setMinimum), (option["max"],
                                                                  parameter.setMaximum)):
        if bound is not None:
            setter(bound)
    return parameter


def typed_parameter(option: Description, survey: str) -> Any:
    name, kind, optional = identifier(option["name"]), option["type"], not option["required"]
    label = tr(option["label"]) + (f" [{option['unit']}]" if option["unit"] else "")
    if kind in ("real", "integer"):
        return number_parameter(name, label, option)
    if kind == "choice":
        return core.QgsProcessingParameterEnum(
            name, label, option["choices"], defaultValue=option["default"],
            optional=optional and option["default"] is None, usesStaticStrings=True)
    if kind == "flag":
        return core.QgsProcessingParameterBoolean(name, label, False)
    if kind == "crs":
        return core.QgsProcessingParameterCrs(name, label, optional=optional)
    if kind == "field":
        return core.QgsProcessingParameterField(name, label, None, survey, optional=optional)
    if kind in ("layer", "alignment"):
        return layer_parameter(name, label, optional)
    if kind == "file":
        return core.QgsProcessingParameterFile(name, label, optional=optional)
    if kind in ("report", "list_file"):
        return core.QgsProcessingParameterFileDestination(
            name, label, "HTML (*.html)" if kind == "report" else "TXT (*.txt)", optional=True,
            createByDefault=False)
    return core.QgsProcessingParameterString(name, label, option["default"], optional=optional)


def option_parameter(option: Description, survey: str) -> Any:
    """`survey` names the parameter whose fields a field picker offers."""
    parameter = typed_parameter(option, survey)
    parameter.setHelp(tr(option["help"]))
    if option["advanced"]:
        parameter.setFlags(parameter.flags()
                           | constant("ProcessingParameterFlag.Advanced",
                                      "QgsProcessingParameterDefinition.Flag.FlagAdvanced"))
    return parameter


def is_set(value: Any) -> bool:
    return not (value is None or value == core.NULL or (isinstance(value, str) and not value))


def project_transformations(context: Any, feedback: Any) -> str:
    """The operations that the project has for pairs of CRSs, as --transformation takes them."""
    entries = []
    for pair, pipeline in context.transformContext().coordinateOperations().items():
        if all(crs.startswith(("EPSG:", "ESRI:", "IGNF:")) for crs in pair):
            entries += [f"{pair[0]}>{pair[1]}={pipeline}"] if pipeline else []
        else:
            feedback.pushWarning(tr("The project's datum transformation for a custom CRS is not "
                                    "used; paste its pipeline into Datum transformation."))
    return ";".join(entries)


def value_text(definition: Any, parameters: dict[str, Any], context: Any) -> str:
    """As the command line takes it; empty if the parameter is not set. Not for layers."""
    value = parameters.get(definition.name())
    read, arguments = core.QgsProcessingParameters, (definition, parameters, context)
    if not is_set(value):
        return ""
    if isinstance(definition, core.QgsProcessingParameterFileDestination):
        return str(read.parameterAsFileOutput(*arguments))
    if isinstance(definition, core.QgsProcessingParameterBoolean):
        return "yes" if read.parameterAsBoolean(*arguments) else ""
    if isinstance(definition, core.QgsProcessingParameterNumber):
        return repr(read.parameterAsDouble(*arguments))
    if isinstance(definition, core.QgsProcessingParameterCrs) and not isinstance(value, str) \
            or value == "ProjectCrs":
        crs = read.parameterAsCrs(*arguments)
        return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt())
    if isinstance(value, (list, tuple)):
        return ",".join(map(str, value))
    return str(read.parameterAsString(*arguments))
