"""The copies of a study in a report: its text as typed, and its resolved tables."""

import base64
import binascii
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.text import decode, read_bytes
from ..pipeline.records.outcome import Record
from .toml import LARGEST_FILE, parsed, plain

LARGEST_REPORT = 500_000_000
_EMBEDDED_STUDY = re.compile(
    rb'<a id="resolved-study" [^>]*href="data:application/toml;base64,([^"]*)"'
)


def is_report(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


def study_in_report(path: Path) -> Record:
    """Returns the tables of the resolved study that is embedded in a report.html."""
    found = _EMBEDDED_STUDY.search(read_bytes(path, LARGEST_REPORT))
    try:
        return parsed(base64.b64decode(found[1] if found else b"=", validate=True).decode())
    except (binascii.Error, ValueError):
        raise InputError(
            f"{path} carries no study. It is damaged, or is not a report of this release."
        ) from None


def as_typed(path: Path, settings: Mapping[str, Any]) -> Record:
    """Returns a study file's name, text and settings, for the report. The folder is left out."""
    return {
        "name": path.name,
        "text": decode(path, read_bytes(path, LARGEST_FILE)),
        "settings": [
            f"{key}={json.dumps(plain(value, key), ensure_ascii=False, default=str)}"
            for key, value in settings.items()
        ],
    }
