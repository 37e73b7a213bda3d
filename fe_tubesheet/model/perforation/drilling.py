"""A plate's departures from its pattern: lanes, windows, counterbores, or a list of holes."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from ...errors import InputError
from ..hole_files.hole_list import HoleList, letters
from ..hole_files.hole_marks import means_plugged
from ..hole_files.hole_table import read_hole_table
from ..input.omitted import absent, left_open
from ..input.table import ConflictError, Table
from ..input.table_files import OR_FILE, table_path
from ..input.units import Angle, Count, Distance, Length, convert
from .lanes import Lane
from .overlaps import require_list_apart
from .passes import Pass, Point, require_named_apart
from .pattern import Pattern

MOST_HOLES = 100_000
TIE_ROD = "tie rod"
_FILE_KEYS = ("unit", "layers", "tie_rod_marks")
Entry = tuple[float | str, ...]


def _entry(given: object) -> Entry:
    """Returns a listed hole as x and y [mm], and then any diameter or mark of a tie rod."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if not isinstance(given, list | tuple) or len(given) not in (2, 3):
        raise ValueError(
            f'must be [x, y], [x, y, diameter] or [x, y, "{TIE_ROD}"], not {str(given)[:60]}'
        )
    if isinstance(given[-1], str) and letters(given[-1]) == letters(TIE_ROD) and len(given) == 3:
        return (*_entry(given[:2]), TIE_ROD)
    return tuple(convert(value, "a length", "mm") for value in given)


_ENTRY_SCHEMA = {
    "type": "array",
    "minItems": 2,
    "maxItems": 3,
    "items": {"type": ["number", "string"], "unit": "mm"},
    "description": f'x and y, and then a diameter, "{TIE_ROD}" or nothing',
}
ListedHole = Annotated[
    Entry, PlainValidator(_entry), PlainSerializer(list), WithJsonSchema(_ENTRY_SCHEMA)
]


class Window(Table):
    """An untubed segment of the plate, as under a nozzle.

    Attributes:
        distance: Distance from the axis beyond which no hole has its centre [mm].
        angle: The direction in which that distance is measured, from x [°].
    """

    distance: Distance
    angle: Angle = absent("The window is not turned from the top of the plate.", 90.0)


class Counterbore(Table):
    """A counterbore at one end of every hole.

    Attributes:
        diameter: Its diameter in a nominal hole. Other holes are widened by as much [mm].
        depth: Depth below the face [mm].
        side: The side whose face has it.
    """

    diameter: Length
    depth: Length
    side: Literal["tube", "shell"] = absent(
        "The shell side has no counterbore: it is on the tube side.", "tube"
    )


class _FileOptions(Table):
    """The options for reading a file of holes. They are dropped once it has been read."""

    unit: Literal["mm", "cm", "m", "in", "ft"] | None = absent(
        "No unit overrides the file's own. A file that states none is in mm."
    )
    layers: Annotated[tuple[str, ...], Field(max_length=200)] | None = absent(
        "No layer is singled out."
    )
    tie_rod_marks: Annotated[tuple[str, ...], Field(max_length=200)] | None = absent(
        "Only the usual words mark a tie rod."
    )


class _ReadingOptions(_FileOptions):
    origin: Point | None = None


class Drilling(_FileOptions):
    """The departures of a plate's holes from the full pattern.

    Positions are measured from the plate's axis, except those of `holes` and `origin`.

    Attributes:
        unit: The unit of length in a file of holes.
        layers: The layers of a drawing that hold the tube holes.
        tie_rod_marks: Further marks in a table, or layers of a drawing, that mean a tie rod.
        centre: The point of the pattern that lies on the plate's axis.
        lanes: The untubed lanes between passes.
        passes: The tube-side passes.
        windows: The untubed segments.
        counterbore: A counterbore in every hole.
        holes: The holes, in place of the pattern's, as [x, y], [x, y, diameter] or [x, y, "tie
            rod"] in mm. It may also name a table or a DXF drawing.
        origin: The plate's axis, as [x, y] in the coordinates of `holes` [mm].
        tie_rods: The [x, y] of each tie rod, which replaces the nearest tube [mm].
        hole_count: Number of tube holes in the plate, to confirm that none is missing from `holes`.
        file_notes: What the reader of a file skipped or assumed.
        file_plugged: Number of tubes that the file marks as plugged.
        file_doubts: Signs that the file leaves out some holes.
    """

    centre: Literal["hole", "ligament", "between_holes"] = absent(
        "The pattern is not shifted: a hole is on the axis.", "hole"
    )
    lanes: tuple[Lane, ...] = absent("There are no lanes.", ())
    passes: Annotated[tuple[Pass, ...], Field(max_length=32)] | None = absent(
        "The passes are not told apart."
    )
    windows: tuple[Window, ...] = absent("There are no windows.", ())
    counterbore: Counterbore | None = absent("The holes are plain.")
    holes: (
        Annotated[tuple[ListedHole, ...], Field(min_length=2, max_length=MOST_HOLES), OR_FILE]
        | None
    ) = absent("There is no list, and the holes are the pattern's.")
    origin: Point | None = left_open(
        "If listed holes seem to be off the axis, the layout is an open check."
    )
    tie_rods: Annotated[tuple[Point, ...], Field(max_length=1000)] = absent(
        "There are no tie rods.", ()
    )
    hole_count: Count | None = left_open(
        "If listed holes seem to be missing, the layout is an open check."
    )
    # What was found in the file is kept, so that a saved study gives the same warnings and verdict.
    file_notes: tuple[str, ...] | None = absent(
        "The reader of a hole file found nothing to record. It writes these keys itself."
    )
    file_plugged: Count | None = absent(
        "The reader of a hole file found nothing to record. It writes these keys itself."
    )
    file_doubts: tuple[str, ...] | None = absent(
        "The reader of a hole file found nothing to record. It writes these keys itself."
    )

    @model_validator(mode="before")
    @classmethod
    def _holes_from_file(cls, given: Any, info: ValidationInfo) -> Any:
        return with_file_read(given, info, {})

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.require("drilling", "holes that are not from a file", [], *_FILE_KEYS)
        require_named_apart(self.passes or ())
        if not self.holes:
            self.require("drilling", "a pattern's holes, which lie about the axis", [], "origin")
            self.require("drilling", "a pattern's holes, which are all drilled", [], "hole_count")
            return self
        if self.centre != "hole":
            raise ConflictError("drilling.centre cannot go with a list of drilling.holes")
        if any(lane.between_centres for lane in self.lanes):
            raise ConflictError(
                "drilling.lanes cannot move listed holes with between_centres: a list of "
                "drilling.holes has its lanes already"
            )
        require_list_apart(self.listed(), "drilling.holes")
        return self

    def listed(self, diameter: float = math.nan) -> HoleList:
        """Returns `holes` in their own coordinates, with `diameter` [mm] where none is given."""
        entries = self.holes or ()
        sizes = [e[2] if e[2:] not in ((), (TIE_ROD,)) else diameter for e in entries]
        return HoleList(
            np.column_stack([[entry[:2] for entry in entries], sizes]),
            np.array([entry[-1] == TIE_ROD for entry in entries]),
            [f"entry {n + 1}" for n in range(len(entries))],
            list(self.file_notes or ()),
        )


def with_file_read(given: Any, info: ValidationInfo, sheet: Mapping[str, Any]) -> Any:
    """Returns the keys of [drilling], with the holes of any file in place of its name.

    `sheet` holds those of the tubesheet's other tables that are valid.
    """
    if not isinstance(given, Mapping) or not isinstance(given.get("holes"), str):
        return given
    path = table_path("drilling.holes", given["holes"], info)
    chosen = {key: given[key] for key in (*_FILE_KEYS, "origin") if key in given}
    for key in ("layers", "tie_rod_marks"):
        if isinstance(chosen.get(key), str):
            chosen[key] = [chosen[key]]
    options = _ReadingOptions(**chosen)
    pattern: Pattern | None = sheet.get("pattern")
    marks = options.tie_rod_marks or ()
    for mark in filter(means_plugged, marks):
        raise ConflictError(
            f'drilling.tie_rod_marks has "{mark}", but a plugged tube keeps its hole, and a tie '
            "rod's place is solid metal. Take that mark out"
        )
    try:
        if path.suffix.lower() in (".dxf", ".dwg"):
            from ..hole_files.hole_drawing import DrawnPlate, read_hole_drawing

            diameter = sheet["plate"].outer_diameter if "plate" in sheet else math.inf
            plate = DrawnPlate(pattern, diameter, options.origin)
            found = read_hole_drawing(path, plate, options.unit, options.layers or (), marks)
        else:
            options.require("drilling", "a table of holes", [], "layers")
            found = read_hole_table(path, options.unit, marks, pattern)
    except InputError as error:
        raise ConflictError(f"drilling.holes: {error}") from None
    if len(found.holes) > MOST_HOLES:
        raise ConflictError(f"drilling.holes: {path} has more than {MOST_HOLES:,} holes")
    require_list_apart(found, f"drilling.holes: {path}", pattern, options.unit)
    entries: list[list[float | str]] = []
    for (x, y, size), is_tie_rod in zip(found.holes.tolist(), found.is_tie_rod, strict=True):
        if is_tie_rod:
            entries.append([x, y, TIE_ROD])
        else:
            entries.append([x, y] if math.isnan(size) else [x, y, size])
    notes = [f"{path.name}: {note}" for note in found.notes]
    doubts = [f"{path.name}: {doubt}" for doubt in found.doubts]
    rest = {key: value for key, value in given.items() if key not in _FILE_KEYS}
    kept = {"file_notes": notes, "file_doubts": doubts, "file_plugged": found.plugged}
    return rest | {"holes": entries} | {key: value or None for key, value in kept.items()}
