"""Solves each point of a study, and gathers the results."""

import logging
import math
import platform
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from ..errors import AnalysisError, ResultWarning
from ..fem.cholesky import solver_name
from ..stress.tensor import INTENSITIES
from .inputs import Outcome, Record
from .results import Results, column_names
from .study import Point, Study, blamed_on

LIBRARIES = ("fe-tubesheet", "gmsh", "scikit-fem", "numpy", "scipy", "meshio")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Solved:
    """One point's share of the results. Its fields are on disk already."""

    rows: list[Record]
    lists: dict[str, list[Record]]
    fields: list[Record]
    warnings: list[str]
    assumptions: list[str]


def run_study(study: Study, folder: Path, jobs: int = 1) -> Results:
    """Writes the fields under `folder`, and returns everything else."""
    jobs = min(jobs, len(study.points))
    study.check(jobs)
    results = Results(study.resolved, versions(), [], [], [], [], {}, folder)
    count = len(study.points)
    log.info("starting", extra={"done": 0, "total": count})
    for done, solved in enumerate(_solve_all(study, folder, jobs), 1):
        results.rows += solved.rows
        results.fields += solved.fields
        results.warnings += solved.warnings
        results.assumptions += [
            note for note in solved.assumptions if note not in results.assumptions
        ]
        for name, records in solved.lists.items():
            results.lists.setdefault(name, []).extend(records)
        log.info("point %d of %d done", done, count, extra={"done": done, "total": count})
    names = column_names(results.rows)
    results.rows = [{name: row.get(name) for name in names} for row in results.rows]
    return results


def versions() -> dict[str, str]:
    found = {name: metadata.version(name) for name in LIBRARIES}
    return found | {"python": platform.python_version(), "solver": solver_name()}


def _solve_all(study: Study, folder: Path, jobs: int) -> Iterable[Solved]:
    tasks = [(study.name, point, n, folder) for n, point in enumerate(study.points, 1)]
    if jobs == 1:
        return (solve_point(*task) for task in tasks)
    from joblib import Parallel, delayed

    return Parallel(jobs, return_as="generator")(delayed(solve_point)(*task) for task in tasks)


def solve_point(name: str, point: Point, number: int, folder: Path) -> Solved:
    with blamed_on(name, point.label), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        outcome = point.inputs.solve()
        for records in (outcome.rows, *outcome.lists.values()):
            _require_finite(records)
    for other in caught:
        if not issubclass(other.category, ResultWarning):
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
    said = [str(w.message) for w in caught if issubclass(w.category, ResultWarning)]
    columns = point.columns
    return Solved(
        rows=[columns | row for row in outcome.rows],
        lists={key: [columns | row for row in rows] for key, rows in outcome.lists.items()},
        fields=[columns | record for record in _write_fields(outcome, number, folder)],
        warnings=[f"At {point.label}: {text}" if columns else text for text in dict.fromkeys(said)],
        assumptions=outcome.assumptions,
    )


def _require_finite(records: list[Record]) -> None:
    for record in records:
        for name, value in record.items():
            if isinstance(value, float) and not math.isfinite(value):
                raise AnalysisError(f"{name} came out as {value}. Check the inputs' sizes.")


def _write_fields(outcome: Outcome, point: int, folder: Path) -> list[Record]:
    records: list[Record] = []
    taken: set[str] = set()
    for labels, field in outcome.fields:
        words = "-".join(str(value)[:40] for value in (f"{point:03}", *labels.values()))
        stem = re.sub(r"[^a-z0-9_-]+", "_", words.lower())
        while stem in taken:
            stem += "_"
        taken.add(stem)
        path = folder / "fields" / f"{stem}.vtu"
        path.parent.mkdir(exist_ok=True)
        intensities = {name: intensity(field.stress) for name, intensity in INTENSITIES.items()}
        field.to_meshio(**intensities).write(path)
        records.append({"point": point} | labels | field.symmetry | {"file": f"fields/{path.name}"})
    return records
