"""One Processing algorithm for any entry of the registry."""
import json
import os
from html import escape
from typing import Any

from qgis import core

from . import executable
from .host import Description, identifier, language, tr
from .parameters import (input_parameter, is_set, more_surveys_parameter, option_parameter,
                         project_transformations, source_type, value_text)
from .results import layer_uris, load_on_completion
from .sources import Input, listed, path_of, plain_file, take_source, take_sources

Values = dict[str, Any]

SETTLED_BY_QGIS = ("overwrite", "format")
GEOMETRIES = {"none": "Vector", "point": "VectorPoint", "line": "VectorLine",
              "polygon": "VectorPolygon"}


class Algorithm(core.QgsProcessingAlgorithm):
    def __init__(self, entry: Description) -> None:
        super().__init__()
        self.entry = entry
        self.options = [option for option in entry["options"]
                        if option["name"] not in SETTLED_BY_QGIS]
        self.input_names: list[str] = []
        self.sources: dict[str, list[Input]] = {}

    def createInstance(self) -> "Algorithm":
        return Algorithm(self.entry)

    def name(self) -> str:
        return identifier(self.entry["name"]).lower()

    def displayName(self) -> str:
        return tr(self.entry["label"])

    def group(self) -> str:
        return tr(self.entry["group"])

    def groupId(self) -> str:
        return str(self.entry["group"]).lower()

    def icon(self) -> Any:
        return self.provider().icon()

    def shortDescription(self) -> str:
        return tr(self.entry["summary"])

    def shortHelpString(self) -> str:
        paragraphs = [escape(f"{self.shortDescription()} {tr(self.entry['help'])}")]
        paragraphs += [f"<b>{escape(tr(option['label']))}</b> (--{option['name']}): "
                       + escape(tr(option["help"])) for option in self.options]
        paragraphs += [f"<i>{layer['name']}</i>: {escape(tr(layer['help']))}"
                       for layer in self.entry["layers"]]
        return "\n".join(paragraphs)

    def initAlgorithm(self, configuration: Any = None) -> None:
        survey = "INPUT"
        for index, description in enumerate(self.entry["inputs"]):
            parameter = input_parameter(index, description)
            survey = parameter.name() if description["kind"] != "alignment" else survey
            self.input_names.append(parameter.name())
            self.addParameter(parameter)
        if any(description.get("several") for description in self.entry["inputs"]):
            self.addParameter(more_surveys_parameter())
        for option in self.options:
            if option["name"] == "language" and language() in option["choices"]:
                option = {**option, "default": language()}
            self.addParameter(option_parameter(option, survey))
        layers = self.entry["layers"]
        self.addParameter(
            core.QgsProcessingParameterVectorDestination(
                "OUTPUT", tr("Result"), source_type(GEOMETRIES[layers[0]["geometry"]]))
            if layers else
            core.QgsProcessingParameterFileDestination("OUTPUT", tr("Report"), "HTML (*.html)"))
        for layer in layers:
            self.addOutput(
                core.QgsProcessingOutputVectorLayer(identifier(layer["name"]), layer["name"],
                                                    source_type(GEOMETRIES[layer["geometry"]])))
        self.addOutput(core.QgsProcessingOutputString("SUMMARY", tr("Summary (JSON)")))

    def with_named_choices(self, parameters: Values) -> Values:
        """Scripts may give a choice by its index, as they do for other providers."""
        named = dict(parameters)
        for option in self.options:
            name, choices = identifier(option["name"]), option.get("choices", [])
            index = str(named.get(name))
            if index.isdigit() and int(index) < len(choices):
                named[name] = choices[int(index)]
        return named

    def checkParameterValues(self, parameters: Values, context: Any) -> tuple[bool, str]:
        parameters = self.with_named_choices(parameters)
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.name() == "MORE_SURVEYS":
                value = [member for member in listed(value)
                         if not plain_file(member, context)] or None
            is_ours = plain_file(value, context) or value == "local"
            if not is_ours and not definition.checkValueIsAcceptable(value, context):
                return False, tr("Incorrect value for {}.").format(
                    f"{definition.name()} ({definition.description()})")
        return True, ""

    def output_path(self, parameters: Values, context: Any) -> str:
        if not self.entry["layers"]:
            return str(self.parameterAsFileOutput(parameters, "OUTPUT", context))
        return str(self.parameterAsOutputLayer(parameters, "OUTPUT", context))

    def prepareAlgorithm(self, parameters: Values, context: Any, feedback: Any) -> bool:
        """Runs on the main thread, which the project's layers belong to."""
        self.sources = {}
        for definition in self.parameterDefinitions():
            name = definition.name()
            if name == "MORE_SURVEYS":
                self.sources[name] = take_sources(definition, parameters, context)
            elif isinstance(definition, core.QgsProcessingParameterFeatureSource) \
                    and is_set(parameters.get(name)):
                self.sources[name] = [take_source(definition, parameters, context)]
        return True

    def option_text(self, option: Description, parameters: Values, context: Any,
                    feedback: Any) -> str:
        definition = self.parameterDefinition(identifier(option["name"]))
        if definition.name() in self.sources:
            return path_of(self.sources[definition.name()][0], context)
        text = value_text(definition, parameters, context)
        if not text and option["name"] == "language":
            return str(definition.defaultValue())
        if not text and option["name"] == "transformation":
            return project_transformations(context, feedback)
        return text

    def processAlgorithm(self, parameters: Values, context: Any, feedback: Any) -> Values:
        parameters = self.with_named_choices(parameters)
        results: Values = {}
        requested = self.output_path(parameters, context)
        output = (core.QgsProcessingUtils.generateTempFilename(f"{self.name()}.gpkg")
                  if requested.startswith("memory:") else os.path.abspath(requested))
        inputs = [path_of(source, context) for name in (*self.input_names, "MORE_SURVEYS")
                  for source in self.sources.get(name, [])]
        arguments = [self.entry["name"], *inputs, output, "--overwrite"]
        for option in self.options:
            definition = self.parameterDefinition(identifier(option["name"]))
            text = self.option_text(option, parameters, context, feedback)
            if text and not is_default(option, text):
                arguments.append(f"--{option['name']}={text}")
            if text and definition.isDestination():
                results[definition.name()] = text
        summary = executable.run(arguments, feedback)
        if summary is None:
            return {}
        for line in summary["text"].splitlines():
            feedback.pushInfo(line)
        load_on_completion(summary, requested, context)
        return {**results, **layer_uris(summary), "OUTPUT": output, "SUMMARY": json.dumps(summary)}


def is_default(option: Description, text: str) -> bool:
    if option["default"] is not None and option["type"] in ("real", "integer"):
        return float(text) == float(option["default"])
    return bool(text == option["default"])
