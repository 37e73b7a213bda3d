"""The results of one point of a study, as the flat records that are saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from ...assessment.verdict import Verdict, VerdictStatus
from ...fem.field import Field

Record = dict[str, Any]


@dataclass
class Outcome:
    """The results of one point, as flat records in mm, N and MPa.

    Each field is paired with the labels that identify it, such as its model and load case.
    """

    rows: list[Record] = field(default_factory=list)
    lists: dict[str, list[Record]] = field(default_factory=dict)
    fields: list[tuple[Record, Field]] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)  # further files, by name
    verdict: Verdict = field(default_factory=lambda: Verdict(VerdictStatus.NONE))

    def add(self, other: "Outcome", labels: Record) -> None:
        """Adds another outcome's contents, except its verdict, with `labels` on each record."""
        self.rows += [labels | row for row in other.rows]
        for name, records in other.lists.items():
            labelled = (labels | record for record in records) if labels else records
            self.lists.setdefault(name, []).extend(labelled)
        self.fields += [(field_labels | labels, field) for field_labels, field in other.fields]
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
    """Returns a result as a row: its plain attributes, its `columns` and its errors."""
    row = {part.name: getattr(result, part.name) for part in fields(result) if part.repr}
    further, errors = row.pop("columns", {}), row.pop("errors", {})
    return row | further | error_columns(errors)
