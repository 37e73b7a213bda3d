"""Picks one of a result folder's fields, and says what it stands for."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...model.input.units import convert
from ...model.input.units.quantity import is_bare
from ...model.perforation.symmetry import Sector
from ...study.running.results import Record, Results
from ..names import MODEL_NAMES
from ..report_parts import Units

REAL_HOLES = ("solid_3d", "hybrid_3d")


@dataclass(frozen=True)
class Plane:
    axis: int
    place: float  # mm
    typed: float | None = None  # if it came with no unit

    def within(self, reach: float) -> "Plane":
        """Earlier releases took a bare number in mm, as we still do if inches miss the model."""
        if self.typed is not None and abs(self.typed) <= reach < abs(self.place):
            return Plane(self.axis, self.typed)
        return self


@dataclass(frozen=True)
class FieldSelection:
    """What to show. `deform` is a scale, or True for one that makes the shape plain to see."""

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
        """Where `clip` cuts. A bare number is in the report's unit of length."""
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


def choose(results: Results, selection: FieldSelection) -> Record:
    """The first field that fits, at its last step, from the 3D model if there is one."""
    records = results.fields
    if not records:
        raise InputError(f"{results.folder} has no fields: its study solves none.")
    wanted = {
        "point": selection.point,
        "sheet": selection.sheet,
        "model": selection.model,
        "load_case": selection.case,
        "step": selection.step,
    }
    for name, value in wanted.items():
        if value is not None:
            there = dict.fromkeys(str(record[name]) for record in records if name in record)
            records = [record for record in records if record.get(name) == value]
            if not records:
                what = name.replace("_", " ")
                raise InputError(f'There is no {what} "{value}". Choose from: {", ".join(there)}.')
    first = min(records, key=lambda record: [record.get("model") != name for name in REAL_HOLES])
    return [record for record in records if same_but(record, first, "step")][-1]


def same_but(record: Record, other: Record, name: str) -> bool:
    """Whether they are of the same point, model and load case, apart from any one of those."""
    return all(
        record.get(key) == other.get(key)
        for key in ("point", "sheet", "model", "load_case")
        if key != name
    )


def caption(results: Results, record: Record, in_words: bool = False) -> str:
    """With the model's name as `--model` takes it, or `in_words`."""
    step = "step" in record and f"step {record['step']}" + (
        f" at {record['time']:g} h" if "time" in record else ""
    )
    swept = Units(results).point(record, results.study["sweep"])
    sheet = f"{record['sheet']} sheet" if record.get("sheet") else None
    model = record.get("model", "")
    names = [
        sheet,
        MODEL_NAMES.get(model, model) if in_words else model,
        record.get("load_case"),
        step or "",
        swept,
    ]
    return ", ".join(filter(None, names))


def copies(record: Record) -> np.ndarray:
    """The matrices that make, in plan, all that a field stands for."""
    if record.get("axisymmetric"):
        return np.array([np.eye(2), -np.eye(2)])
    mirrors = round(180 / record["sector_angle"]) if record.get("sector_angle") else 0
    return Sector(mirrors, math.radians(record.get("sector_start", 0))).images()
