"""What every kind of study takes, and what one point of it gives back."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from pydantic import StrictBool

from ..fem.field import Field
from ..model.options import MeshOptions
from ..model.table import Table

Record = dict[str, Any]


@dataclass
class Outcome:
    """Flat records in mm, N and MPa. A field comes with the labels that tell it from the others."""

    rows: list[Record] = field(default_factory=list)
    lists: dict[str, list[Record]] = field(default_factory=dict)
    fields: list[tuple[Record, Field]] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def extend(self, name: str, labels: Record, columns: Mapping[str, Any]) -> None:
        """Adds a record to the list `name` for each entry of the equally long columns."""
        values = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
        records = (labels | dict(zip(columns, entry, strict=True)) for entry in values)
        self.lists.setdefault(name, []).extend(records)


def error_columns(errors: Mapping[str, float]) -> Record:
    return {f"{name}_error": error for name, error in errors.items()}


class Analysis(Table):
    error_estimate: StrictBool = True


class Inputs(Table):
    """One point of a study, validated. Each kind of study is a subclass."""

    kind: str
    title: str = ""
    report_units: Literal["si", "us"] = "si"
    mesh: MeshOptions = MeshOptions()

    @abstractmethod
    def check(self, jobs: int = 1) -> Record:
        """Refuses what cannot be solved here, without meshing; returns facts on the model."""

    @abstractmethod
    def solve(self) -> Outcome: ...
