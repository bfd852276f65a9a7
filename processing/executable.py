"""Finds the executable and runs it."""
import json
import os
import shlex
import shutil
from typing import Any, NamedTuple, Optional

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QProcess

from .host import PLUGIN, Description, tr

SETTING = "TRACKAXIS_EXECUTABLE"
NAME = "trackaxis.exe" if os.name == "nt" else "trackaxis"
ANSWER_TIMEOUT_MS = 20000
POLL_MS = 50


class Executable(NamedTuple):
    path: str
    registry: Description


def bundled_registry() -> Description:
    """That of the plugin's own release, which shows the algorithms while none can run."""
    return dict(json.loads((PLUGIN / "registry.json").read_text(encoding="utf-8")))


def locate() -> Optional[str]:
    chosen = ProcessingConfig.getSetting(SETTING)
    if chosen:
        return shutil.which(os.path.join(chosen, NAME) if os.path.isdir(chosen) else str(chosen))
    bundled = PLUGIN / "bin" / NAME
    if bundled.exists() and not os.access(bundled, os.X_OK):
        bundled.chmod(0o755)  # QGIS drops permissions when it unpacks a zip
    return shutil.which(str(bundled)) or shutil.which(NAME)


def unusable(reason: str) -> Any:
    return QgsProcessingException(reason + " " + tr(
        "Install trackaxis (the .deb package, or `cmake --install build`), or give its path in "
        "Settings > Options > Processing > Providers > trackaxis."))


def release(registry: Description) -> list[int]:
    return [int(part) for part in registry["version"].split(".")[:2]]


def start(path: str, arguments: list[str]) -> Any:
    process = QProcess()
    process.start(path, arguments)
    process.closeWriteChannel()
    return process


def stop(process: Any) -> None:
    """Asked first, the executable removes what it has written. Windows cannot ask."""
    process.terminate()
    if os.name == "nt" or not process.waitForFinished(ANSWER_TIMEOUT_MS):
        process.kill()
        process.waitForFinished()


def find() -> Executable:
    path = locate()
    if not path:
        raise unusable(tr("The trackaxis executable was not found."))
    process = start(path, ["list", "--json"])
    process.waitForFinished(ANSWER_TIMEOUT_MS)
    try:
        registry = json.loads(bytes(process.readAllStandardOutput()))
        found = release(registry)
    except (ValueError, KeyError, TypeError, AttributeError):
        said = bytes(process.readAllStandardError()).decode(errors="replace")[:300].strip()
        raise unusable(tr("{} does not run as trackaxis.").format(path) + f" {said}") from None
    own = bundled_registry()
    if found[0] != release(own)[0] or found < release(own):
        raise unusable(tr("{} is version {}, but this plugin needs {}.").format(
            path, registry["version"], own["version"]))
    return Executable(path, registry)


class Relay:
    """Passes the executable's standard error to the dialog, line by line."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.pending = b""
        self.errors: list[str] = []

    def take(self, data: Any) -> None:
        *lines, self.pending = (self.pending + bytes(data)).split(b"\n")
        for line in lines:
            text = line.decode(errors="replace").strip().removeprefix("trackaxis: ")
            kind, _, message = text.partition(": ")
            if kind == "progress":
                self.feedback.setProgress(float(message.rstrip("%")))
            elif kind == "warning":
                self.feedback.pushWarning(message)
            else:
                self.errors.append(message if kind == "error" else text)


def run(arguments: list[str], feedback: QgsProcessingFeedback) -> Optional[Description]:
    """The summary, or None if the user cancelled."""
    path = find().path
    feedback.pushCommandInfo(shlex.join([path, *arguments]))
    if feedback.isCanceled():
        return None
    process, relay = start(path, [*arguments, "--json", "--progress"]), Relay(feedback)
    while process.state() != QProcess.ProcessState.NotRunning:
        process.waitForFinished(POLL_MS)
        relay.take(process.readAllStandardError())
        if feedback.isCanceled():
            stop(process)
    if feedback.isCanceled():
        return None
    if process.exitCode() != 0 or process.exitStatus() != QProcess.ExitStatus.NormalExit:
        raise QgsProcessingException("\n".join(relay.errors) or tr("trackaxis stopped abruptly."))
    return dict(json.loads(bytes(process.readAllStandardOutput()).decode(errors="replace")))
