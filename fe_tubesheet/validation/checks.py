"""The comparison of a result with its reference, and helpers that run the benchmark studies."""

import csv
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..api import run
from ..errors import ResultWarning
from ..study.examples import examples
from ..study.running.results import Record, Results

PSI = 0.006894757293168


@dataclass(frozen=True)
class Comparison:
    """A result and its reference. `tolerance` is relative to the reference, unless `absolute`."""

    name: str
    result: float
    reference: float
    tolerance: float
    origin: str
    absolute: bool = False

    @property
    def difference(self) -> float:
        return (self.result - self.reference) / (1 if self.absolute else abs(self.reference))

    @property
    def passed(self) -> bool:
        return bool(abs(self.difference) <= self.tolerance)


def worst(what: str, checks: Iterable[Comparison]) -> Comparison:
    """Returns the comparison that uses most of its tolerance, to represent them all."""
    comparisons = list(checks)
    found = max(
        comparisons, key=lambda check: (not check.passed, abs(check.difference) / check.tolerance)
    )
    return replace(found, name=f"{what}, worst of {len(comparisons)}: {found.name}")


def reference_table(name: str) -> list[Record]:
    with (Path(__file__).with_name("data") / f"{name}.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return [{key: v if key == "layout" else float(v) for key, v in row.items()} for row in rows]


def run_example(name: str, settings: dict[str, Any] | None = None) -> Results:
    """Runs a shipped study, without its error estimates unless `settings` asks for them."""
    return run_study(examples()[name], {"analysis.error_estimate": False} | (settings or {}))


def run_study(study: Path | Record, settings: dict[str, Any] | None = None) -> Results:
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        return run(study, settings=settings, jobs=1)


def row(records: list[Record], **labels: Any) -> Record:
    """Returns the one record that has the given labels."""
    (found,) = (r for r in records if all(r[name] == value for name, value in labels.items()))
    return found
