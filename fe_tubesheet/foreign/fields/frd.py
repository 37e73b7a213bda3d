"""The mesh and the stresses of a CalculiX result file, which is in columns of fixed width."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...stress.tensor import COMPONENTS
from ..names import component
from ..request import warning
from .meshes import ResultMesh

# For each of CalculiX's types of element: VTK's type, and the order of its nodes there.
_TYPES = {
    1: (12, range(8)),
    2: (13, range(6)),
    3: (10, range(4)),
    4: (25, [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]),
    5: (26, [*range(9), 12, 13, 14, 9, 10, 11]),
    6: (24, range(10)),
    7: (5, range(3)),
    8: (22, range(6)),
    9: (9, range(4)),
    10: (23, range(8)),
}
# Nothing separates the numbers. Some Windows builds write three digits in the exponent, which
# widens the columns. A digit that is followed by a decimal point belongs to the next number.
_NUMBER = re.compile(r"-?\d\.\d+[eE][-+]\d{2,3}(?!\.)")
# A result's title ends with the type of analysis, the step's number, a word and the format.
_ANALYSIS_TYPE = re.compile(r"\s(\d)[ \d]{0,4}\d\D+\d\s*$")
_EIGENVALUE_ANALYSES = {"2": "a vibration", "4": "a buckling"}


@dataclass
class _StressSet:
    """One block of stresses. `number` counts them from 1, and `title` is its 100C line."""

    number: int
    title: str
    lines: list[str]
    is_complex: bool = False

    @property
    def eigenvalue_analysis(self) -> str | None:
        """The kind of eigenvalue analysis, whose stresses have an arbitrary size, or else None."""
        found = _ANALYSIS_TYPE.search(self.title)
        kind = "2" if "MODAL" in self.title else found[1] if found else ""
        return _EIGENVALUE_ANALYSES.get(kind)

    def is_preferred_to(self, earlier: "_StressSet | None") -> bool:
        """Whether this set replaces an earlier one as the default. A mode never replaces a load."""
        return not (earlier and self.eigenvalue_analysis and not earlier.eigenvalue_analysis)


def _block(lines: Iterator[str]) -> Iterator[str]:
    for line in lines:
        if line.startswith(" -3"):
            return
        yield line.rstrip()
    raise ValueError("it ends within a block")


def _values(lines: list[str], count: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Returns the nodes' numbers and their values. A node with one NaN gets NaN throughout."""
    numbers, values = [], []
    for line in lines:
        if not line.startswith(" -1"):
            continue
        if re.search("nan|inf|#", line, re.I):
            numbers.append(int(line[3 : 3 + width]))
            values.append([np.nan] * count)
            continue
        cells = _NUMBER.findall(line)
        if len(cells) != count:
            raise ValueError("a row is cut short")
        numbers.append(int(line[3 : line.index(cells[0])]))
        values.append([float(cell) for cell in cells])
    return np.array(numbers), np.array(values)


def _stresses(lines: list[str], width: int) -> tuple[np.ndarray, np.ndarray]:
    numbers, values = _values(lines, 6, width)
    names = [component(line.split()[1].lower()) for line in lines if line.startswith(" -5")]
    if names:
        values = values[:, [names.index(name) for name in COMPONENTS]]
    return numbers, values


def _elements(lines: list[str], width: int) -> Iterator[tuple[int, list[int]]]:
    starts = [n for n, line in enumerate(lines) if line.startswith(" -1")]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        text = "".join(line[3:] for line in lines[start + 1 : end])
        if (kind := int(lines[start][3 + width : 8 + width])) in _TYPES:
            yield _TYPES[kind][0], [int(text[width * k : width * (k + 1)]) for k in _TYPES[kind][1]]


def read_frd(path: Path, step: int | None) -> ResultMesh:
    """Reads the mesh with the array "stress". The default step is the last that is not a mode."""
    import pyvista as pv

    blocks: dict[str, list[str]] = {}
    found, width = 0, 10
    title, is_unfinished = "", False
    chosen: _StressSet | None = None
    try:
        with path.open(encoding="latin-1") as lines:
            for line in lines:
                if line.startswith(("    2C", "    3C")):
                    if (form := line.split()[-1]) not in ("0", "1"):
                        raise InputError(
                            f"{path}: is binary. "
                            "Ask CalculiX for *NODE FILE and *EL FILE, which write text."
                        )
                    width = 5 * (1 + int(form))
                    blocks[line[4]] = list(_block(lines))
                elif line.startswith("  100C"):
                    title = line
                elif line.startswith(("    1UPGM", " 9999")):  # CalculiX's first and last marks
                    is_unfinished = "UPGM" in line
                elif line.startswith(" -4") and line.split()[1] == "STRESS":
                    found += 1
                    stresses = _StressSet(found, title, list(_block(lines)))
                    if step == found or (step is None and stresses.is_preferred_to(chosen)):
                        chosen = stresses
                elif line.startswith(" -4  STRESSI") and chosen and chosen.number == found:
                    chosen.is_complex = True
        if "3" not in blocks:
            raise ValueError("it has no elements")
        if chosen is None:
            raise InputError(
                f"{path}: has {found} sets of stresses"
                + (f", so --step cannot be {step}." if found else ". Ask for S under *EL FILE.")
            )
        numbers, points = _values(blocks["2"], 3, width)
        stressed, values = _stresses(chosen.lines, width)
        kinds, cells = zip(*_elements(blocks["3"], width), strict=True)
        index_of = dict(zip(numbers.tolist(), range(len(numbers)), strict=True))
        grid = pv.UnstructuredGrid(
            [n for cell in cells for n in (len(cell), *map(index_of.__getitem__, cell))],
            np.array(kinds),
            points,
        )
        stress = np.full((len(points), 6), np.nan)
        meshed = np.isin(stressed, numbers)
        stress[[index_of[node] for node in stressed[meshed].tolist()]] = values[meshed]
    except InputError:
        raise
    except (ValueError, KeyError, IndexError):
        raise InputError(f"{path}: is cut short, or is not a CalculiX result file.") from None
    grid.point_data["stress"] = stress
    notes = [f"Stresses {chosen.number} of the file's {found}."]
    if step is None and chosen.number < found:
        notes.append("The later ones are of vibration or buckling modes, and are passed over.")
    if not meshed.all():
        notes.append(f"Nodes with a stress that are not in the mesh: {(~meshed).sum()}.")
    reasons = _reasons_for_warning(chosen, is_unfinished)
    return ResultMesh(grid, notes + [warning(f"{path}: {text}") for text in reasons], True)


def _reasons_for_warning(chosen: _StressSet, is_unfinished: bool) -> Iterator[str]:
    """Yields each reason why the stresses may not be those under the whole load."""
    if analysis := chosen.eigenvalue_analysis:
        yield f"these are a mode's stresses, from {analysis} analysis, and their size is arbitrary."
    if chosen.is_complex:
        yield "these stresses are only the real part of a harmonic response."
    if is_unfinished:
        yield "has no end mark, so CalculiX may have stopped before it reached the whole load."
