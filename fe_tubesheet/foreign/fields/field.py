"""Lines and planes through another program's field of stress."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...stress.linearise import linearise
from ...stress.tensor import in_frame
from ..bounds import LARGEST, SHORTEST, is_absurd
from ..request import Request, warning
from ..section import LinearisedSection, frame
from .arrays import StressMesh, find_stress
from .bodies import check_bodies
from .frd import read_frd
from .meshes import read_mesh
from .midside import fill_midside_nodes

LARGEST_FILE = 2e9
# Of a section's length, outside the mesh: a mesh follows a curved surface only so closely.
REACH = 2e-3
# Of a section's length. The stress at an end is extrapolated from this far inside, and twice it.
INSIDE = 2e-4
BEYOND = 0.02  # of a section's length: this far past its ends, there should be no metal
SKEW = 0.1  # the cosine of the angle between a plane's sides


def _rule(panels: int) -> np.ndarray:
    """Two Gauss points in each panel of the length from 0 to 1, all of equal weight."""
    return ((np.arange(panels)[:, None] + 0.5 + np.array([-1, 1]) / np.sqrt(12)) / panels).ravel()


class StressField:
    """A result file's mesh and stress, through which sections are cut."""

    def __init__(self, request: Request) -> None:
        self.request, path = request, request.path
        try:
            size = path.stat().st_size
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
        if size > LARGEST_FILE:
            raise InputError(f"{path}: is larger than the limit of {LARGEST_FILE / 1e9:g} GB.")
        if path.suffix.lower() == ".frd":
            result = read_frd(path, request.step)
            self.mesh = StressMesh(result.grid, [])
        else:
            result = read_mesh(path, request.step)
            self.mesh = find_stress(result.grid, request)
        self.grid, self.has_steps = self.mesh.grid, result.has_steps
        self.notes = result.notes + self.mesh.notes
        if is_absurd(self.grid.points).any():
            raise InputError(f"{path}: a node's coordinate is not a number under {LARGEST:g}.")
        if "stress" in self.grid.point_data:
            self.notes += fill_midside_nodes(self.grid, path)
        extent = np.ptp(self.grid.points, axis=0)
        # A plane or axisymmetric model lies across one axis. CalculiX gives it some depth in z.
        self.flat = int(extent.argmin()) if extent.min() <= 1e-9 * extent.max() else None
        self.normal = 2 if self.flat is None else self.flat

    def section(self, coordinates: Sequence[float]) -> LinearisedSection:
        """A line between two points; or a plane, whose other side runs to a third."""
        is_plane = len(coordinates) == 9
        axisymmetric = self.request.axisymmetric
        what = "plane" if is_plane else "line"
        corners = [self._point(part) for part in np.reshape(coordinates, (2 + is_plane, -1))]
        start, end = corners[:2]
        side = corners[2] - start if is_plane else np.zeros(3)
        length = float(np.linalg.norm(end - start))
        if length < SHORTEST:
            raise InputError(f"A {what} needs points that are apart.")
        if is_plane:
            _require_an_area(end - start, side)
        in_plane = min(start[0], end[0]) > -INSIDE * length and (end - start)[self.normal] == 0
        if axisymmetric and (is_plane or not in_plane):
            raise InputError(
                "An axisymmetric section is a line in the model's plane, with the radius as x."
            )

        along, across = (_rule(60), _rule(20)) if is_plane else (_rule(200), np.zeros(1))

        def places(shares: np.ndarray) -> np.ndarray:
            return start + shares[:, None, None] * (end - start) + across[:, None] * side

        points = places(along)
        stress = self._sample(points, what, length)
        near_ends = places(np.array([INSIDE, 2 * INSIDE, 1 - INSIDE, 1 - 2 * INSIDE]))
        ends = _at_the_ends(self._probe(near_ends, length)[0], stress, along)

        if is_plane:
            axes = frame(end - start, np.cross(side, end - start))
        else:
            axes = frame(end - start, np.eye(3)[self.normal] if axisymmetric else None)
        stress = in_frame(stress.reshape(-1, 6), axes)
        ends = in_frame(ends, axes)
        position = np.repeat(2 * along - 1, len(across))
        radius = points[:, 0, 0] if axisymmetric else None
        linear = linearise(position, np.ones(len(position)), stress, radius)
        section = LinearisedSection.of(linear, stress, ends, length, axes, self.request)

        subject = f"{self.request.path}: the {what}"
        notes = self.notes + check_bodies(self.grid, points.reshape(-1, 3), length, subject)
        _, outside = self._probe(places(np.array([-BEYOND, 1 + BEYOND])), length)
        notes += _misplaced(subject, end - start, side, outside)
        if not stress.any():
            notes.append(warning(f"{subject} has a stress of 0 throughout."))
        elif (~stress.reshape(len(along), -1).any(axis=1)).sum() > 1:
            notes.append(
                warning(f"{subject} has a stress of 0 in part, as where none was written out.")
            )
        if self.flat is not None and not axisymmetric:
            notes.append("The mesh is flat. If the model is axisymmetric, give --axisymmetric.")
        if len(coordinates) == 4 and self.flat is None:
            notes.append("The line has no z, so it is taken at z = 0.")
        return replace(
            section,
            notes=notes + section.notes,
            stress_unit=self.mesh.stress_unit,
            length_unit=self.mesh.length_unit,
        )

    def _point(self, coordinates: Sequence[float]) -> np.ndarray:
        if len(coordinates) == 3:
            return np.array(coordinates, dtype=float)
        return np.insert(
            np.array(coordinates, dtype=float),
            self.normal,
            0 if self.flat is None else self.grid.points[0, self.flat],
        )

    def _probe(self, points: np.ndarray, length: float) -> tuple[np.ndarray, np.ndarray]:
        """The stress at points (..., 3), and which are outside the mesh. Those have NaN."""
        import pyvista as pv

        found = pv.PolyData(points.reshape(-1, 3)).sample(self.grid, tolerance=1e-6 * length)
        outside = np.array(found["vtkValidPointMask"]).reshape(points.shape[:-1]) == 0
        stress = np.array(found["stress"], dtype=float).reshape(*outside.shape, 6)
        stress[outside] = np.nan
        return stress, outside

    def _sample(self, points: np.ndarray, what: str, length: float) -> np.ndarray:
        stress, outside = self._probe(points, length)
        for step in REACH * length * np.vstack([np.eye(3), -np.eye(3)]):
            if outside.any():
                stress[outside], outside[outside] = self._probe(points[outside] + step, length)
        unknown = outside if outside.any() else is_absurd(stress).any(axis=-1)
        if unknown.any():
            at = ", ".join(f"{value:.6g}" for value in points[unknown][0])
            cause = "leaves the metal" if outside.any() else "has no stress"
            if np.isfinite(stress[unknown][0]).all():
                cause = f"has a stress above {LARGEST:g}, which is absurd in any unit,"
            raise InputError(f"{self.request.path}: the {what} {cause} at ({at}).")
        return stress


def _require_an_area(through: np.ndarray, side: np.ndarray) -> None:
    if np.linalg.norm(np.cross(through, side)) <= 1e-9 * (through @ through):
        raise InputError("A plane needs points that are apart, and not in one line.")


def _misplaced(subject: str, through: np.ndarray, side: np.ndarray, clear: np.ndarray) -> list[str]:
    """Warnings. `clear` (2, points across) marks where there is no metal beyond the two ends."""
    found = [
        f"{subject} may not cross the whole wall: there is metal beyond its {name}."
        for name, is_clear in zip(("start", "end"), clear, strict=True)
        if not is_clear.any()
    ]
    if abs(side @ through) > SKEW * np.linalg.norm(side) * np.linalg.norm(through):
        found.append(
            f"{subject} is not a rectangle. Its second and third points must both be corners "
            "next to the first."
        )
    return [warning(text) for text in found]


def _at_the_ends(near: np.ndarray, stress: np.ndarray, along: np.ndarray) -> np.ndarray:
    """The stress (2, points across, 6) at the start and the end.

    A point on the surface itself may miss the mesh, or land in the next body. So we extrapolate
    from `near`, two points just inside each end, or else from the first two Gauss points.
    """
    close = 2 * near[[0, 2]] - near[[1, 3]]
    first, second = stress[[0, -1]], stress[[1, -2]]
    farther = first + (first - second) * along[0] / (along[1] - along[0])
    return np.where(is_absurd(close), farther, close)
