"""Lines and planes through another program's field of stress."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.options import Linearisation
from ..stress.linearise import linearise
from ..stress.tensor import COMPONENTS, in_frame
from .components import component, ordered, tensor
from .frd import read_frd
from .section import Section, frame

LARGEST_FILE = 2e9
OURS = {"stress", "displacement", "tresca", "mises"}
REACH = (
    2e-3  # of a section's length, outside the mesh: a mesh follows a curved surface only so closely
)


def _rule(panels: int) -> np.ndarray:
    """Two Gauss points in each panel of the length from 0 to 1, all of equal weight."""
    return ((np.arange(panels)[:, None] + 0.5 + np.array([-1, 1]) / np.sqrt(12)) / panels).ravel()


def _read_vtu(path: Path) -> Any:
    import pyvista as pv

    pv.vtk_verbosity("off")
    reader = pv.XMLUnstructuredGridReader(path)
    try:
        grid = reader.read()
    except Exception:  # whatever VTK's error becomes in this release of PyVista
        grid = None
    if grid is None or not grid.n_cells:
        raise InputError(f"{path}: is damaged, or is not a VTU file.")
    return grid


def _simple(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name.lower())


def _stress_of(
    grid: Any, path: Path, name: str | None, order: str | None
) -> tuple[np.ndarray, bool]:
    """The tensor, and whether it is at the points or else in the cells."""
    for data, at_points in ((grid.point_data, True), (grid.cell_data, False)):
        tensors = [
            key for key in data if data[key].ndim == 2 and data[key].shape[1] in (3, 4, 6, 9)
        ]
        likely = [
            key
            for key in tensors
            if (key == name if name else re.fullmatch(r"s|sig(ma)?|.*stress(es)?", _simple(key)))
        ]
        if len(likely) > 1:
            raise InputError(
                f"{path}: has several stresses. Choose with --field: {', '.join(likely)}."
            )
        if likely:
            values, array = (
                np.array(data[likely[0]], dtype=float),
                data.VTKObject.GetArray(likely[0]),
            )
            names = [
                component(_simple(array.GetComponentName(k) or ""), bare=True)
                for k in range(values.shape[1])
            ]
            if not order and (None not in names or set(data) >= OURS):
                order = (
                    ",".join(COMPONENTS if None in names else map(str, names))
                    if values.shape[1] < 9
                    else None
                )
            return tensor(ordered(values, order, f'"{likely[0]}" in {path}')), at_points
        scalars = {
            c: np.array(data[key])
            for key in data
            if data[key].ndim == 1 and (c := component(_simple(key)))
        }
        if len(scalars) >= 3 and not name:
            return tensor(scalars), at_points
    raise InputError(
        f"{path}: has no stress"
        + f' "{name}"' * bool(name)
        + f". Choose with --field from: {', '.join(grid.array_names)}."
    )


class StressField:
    def __init__(self, path: Path, name: str | None, order: str | None, step: int | None) -> None:
        self.path, self.notes = path, []
        try:
            size = path.stat().st_size
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
        if size > LARGEST_FILE:
            raise InputError(f"{path}: is larger than the limit of {LARGEST_FILE / 1e9:g} GB.")
        if path.suffix.lower() == ".frd":
            self.grid, note = read_frd(path, step)
            self.notes.append(note)
        else:
            self.grid = _read_vtu(path)
            stress, at_points = _stress_of(self.grid, path, name, order)
            self.grid.clear_data()
            (self.grid.point_data if at_points else self.grid.cell_data)["stress"] = stress
        extent = np.ptp(self.grid.points, axis=0)
        # A plane or axisymmetric model lies across one axis. CalculiX gives it some depth in z.
        self.flat = int(extent.argmin()) if extent.min() <= 1e-9 * extent.max() else None
        self.normal = 2 if self.flat is None else self.flat

    def _point(self, coordinates: Sequence[float]) -> np.ndarray:
        if len(coordinates) == 3:
            return np.array(coordinates, dtype=float)
        return np.insert(
            np.array(coordinates, dtype=float),
            self.normal,
            0 if self.flat is None else self.grid.points[0, self.flat],
        )

    def _sample(self, points: np.ndarray, what: str, length: float) -> np.ndarray:
        import pyvista as pv

        def probe(places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            found = pv.PolyData(places).sample(self.grid, tolerance=1e-6 * length)
            return np.array(found["stress"], dtype=float), np.array(found["vtkValidPointMask"]) == 0

        stress, outside = probe(points)
        for step in REACH * length * np.vstack([np.eye(3), -np.eye(3)]):
            if outside.any():
                stress[outside], outside[outside] = probe(points[outside] + step)
        if outside.any() or not np.isfinite(stress).all():
            at = ", ".join(
                f"{value:.6g}"
                for value in points[(outside | ~np.isfinite(stress).all(axis=1)).argmax()]
            )
            raise InputError(
                f"{self.path}: the {what} "
                + ("leaves the metal" if outside.any() else "has no stress")
                + f" at ({at})."
            )
        return stress

    def section(
        self, coordinates: Sequence[float], options: Linearisation, axisymmetric: bool
    ) -> Section:
        """A line between two points; or a plane, whose other side runs to a third."""
        count = 3 if len(coordinates) == 9 else 2
        start, end, *corner = (self._point(part) for part in np.reshape(coordinates, (count, -1)))
        side, length = (
            corner[0] - start if corner else np.zeros(3),
            float(np.linalg.norm(end - start)),
        )
        what = "plane" if corner else "line"
        if not length or (
            corner and np.linalg.norm(np.cross(end - start, side)) <= 1e-9 * length**2
        ):
            raise InputError(
                f"A {what} needs points that are apart"
                + ", and not in one line" * bool(corner)
                + "."
            )
        along, across = _rule(60 if corner else 200), _rule(20) if corner else np.zeros(1)
        points = start + along[:, None, None] * (end - start) + across[:, None] * side
        if axisymmetric and (
            corner or points[..., 0].min() < 0 or start[self.normal] != end[self.normal]
        ):
            raise InputError(
                "An axisymmetric section is a line in the model's plane, with the radius as x."
            )
        second = (
            np.cross(side, end - start)
            if corner
            else np.eye(3)[self.normal]
            if axisymmetric
            else None
        )
        stress = in_frame(
            self._sample(points.reshape(-1, 3), what, length), frame(end - start, second)
        )
        position = np.repeat(2 * along - 1, len(across))
        linear = linearise(
            position, np.ones(len(position)), stress, points[:, 0, 0] if axisymmetric else None
        )
        return Section.of(linear, stress, length, options, axisymmetric, self.notes)
