"""What every kind of study takes, and what one point of it gives back."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field as Bounds
from pydantic import StrictBool, model_validator

from ..assessment.verdict import Verdict, VerdictStatus
from ..fem.field import Field
from ..model.input.omitted import absent
from ..model.input.table import ConflictError, Table
from ..model.options import MeshOptions, Waiver, distinct
from ..model.project import Project

Record = dict[str, Any]


@dataclass
class Outcome:
    """Flat records in mm, N and MPa. A field comes with the labels that tell it from the others."""

    rows: list[Record] = field(default_factory=list)
    lists: dict[str, list[Record]] = field(default_factory=dict)
    fields: list[tuple[Record, Field]] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)  # further files, by name
    verdict: Verdict = field(default_factory=lambda: Verdict(VerdictStatus.NONE))

    def add(self, other: "Outcome", labels: Record) -> None:
        """Takes in all but its verdict, with these labels on each record."""
        self.rows += [labels | row for row in other.rows]
        for name, records in other.lists.items():
            self.lists.setdefault(name, []).extend(labels | record for record in records)
        self.fields += [(own | labels, field) for own, field in other.fields]
        self.assumptions += other.assumptions
        self.texts |= other.texts

    def extend(self, name: str, labels: Record, columns: Mapping[str, Any]) -> None:
        """Adds a record to the list `name` for each entry of the equally long columns."""
        values = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
        records = (labels | dict(zip(columns, entry, strict=True)) for entry in values)
        self.lists.setdefault(name, []).extend(records)


def error_columns(errors: Mapping[str, float]) -> Record:
    return {f"{name}_error": error for name, error in errors.items()}


def row_of(result: Any) -> Record:
    """An analysis's result as flat columns: its plain attributes, its `columns` and its errors."""
    row = {part.name: getattr(result, part.name) for part in fields(result) if part.repr}
    further, errors = row.pop("columns", {}), row.pop("errors", {})
    return row | further | error_columns(errors)


class Analysis(Table):
    error_estimate: StrictBool = absent("The second mesh is not skipped.", True)


class AssessedAnalysis(Analysis):
    """Of a kind of study that gives a verdict."""

    waive: Annotated[tuple[Waiver, ...], Bounds(max_length=200)] = absent("No check is waived.", ())


class Inputs(Table):
    """One point of a study, validated. Each kind of study is a subclass."""

    kind: str
    title: str = absent("The study has no title.", "")
    project: Project | None = absent("The title block is blank.")
    report_units: Literal["si", "us"] = absent("US units are not asked for.", "si")
    mesh: MeshOptions = absent("The mesh is neither refined nor coarsened.", MeshOptions())

    @model_validator(mode="after")
    def _cases_are_named_apart(self) -> Self:
        try:
            distinct([case.name for case in getattr(self, "load_case", ())])
        except ValueError as error:
            raise ConflictError(f"load_case {error}. Give each its own name") from None
        return self

    def doubts(self) -> Iterator[str]:
        """What this kind of study takes in a way that its author may not expect."""
        return iter(())

    @abstractmethod
    def check(self) -> Record:
        """Refuses what cannot be solved here, without meshing; returns facts on the model.

        Among them, "memory" is the bytes that it needs.
        """

    def forecast(self) -> Record:
        """Returns the facts of `check`. It may pass over a fault that does not affect the size."""
        return self.check()

    def causes_of_size(self) -> list[str]:
        """Returns a clause for each feature that makes the model much larger."""
        return []

    def smaller_models(self) -> list[tuple[str, ...]]:
        """Returns other values of analysis.models that need less memory, the most alike first."""
        return []

    @abstractmethod
    def solve(self) -> Outcome: ...

    def judge(self) -> Verdict:
        """That of `solve`. A kind of study may find it sooner, without its rows."""
        return self.solve().verdict
