"""What differs between installations of QGIS: version, language and the plugin's folder."""
import json
from functools import lru_cache, reduce
from pathlib import Path
from typing import Any

import qgis.core

PLUGIN = Path(__file__).resolve().parent.parent

Description = dict[str, Any]  # an object of `trackaxis list --json`


def constant(newer: str, older: str) -> Any:
    """A value of an enumeration that QGIS 3.36 moved."""
    try:
        return reduce(getattr, newer.split("."), qgis.core.Qgis)
    except AttributeError:
        return reduce(getattr, older.split("."), qgis.core)


def language() -> str:
    return str(qgis.core.QgsApplication.locale())[:2]


@lru_cache(maxsize=None)
def translations(code: str) -> dict[str, str]:
    path = PLUGIN / "i18n" / f"{code}.json"
    return dict(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else {}


def tr(text: str) -> str:
    """Most text comes from the executable at run time, so Qt's extraction tools cannot serve."""
    return translations(language()).get(text, text)


def identifier(name: str) -> str:
    return name.upper().replace("-", "_")
