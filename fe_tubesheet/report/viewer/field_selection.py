"""The choice of one of a result folder's fields, and what that field stands for."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...model.input.units import convert
from ...model.input.units.quantity import is_bare
from ...model.perforation.symmetry import Sector
from ...study.running.results import Results
from ...tables.fields import FieldFile
from ..columns import (
    matching,
)
from ..names import MODEL_NAMES
from ..report_parts import (
    Units,
    swept_columns,
)

REAL_HOLES = ("solid_3d", "hybrid_3d")
# The columns that tell the saved fields apart.
LABELS = FieldFile.point, FieldFile.sheet, FieldFile.model, FieldFile.load_case, FieldFile.step


@dataclass(frozen=True)
class Plane:
    """A cutting plane, normal to axis 0, 1 or 2."""

    axis: int
    place: float  # mm
    typed: float | None = None  # if it came with no unit

    def within(self, reach: float) -> "Plane":
        """Returns the plane, with a bare number taken in mm if inches would miss the model.

        Earlier releases always took it in mm. `reach` is the model's extent [mm].
        """
        if self.typed is not None and abs(self.typed) <= reach < abs(self.place):
            return Plane(self.axis, self.typed)
        return self


@dataclass(frozen=True)
class FieldSelection:
    """The options of a view. `deform` is a scale, or True for one that makes the shape clear."""

    field: str | None = None
    model: str | None = None
    case: str | None = None
    point: int | None = None
    step: int | None = None
    deform: float | None = None
    whole: bool = False
    clip: str | None = None  # such as "z=75"
    ligament: int | None = None
    sheet: str | None = None  # of an exchanger with two
    view: str | None = None  # "plan" or "side"
    hide_cylinders: bool = False

    def plane(self, results: Results) -> "Plane | None":
        """Returns the plane of `clip`. A bare number is in the report's unit of length."""
        if self.clip is None:
            return None
        unit = Units(results).name("mm")
        found = re.fullmatch(r"\s*([xyzXYZ])\s*=\s*(.+?)\s*", self.clip)
        try:
            axis = "xyz".index(found[1].lower() if found else "?")
            place = found[2] if found else ""
            if not is_bare(place):
                return Plane(axis, convert(place, "a length", "mm"))
            number = convert(place, "a length", "mm")
        except ValueError:
            raise InputError(
                f'--clip must be an axis and a place in {unit}, such as z=3, not "{self.clip}".'
            ) from None
        return Plane(axis, number / Units(results).value(1.0, "mm"), number)


def choose(results: Results, selection: FieldSelection) -> FieldFile:
    """Returns the first field that fits, at its last step, from a 3D model if there is one."""
    fields = list(results.tables.fields)
    if not fields:
        raise InputError(f"{results.folder} has no fields: its study solves none.")
    wanted = selection.point, selection.sheet, selection.model, selection.case, selection.step
    for column, value in zip(LABELS, wanted, strict=True):
        if value is not None:
            there = dict.fromkeys(str(v) for v in map(column.of, fields) if v is not None)
            fields = [field for field in fields if column.of(field) == value]
            if not fields:
                what = column.label.lower()
                raise InputError(f'There is no {what} "{value}". Choose from: {", ".join(there)}.')
    first = min(fields, key=lambda field: [field.model != name for name in REAL_HOLES])
    return steps_of(first, fields)[-1]


def steps_of(field: FieldFile, fields: Iterable[FieldFile]) -> list[FieldFile]:
    """Returns the fields of the same point, sheet, model and load case as `field`."""
    return matching(fields, field, *LABELS[:-1])


def caption(results: Results, field: FieldFile, in_words: bool = False) -> str:
    """Returns a field's labels, with the model's name as `--model` takes it, or `in_words`."""
    time = "" if field.time is None else f" at {field.time:g} h"
    names = [
        field.sheet and f"{field.sheet} sheet",
        MODEL_NAMES.get(field.model, field.model) if in_words else field.model,
        field.load_case,
        None if field.step is None else f"step {field.step}{time}",
        Units(results).point(field, swept_columns(results)),
    ]
    return ", ".join(filter(None, names))


def copies(field: FieldFile) -> np.ndarray:
    """Returns the matrices, shape (copies, 2, 2), that map a field in plan to the whole plate."""
    if field.axisymmetric:
        return np.array([np.eye(2), -np.eye(2)])
    mirrors = round(180 / field.sector_angle) if field.sector_angle else 0
    return Sector(mirrors, math.radians(field.sector_start or 0)).images()
