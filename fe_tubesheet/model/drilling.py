"""Where a real plate departs from its pattern: lanes, windows, steps, or a list of holes."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator
from scipy.spatial import KDTree

from .attached import OR_FILE, in_unit, read_attached
from .pattern import EFFICIENCY_LIMITS
from .table import ConflictError, Table
from .units import Angle, Distance, Length

MOST_HOLES = 100_000
_HEADINGS = {
    "x": r"(cent(re|er)|pos(ition)?)?x(coord(inate)?|pos(ition)?)?",
    "y": r"(cent(re|er)|pos(ition)?)?y(coord(inate)?|pos(ition)?)?",
    "diameter": r"(hole)?(d|dia\.?|diam\.?|diameter|ø)",
}


class Lane(Table):
    """No hole has its centre in this band, which runs at `angle` to x, `offset` to its left."""

    width: Length
    angle: Angle = 0.0
    offset: Distance = 0.0


class Window(Table):
    """No hole has its centre more than `distance` from the axis in the direction `angle`."""

    distance: Distance
    angle: Angle = 90.0


class Counterbore(Table):
    diameter: Length
    depth: Length
    side: Literal["tube", "shell"] = "tube"


class Drilling(Table):
    """`holes` lists x, y and diameter, or names a file that does, in place of the pattern's."""

    centre: Literal["hole", "ligament", "between_holes"] = "hole"
    lanes: tuple[Lane, ...] = ()
    windows: tuple[Window, ...] = ()
    counterbore: Counterbore | None = None
    holes: (
        Annotated[
            tuple[tuple[Distance, Distance, Length], ...],
            Field(min_length=2, max_length=MOST_HOLES),
            OR_FILE,
        ]
        | None
    ) = None

    @model_validator(mode="before")
    @classmethod
    def _holes_from_file(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, Mapping) or not isinstance(given.get("holes"), str):
            return given
        names = list(_HEADINGS)
        table = read_attached("drilling.holes", given["holes"], info, _HEADINGS, names, names)
        holes = np.column_stack([in_unit(table, name, "a length", "mm") for name in names])
        if len(holes) > MOST_HOLES:
            raise ConflictError(f"drilling.holes: {table.path} has more than {MOST_HOLES:,} holes")
        require_apart(holes, f"drilling.holes: {table.path}", [f"row {n}" for n in table.rows])
        return {**given, "holes": holes.tolist()}

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if self.holes:
            if self.centre != "hole":
                raise ConflictError("drilling.centre cannot go with a list of drilling.holes")
            places = [f"entry {n + 1}" for n in range(len(self.holes))]
            require_apart(np.array(self.holes), "drilling.holes", places)
        return self


def require_apart(holes: np.ndarray, source: str, places: list[str]) -> None:
    """For rows of x, y and diameter."""
    centres, diameters = holes[:, :2], holes[:, 2]
    if (diameters <= 0).any():
        raise ConflictError(
            f"{source}, {places[(diameters <= 0).argmax()]}: has no diameter above 0"
        )
    if len(holes) < 2:
        raise ConflictError(f"{source} has one hole and no ligament")
    distance, other = KDTree(centres).query(centres, min(len(holes), 12))
    own = np.arange(len(holes))[:, None]
    gap = distance - (diameters[own] + diameters[other]) / 2
    first, at = np.nonzero((other != own) & (gap < EFFICIENCY_LIMITS[0] * distance * (1 - 1e-9)))
    if len(first):
        worst = np.maximum(first, other[first, at]).argmin()
        i, k = first[worst], at[worst]
        earlier, later = sorted((i, other[i, k]))
        fault = "overlaps" if gap[i, k] < 0 else "leaves too thin a ligament beside"
        fault = "repeats" if distance[i, k] < 1e-6 * diameters[i] else fault
        x, y = centres[later]
        raise ConflictError(
            f"{source}, {places[later]}: the hole at ({x:g}, "
            f"{y:g}) {fault} that of {places[earlier]}"
        )
