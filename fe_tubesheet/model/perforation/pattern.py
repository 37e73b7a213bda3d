"""The repeating pattern of holes."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ..input.omitted import absent, left_open
from ..input.table import ConflictError, Table
from ..input.units import Angle, Count, Length, Number
from ..input.words import layout_named

# Outside these, a ligament or a hole is too fine to mesh beside the pitch.
EFFICIENCY_LIMITS = (0.005, 0.995)
MOST_SITES = 64  # in a repeat
Layout = Literal[
    "triangular", "square", "rotated_triangular", "rotated_square", "diagonal", "rectangular"
]
_OR_ANGLE = BeforeValidator(layout_named, json_schema_input_type=Layout | str | int)
_LAYOUT_KEYS = {"diagonal": "angle", "rectangular": "row_pitch"}
_DIAGONALS = {"rotated_triangular": 30.0, "rotated_square": 45.0}


class Pattern(Table):
    """A pattern of equal holes on a lattice.

    Give either `hole_diameter` or `ligament_efficiency`. The properties `diameter` and `efficiency`
    have both values, whichever was given.

    Attributes:
        layout: The lattice's name, or its TEMA angle of 30, 45, 60 or 90 degrees.
        pitch: Distance between the centres of neighbouring holes, P [mm].
        hole_diameter: Diameter of the holes, d [mm].
        ligament_efficiency: Ligament width over pitch, h/P = 1 − d/P [-].
        angle: The angle from x of the pitch between rows, for the "diagonal" layout [°].
        row_pitch: Distance between the rows, for the "rectangular" layout [mm].
        repeat: The size of a repeating block with lanes, as [positions along a row, rows].
        omit: Each [position, row] in that block that has no hole, counted from 1.
    """

    layout: Annotated[Layout, _OR_ANGLE] = absent(
        "The pattern is neither square nor rotated, but triangular.", "triangular"
    )
    pitch: Length
    hole_diameter: Length | None = left_open(
        "The study is refused, unless it gives ligament_efficiency."
    )
    ligament_efficiency: Annotated[Number, Field(gt=0, lt=1)] | None = left_open(
        "The study is refused, unless it gives hole_diameter."
    )
    angle: Annotated[Angle, Field(ge=5, le=85)] | None = left_open(
        "A layout that needs it is refused."
    )
    row_pitch: Length | None = left_open("A layout that needs it is refused.")
    repeat: tuple[Count, Count] | None = absent("The pattern has no lanes.")
    omit: tuple[tuple[Count, Count], ...] | None = absent("Every place is drilled.")

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if (self.hole_diameter is None) == (self.ligament_efficiency is None):
            raise ConflictError(
                "pattern needs exactly one of pattern.hole_diameter and pattern.ligament_efficiency"
            )
        needed = [key for layout, key in _LAYOUT_KEYS.items() if layout == self.layout]
        barred = [key for layout, key in _LAYOUT_KEYS.items() if layout != self.layout]
        self.require("pattern", f'the layout "{self.layout}"', needed, *barred)
        if not 0.1 <= (self.row_pitch or self.pitch) / self.pitch <= 10:
            raise ConflictError("pattern.row_pitch must be from 0.1 to 10 times pattern.pitch")
        if (self.repeat is None) != (self.omit is None):
            raise ConflictError("pattern.repeat and pattern.omit go together: give both")
        along, rows = self.repeat or (1, 1)
        if along * rows > MOST_SITES:
            raise ConflictError(
                f"pattern.repeat has {along * rows} places; the limit is {MOST_SITES}"
            )
        for place, row in self.omit or ():
            if place > along or row > rows:
                raise ConflictError(
                    f"pattern.omit has [{place}, {row}], which is outside pattern.repeat: places "
                    f"count from 1 to {along}, and rows from 1 to {rows}"
                )
        if not self.drilled.any():
            raise ConflictError("pattern.omit leaves no hole")
        return self

    @model_validator(mode="after")
    def _check_ligaments(self) -> Self:
        x, y = nearest = self.neighbour_steps[np.hypot(*self.neighbour_steps.T).round(9).argmin()]
        distance = float(np.hypot(*nearest))
        pair = f"the holes at (0, 0) and ({x + 0:.4g}, {y + 0:.4g})"
        spacing = "pattern.pitch" if math.isclose(distance, self.pitch) else "the least spacing"
        if self.diameter >= distance * (1 - 1e-12):
            raise ConflictError(
                f"pattern.hole_diameter ({self.diameter:g} mm) must be smaller than "
                f"{spacing} ({distance:g} mm), or {pair} touch or overlap"
            )
        low, high = EFFICIENCY_LIMITS
        if not low <= round(self.least_efficiency, 12) <= high:
            raise ConflictError(
                f"{spacing} ({distance:g} mm) and a diameter of {self.diameter:g} mm give {pair} a "
                f"ligament efficiency of {self.least_efficiency:.4g}; "
                f"it must be from {low} to {high}"
            )
        return self

    @property
    def diameter(self) -> float:
        """The diameter of the holes, d [mm]."""
        return self.hole_diameter or self.pitch * (1 - self.efficiency)

    @property
    def efficiency(self) -> float:
        """The ligament efficiency, h/P, which is the ligament's width over the pitch [-]."""
        return self.ligament_efficiency or 1 - self.diameter / self.pitch

    @property
    def least_efficiency(self) -> float:
        """The ligament efficiency of the closest holes, which may be under a pitch apart [-]."""
        return float(1 - self.diameter / np.hypot(*self.neighbour_steps.T).min())

    @property
    def steps(self) -> np.ndarray:
        """The lattice vectors along a row and to the next row, shape (2, 2) [mm].

        The rows of a diagonal layout run along y.
        """
        if angle := _DIAGONALS.get(self.layout, self.angle):
            c = math.cos(math.radians(angle))
            s = math.sin(math.radians(angle))
            return self.pitch * np.array([[0, 2 * s], [c, s]])
        if self.layout == "triangular":
            return self.pitch * np.array([[1, 0], [0.5, math.sqrt(0.75)]])
        return np.diag([self.pitch, self.row_pitch or self.pitch])

    @property
    def neighbour_steps(self) -> np.ndarray:
        """The vectors to a hole's neighbours, anticlockwise from x, shape (4 or 6, 2) [mm].

        Two holes are neighbours if their Voronoi cells touch.
        """
        short, long = self.steps
        for _ in range(8):  # Lagrange's reduction
            short, long = sorted((short, long), key=np.linalg.norm)
            if not (times := round(short @ long / (short @ short))):
                break
            long = long - times * short
        lean = short @ long / (short @ short)
        half = [short, long] if abs(lean) < 1e-6 else [short, long, long - np.sign(lean) * short]
        steps = np.vstack([half, np.negative(half)])
        return steps[np.argsort((np.arctan2(steps[:, 1], steps[:, 0]) + 1e-9) % (2 * np.pi))]

    @property
    def drilled(self) -> np.ndarray:
        """A mask of the positions in the repeat that have a hole, shape (positions, rows)."""
        drilled = np.ones(self.repeat or (1, 1), dtype=bool)
        for place, row in self.omit or ():
            drilled[place - 1, row - 1] = False
        return drilled

    @property
    def regular(self) -> bool:
        """Whether the pattern is triangular or square, rotated or not, and has no lanes."""
        return self.layout not in ("diagonal", "rectangular") and not self.omit

    def upright(self) -> "Pattern":
        """Returns a regular pattern rotated so that a row of holes lies along x."""
        return self.model_copy(update={"layout": self.layout.removeprefix("rotated_")})

    def sized(self, pitch: float, diameter: float) -> "Pattern":
        """Returns the same layout with another pitch and hole diameter [mm]."""
        changed = {"pitch": pitch, "hole_diameter": diameter, "ligament_efficiency": None}
        return self.model_copy(update=changed)

    @property
    def neighbours(self) -> int:
        """The number of a hole's neighbours, which is 4 or 6."""
        return len(self.neighbour_steps)

    @property
    def cell_area(self) -> float:
        """The plate's area per hole, including the hole [mm²]."""
        return float(abs(np.linalg.det(self.steps)) / self.drilled.mean())

    @property
    def hole_area(self) -> float:
        """The area of one hole [mm²]."""
        return math.pi * self.diameter**2 / 4

    @property
    def solidity(self) -> float:
        """The fraction of the plate's area that is metal [-]."""
        return 1 - self.hole_area / self.cell_area
