"""Runs inside QGIS's Python: installs the zip, then runs the check that is named."""
import json
import os
import shutil
import sys
import zipfile

from qgis.core import (QgsApplication, QgsCoordinateReferenceSystem, QgsCoordinateTransform,
                       QgsFeature, QgsGeometry, QgsPointXY, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingFeatureSourceDefinition,
                       QgsProcessingFeedback, QgsProcessingModelAlgorithm,
                       QgsProcessingModelChildAlgorithm, QgsProcessingModelChildParameterSource,
                       QgsProcessingModelOutput, QgsProject, QgsProperty, QgsSettings,
                       QgsVectorLayer)

ARCHIVE, SAMPLES, CHECK = sys.argv[1:4]
SURVEY = f"{SAMPLES}/survey.csv"
STANDARDS = f"{SAMPLES}/../tests/cases/standards"


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.steps = [], []
        self.progressChanged.connect(self.steps.append)

    def pushWarning(self, text):
        self.warnings.append(text)


def run(name, feedback=None, **parameters):
    import processing
    return processing.run(f"trackaxis:{name}", {"OUTPUT": "TEMPORARY_OUTPUT", **parameters},
                          feedback=feedback)


def failure(name, **parameters):
    try:
        run(name, **parameters)
    except QgsProcessingException as error:
        return str(error)
    raise AssertionError("it did not fail")


def length(results):
    return sum(feature["length"] for feature in QgsVectorLayer(results["OUTPUT"]).getFeatures())


def survey_layer():
    layer = QgsVectorLayer(f"file://{SURVEY}?xField=easting&yField=northing", "s", "delimitedtext")
    return QgsProject.instance().addMapLayer(layer)


def check_any_layer_is_taken():
    text = survey_layer()
    assert abs(length(run("fit", INPUT=text, SHAPE=0)) - 10000) < 0.1
    memory = QgsVectorLayer("Point?crs=EPSG:2177&field=fid:string", "m", "memory")
    for source in text.getFeatures():
        feature = QgsFeature()
        feature.setAttributes(["same"])
        feature.setGeometry(
            QgsGeometry.fromPointXY(QgsPointXY(source["easting"], source["northing"])))
        memory.dataProvider().addFeature(feature)
    QgsProject.instance().addMapLayer(memory).selectByIds(list(range(1, 402)))
    selection = QgsProcessingFeatureSourceDefinition(memory.id(), True)
    assert abs(length(run("fit", INPUT=selection)) - 2000) < 0.1
    text.setSubsetString("name <= 201")
    assert abs(length(run("fit", INPUT=text.id())) - 1000) < 0.1


def check_inputs_are_as_qgis_has_them():
    check_the_shown_layer_is_taken()
    check_a_path_may_come_from_an_expression()
    check_the_project_s_transformation_is_used()
    check_layers_are_taken_before_the_run()


def prepared_points(**parameters):
    return list(QgsVectorLayer(run("prepare", **parameters)["POINTS"]).getFeatures())


def check_the_shown_layer_is_taken():
    path = os.path.abspath(shutil.copy(f"{STANDARDS}/two_layers.gpkg", "."))
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(path))
    assert len(prepared_points(INPUT=layer)) == layer.featureCount() == 51


def check_a_path_may_come_from_an_expression():
    with open("run.nmea", "w") as log:
        for second in range(20):
            body = f"GPGGA,1200{second:02},5409.{100 + 5 * second},N,01758.3,E,4,12,1,9,M,30,M,,"
            checksum = 0
            for character in body:
                checksum ^= ord(character)
            log.write(f"${body}*{checksum:02X}\n")
    assert len(prepared_points(INPUT=QgsProperty.fromExpression("'run' || '.nmea'"))) == 20


def check_the_project_s_transformation_is_used():
    old, new = (QgsCoordinateReferenceSystem(f"EPSG:{code}") for code in (2173, 2177))
    project = QgsProject.instance()
    transformations = project.transformContext()
    transformations.addCoordinateOperation(old, new, (
        "+proj=pipeline +step +inv +proj=sterea +lat_0=53.5833333333333 +lon_0=17.0083333333333 "
        "+k=0.9998 +x_0=3501000 +y_0=5999000 +ellps=krass +step +proj=cart +ellps=krass +step "
        "+proj=helmert +x=26 +y=-121 +z=-78 +step +inv +proj=cart +ellps=GRS80 +step +proj=tmerc "
        "+lon_0=18 +k=0.999923 +x_0=6500000 +ellps=GRS80"))
    transformations.addCoordinateOperation(QgsCoordinateReferenceSystem("EPSG:4277"), new,
                                           "+proj=hgridshift +grids=not_installed.tif")
    project.setTransformContext(transformations)
    shown = QgsCoordinateTransform(old, new, project).transform(3564105.263, 6062772.957)
    first = prepared_points(INPUT=f"{STANDARDS}/pl1965.csv", CRS=old)[0]
    assert shown.distance(first["easting"], first["northing"]) < 1e-4
    assert shown.distance(6498200, 6002400) > 0.5


def check_layers_are_taken_before_the_run():
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("trackaxis:prepare")
    layer, context = survey_layer(), QgsProcessingContext()
    context.setProject(QgsProject.instance())
    parameters = {"INPUT": layer.id(), "OUTPUT": "points.gpkg"}
    assert algorithm.prepare(parameters, context, Feedback())
    QgsProject.instance().takeMapLayer(layer)
    results = algorithm.runPrepared(parameters, context, Feedback())
    assert QgsVectorLayer(results["POINTS"]).featureCount() == 2001


def check_more_surveys_are_taken():
    import processing
    layer = survey_layer()
    layer.setSubsetString("name <= 201")
    results = processing.runAndLoadResults("trackaxis:fit", {
        "INPUT": SURVEY, "MORE_SURVEYS": [f"{SAMPLES}/survey.txt", layer], "OUTPUT": "line.gpkg"})
    assert [row["run"] for row in json.loads(results["SUMMARY"])["runs"]] == [1, 2, 3]
    line = QgsProject.instance().mapLayersByName("runs")[0].renderer().symbol().symbolLayer(0)
    assert len(line.dataDefinedProperties().propertyKeys()) == 2
    assert "MORE_SURVEYS" in failure("fit", INPUT=SURVEY, MORE_SURVEYS=["missing.csv"])


def check_results_arrive_styled():
    import processing
    results = processing.runAndLoadResults("trackaxis:fit", {"INPUT": SURVEY, "OUTPUT": "line.shp"})
    assert os.path.basename(results["SLEWS"]) == "line_slews.shp"
    package = QgsVectorLayer(run("fit", INPUT=SURVEY)["ELEMENTS"])
    for layer in (QgsProject.instance().mapLayersByName("elements")[0], package):
        hues = {category.value(): category.symbol().color().hue()
                for category in layer.renderer().categories()}
        assert hues["arc"] > 350 and 100 < hues["straight"] < 150 and 200 < hues["transition"] < 250
        assert layer.labelsEnabled()


def check_feedback_reaches_the_dialog():
    feedback = Feedback()
    run("curvature", feedback, INPUT=SURVEY, CHORD="2,100")
    assert feedback.steps[-1] == 100 and "shorter than" in feedback.warnings[0]
    assert "no point lies" in failure("curvature", INPUT=SURVEY, CHORD="9000")
    feedback = Feedback()
    feedback.progressChanged.connect(feedback.cancel)
    run("simulate", feedback, INPUT=f"{SAMPLES}/line_elements.csv", SPACING=0.001,
        OUTPUT="big.gpkg")
    assert not [name for name in os.listdir() if "big" in name]


def check_a_model_chains_algorithms():
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("chain")
    for name, given in (("fit", source.fromStaticValue(SURVEY)),
                        ("simulate", source.fromChildOutput("fit", "ELEMENTS"))):
        child = QgsProcessingModelChildAlgorithm(f"trackaxis:{name}")
        child.setChildId(name)
        child.addParameterSources("INPUT", [given])
        if name == "simulate":
            output = QgsProcessingModelOutput("points")
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"points": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    destination = model.destinationParameterDefinitions()[0].name()
    _, done = model.run({destination: "points.gpkg"}, QgsProcessingContext(), Feedback())
    assert done and QgsVectorLayer("points.gpkg").featureCount() == 2001


def check_a_wrong_executable_is_explained():
    from processing.core.ProcessingConfig import ProcessingConfig
    with open("old", "w") as script:
        script.write("#!/bin/sh\necho '{\"version\": \"0.9.0\"}'")
    os.chmod("old", 0o755)
    for path, reason in (("plugins", "not found"), ("old", "is version 0.9.0"),
                         ("/bin/true", "does not run as trackaxis")):
        ProcessingConfig.setSettingValue("TRACKAXIS_EXECUTABLE", os.path.abspath(path))
        QgsApplication.processingRegistry().providerById("trackaxis").refreshAlgorithms()
        message = failure("fit", INPUT=SURVEY)
        assert reason in message and "Install trackaxis" in message


def check_polish():
    QgsSettings().setValue("locale/overrideFlag", True)
    QgsSettings().setValue("locale/userLocale", "pl_PL")
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("trackaxis:fit")
    assert "łuki kołowe" in algorithm.shortHelpString()
    assert "Kilometraż" in algorithm.parameterDefinition("START_STATION").description()


def check_calls():
    """Runs the calls that are given as JSON, and prints their results."""
    print(json.dumps([run(name, **parameters) for name, parameters in json.loads(sys.argv[4])]))


def main():
    application = QgsApplication([], False)
    application.initQgis()
    zipfile.ZipFile(ARCHIVE).extractall("plugins")
    sys.path += [application.pkgDataPath() + "/python/plugins", os.path.abspath("plugins")]
    from processing.core.Processing import Processing
    Processing.initialize()
    import trackaxis
    plugin = trackaxis.classFactory(None)
    plugin.initProcessing()
    plugin.initGui()
    globals()[f"check_{CHECK}"]()
    plugin.unload()
    sys.stdout.flush()
    os._exit(0)  # QGIS 3.22 may crash while Python is torn down


main()
