"""Solves one point into a folder of its own, which is whole or absent."""

import functools
import hashlib
import json
import logging
import math
import platform
import re
import shutil
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from anyascii import anyascii

from ... import progress
from ...errors import AnalysisError, ResultWarning
from ...fem.solvers.cholesky import solver_name
from ...fem.vtu import VtuMesh
from ...pipeline.records.checks import check_records, verdict_record
from ...pipeline.records.outcome import Outcome, Record
from ...stress.tensor import INTENSITIES
from ..defaults import worst_values_taken
from ..study import Point
from .folder import new_folder

LIBRARIES = ("fe-tubesheet", "gmsh", "scikit-fem", "numpy", "scipy", "meshio")
RECORDS = "point.json"
PARTIAL = "partial-"  # starts the name of a point's folder while it is written
NODES_AT_ONCE = 8192  # so that their arrays stay in the processor's cache

log = logging.getLogger(__name__)


@functools.cache
def _libraries() -> dict[str, str]:
    return {name: metadata.version(name) for name in LIBRARIES}


def versions() -> dict[str, str]:
    """Returns what made a result: each library's version, the solver and the code's digest."""
    made_by = {"python": platform.python_version(), "solver": solver_name()}
    return _libraries() | made_by | {"source_digest": source_digest()[:16]}


def code_digest(package: Path) -> str:
    """The same on every system, whatever its line endings and its order of file names."""
    files = sorted(package.rglob("*.py"), key=lambda path: path.relative_to(package).parts)
    code = b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files)
    return hashlib.sha256(code).hexdigest()


@functools.cache
def source_digest() -> str:
    """Of the code itself, which may change while its version number stands still."""
    return code_digest(Path(__file__).parents[2])


def fingerprint(point: Point) -> str:
    """Differs if anything does that could change the point's results."""
    tables = point.tables | {"title": "", "report_units": ""}
    return hashlib.sha256(json.dumps([tables, versions()]).encode()).hexdigest()[:32]


@contextmanager
def explained_arithmetic() -> Iterator[None]:
    """Turns an overflow or a division by zero, as extreme inputs cause, into an AnalysisError."""
    try:
        yield
    except ArithmeticError as error:
        raise AnalysisError(
            f"The calculation broke down ({type(error).__name__}: {error}). "
            "Check the inputs' sizes and units."
        ) from error


def solve_point(point: Point, target: Path) -> None:
    with progress.plan(), explained_arithmetic():
        _solve_point(point, target)


def _solve_point(point: Point, target: Path) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        outcome = point.inputs.solve()
    for other in caught:
        if not issubclass(other.category, ResultWarning):
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
    said = dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, ResultWarning))
    if outcome.verdict.checks:
        outcome.lists["checks"] = check_records(outcome.verdict)
        outcome.assumptions += worst_values_taken(point.inputs, outcome.verdict)
    for records in (outcome.rows, *outcome.lists.values()):
        _require_finite(records)
    target.parent.mkdir(parents=True, exist_ok=True)
    folder = new_folder(target.parent, PARTIAL)
    try:
        content = {
            name: getattr(outcome, name) for name in ("rows", "lists", "assumptions", "texts")
        }
        content["verdict"] = verdict_record(outcome.verdict)
        content |= {"warnings": list(said), "fields": _write_fields(outcome, folder)}
        (folder / RECORDS).write_text(json.dumps(content, default=_plain), encoding="utf-8")
        if not target.exists():
            folder.rename(target)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def read_point(folder: Path) -> Record | None:
    try:
        content = json.loads((folder / RECORDS).read_text(encoding="utf-8"))
        whole = all(
            (folder / record["file"]).stat().st_size == record.pop("size")
            for record in content["fields"]
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return content if whole else None


def _plain(value: np.generic) -> Any:
    return value.item()


def _require_finite(records: list[Record]) -> None:
    for record in records:
        for name, value in record.items():
            if isinstance(value, float) and not math.isfinite(value):
                raise AnalysisError(f"{name} came out as {value}. Check the inputs' sizes.")


def _intensities(stress: np.ndarray) -> dict[str, np.ndarray]:
    parts = np.array_split(stress, len(stress) // NODES_AT_ONCE + 1)
    parts = [np.asfortranarray(part, float) for part in parts]
    return {name: np.concatenate(list(map(of, parts))) for name, of in INTENSITIES.items()}


def _file_word(label: object) -> str:
    """Returns a label in the letters that every file system and archive keeps."""
    return re.sub(r"[^a-z0-9_-]+", "_", anyascii(str(label))[:40].lower())


def _case_words(outcome: Outcome) -> dict[str, str]:
    """Returns each load case's name, with its number if a file's name would obscure it."""
    names = list(dict.fromkeys(row["load_case"] for row in outcome.rows if row.get("load_case")))
    counts = Counter(map(_file_word, names))
    return {
        name: name if name.isascii() and counts[_file_word(name)] == 1 else f"case{number}_{name}"
        for number, name in enumerate(names, 1)
    }


def _write_fields(outcome: Outcome, folder: Path) -> list[Record]:
    records: list[Record] = []
    mesh, cases = None, _case_words(outcome)
    for labels, field in outcome.fields:
        log.debug("saving field %d of %d", len(records) + 1, len(outcome.fields))
        words = (
            cases.get(value, value) if name == "load_case" else value
            for name, value in labels.items()
            if name != "time"
        )
        path = folder / ("-".join(map(_file_word, words)) + ".vtu")
        while path.exists():
            path = path.with_stem(path.stem + "_")
        if mesh is None or mesh.points is not field.points or mesh.cells is not field.cells:
            mesh = VtuMesh(field.points, field.cell_type, field.cells)
        at_nodes = {"displacement": field.displacement, "stress": field.stress} | field.point_data
        mesh.write(path, at_nodes | _intensities(field.stress), field.cell_data)
        records.append(labels | field.symmetry | {"file": path.name, "size": path.stat().st_size})
    return records
