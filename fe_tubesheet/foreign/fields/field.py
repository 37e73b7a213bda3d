"""Classification lines and planes through a stress field on a mesh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...stress.linearise import linearise
from ...stress.tensor import in_frame
from ..bounds import LARGEST, SHORTEST, is_out_of_bounds
from ..request import Request, warning
from ..section import LinearisedSection, frame
from .arrays import StressMesh, find_stress
from .bodies import check_bodies
from .frd import read_frd
from .meshes import ResultMesh, read_mesh
from .midside import fill_midside_nodes
from .symmetry import GridSymmetry, declared_symmetry

LARGEST_FILE = 2e9
# The next three distances are fractions of a section's length.
# How far a section may lie outside the mesh, which only approximates a curved surface.
OUTSIDE_TOLERANCE = 2e-3
# The stress at an end is extrapolated from this far inside, and from twice as far.
END_OFFSET = 2e-4
CLEARANCE = 0.02  # there should be no metal this far past a section's ends
SKEW = 0.1  # the largest cosine of the angle between a plane's sides


def _gauss_points(panels: int) -> np.ndarray:
    """Returns two Gauss points in each panel of the interval from 0 to 1, all of equal weight."""
    return ((np.arange(panels)[:, None] + 0.5 + np.array([-1, 1]) / np.sqrt(12)) / panels).ravel()


def read_field(request: Request) -> ResultMesh:
    """Reads the request's result file."""
    path = request.path
    try:
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if size > LARGEST_FILE:
        raise InputError(f"{path}: is larger than the limit of {LARGEST_FILE / 1e9:g} GB.")
    return (read_frd if path.suffix.lower() == ".frd" else read_mesh)(path, request.step)


class StressField:
    """A mesh and its stress, through which sections are cut."""

    def __init__(self, request: Request, result: ResultMesh) -> None:
        self.request, path = request, request.path
        self.symmetry = declared_symmetry(result.grid, str(path))
        is_frd = path.suffix.lower() == ".frd"
        self.mesh = StressMesh(result.grid, []) if is_frd else find_stress(result.grid, request)
        self.grid, self.has_steps = self.mesh.grid, result.has_steps
        self.notes = result.notes + self.mesh.notes
        if is_out_of_bounds(self.grid.points).any():
            raise InputError(f"{path}: a node's coordinate is not a number under {LARGEST:g}.")
        if "stress" in self.grid.point_data:
            self.notes += fill_midside_nodes(self.grid, path)
        extent = np.ptp(self.grid.points, axis=0)
        # A plane or axisymmetric model lies across one axis. CalculiX gives it some depth in z.
        self.flat = int(extent.argmin()) if extent.min() <= 1e-9 * extent.max() else None
        self.normal = 2 if self.flat is None else self.flat

    def section(self, coordinates: Sequence[float]) -> LinearisedSection:
        """Linearises a line between two points, or a plane whose other side runs to a third."""
        is_plane = len(coordinates) == 9
        what = "plane" if is_plane else "line"
        corners = [self._point(part) for part in np.reshape(coordinates, (2 + is_plane, -1))]
        start, end = corners[:2]
        side = corners[2] - start if is_plane else np.zeros(3)
        length = float(np.linalg.norm(end - start))
        if length < SHORTEST:
            raise InputError(f"A {what} needs points that are apart.")
        if is_plane:
            _require_an_area(end - start, side)
        meridian = None if is_plane else self._meridian(start, end)
        if self.request.axisymmetric and meridian is None:
            raise InputError(
                "An axisymmetric section is a line in the model's plane, with the radius as x."
            )

        along, across = (
            (_gauss_points(60), _gauss_points(20))
            if is_plane
            else (_gauss_points(200), np.zeros(1))
        )

        def points_at(fractions: np.ndarray) -> np.ndarray:
            return start + fractions[:, None, None] * (end - start) + across[:, None] * side

        points = points_at(along)
        stress = self._sample(points, what, length)
        near_ends = points_at(
            np.array([END_OFFSET, 2 * END_OFFSET, 1 - END_OFFSET, 1 - 2 * END_OFFSET])
        )
        ends = _at_the_ends(self._probe(near_ends, length)[0], stress, along)

        if is_plane:
            axes = frame(end - start, np.cross(side, end - start))
        else:
            axes = frame(end - start, None if meridian is None else meridian[1])
        stress = in_frame(stress.reshape(-1, 6), axes)
        ends = in_frame(ends, axes)
        position = np.repeat(2 * along - 1, len(across))
        radius = None if meridian is None else points[:, 0] @ meridian[0]
        linear = linearise(position, np.ones(len(position)), stress, radius)
        section = LinearisedSection.of(linear, stress, ends, length, axes, self.request)

        folded, _ = self.symmetry.fold(points.reshape(-1, 3))
        subject = f"{self.request.path}: the {what}"
        notes = self.notes + check_bodies(self.grid, folded, length, subject)
        _, outside = self._probe(points_at(np.array([-CLEARANCE, 1 + CLEARANCE])), length)
        notes += _placement_warnings(subject, end - start, side, outside)
        if not stress.any():
            notes.append(warning(f"{subject} has a stress of 0 throughout."))
        elif (~stress.reshape(len(along), -1).any(axis=1)).sum() > 1:
            notes.append(
                warning(f"{subject} has a stress of 0 in part, as where none was written out.")
            )
        if self.symmetry.axisymmetric:
            how = "is not in a plane through its axis, so it is not" if meridian is None else "is"
            notes.append(f"The model is axisymmetric. The {what} {how} weighted by the radius.")
        elif self.flat is not None and meridian is None:
            notes.append("The mesh is flat. If the model is axisymmetric, give --axisymmetric.")
        if len(coordinates) == 4 and self.flat is None:
            notes.append("The line has no z, so it is taken at z = 0.")
        return replace(
            section,
            notes=notes + section.notes,
            axisymmetric=meridian is not None,
            stress_unit=self.mesh.stress_unit,
            length_unit=self.mesh.length_unit,
        )

    def _meridian(self, start: np.ndarray, end: np.ndarray) -> np.ndarray | None:
        """Returns the radial and hoop directions (2, 3) of a line in an axisymmetric model.

        Returns None for any other model, or if the line is not in a half-plane through the axis.
        """
        tolerance = END_OFFSET * np.linalg.norm(end - start)
        if self.symmetry.axisymmetric:
            x, y, _ = max(start, end, key=lambda point: np.hypot(*point[:2]))
            cos, sin = np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))
            radial, hoop = np.array([[cos, sin, 0], [-sin, cos, 0]])
            in_plane = abs((end - start) @ hoop) < 10 * tolerance  # allows rounded coordinates
        else:
            radial, hoop = np.eye(3)[[0, self.normal]]
            in_plane = self.request.axisymmetric and (end - start) @ hoop == 0
        on_one_side = min(start @ radial, end @ radial) > -tolerance
        return np.array([radial, hoop]) if in_plane and on_one_side else None

    def _point(self, coordinates: Sequence[float]) -> np.ndarray:
        if len(coordinates) == 3:
            return np.array(coordinates, dtype=float)
        return np.insert(
            np.array(coordinates, dtype=float),
            self.normal,
            0 if self.flat is None else self.grid.points[0, self.flat],
        )

    def _probe(self, points: np.ndarray, length: float) -> tuple[np.ndarray, np.ndarray]:
        """Returns the stress at points (..., 3), and a mask of those outside, which get NaN."""
        import pyvista as pv

        folded, matrices = self.symmetry.fold(points.reshape(-1, 3))
        found = pv.PolyData(folded).sample(self.grid, tolerance=1e-6 * length)
        outside = np.array(found["vtkValidPointMask"]).reshape(points.shape[:-1]) == 0
        stress = np.array(found["stress"], dtype=float)
        if self.symmetry != GridSymmetry():
            stress = in_frame(stress, matrices)
        stress = stress.reshape(*outside.shape, 6)
        stress[outside] = np.nan
        return stress, outside

    def _sample(self, points: np.ndarray, what: str, length: float) -> np.ndarray:
        """Returns the stress at a section's points, which may lie just outside the mesh."""
        stress, outside = self._probe(points, length)
        for step in OUTSIDE_TOLERANCE * length * np.vstack([np.eye(3), -np.eye(3)]):
            if outside.any():
                stress[outside], outside[outside] = self._probe(points[outside] + step, length)
        unknown = outside if outside.any() else is_out_of_bounds(stress).any(axis=-1)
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


def _placement_warnings(
    subject: str, through: np.ndarray, side: np.ndarray, clear: np.ndarray
) -> list[str]:
    """Returns warnings that a section does not cross the whole wall, or is no rectangle.

    `clear` (2, points across) marks where there is no metal beyond the two ends.
    """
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
    """Returns the stress (2, points across, 6) at the start and the end.

    A point on the surface itself may miss the mesh, or land in the next body. So we extrapolate
    from `near`, two points just inside each end, or else from the first two Gauss points.
    """
    close = 2 * near[[0, 2]] - near[[1, 3]]
    first, second = stress[[0, -1]], stress[[1, -2]]
    farther = first + (first - second) * along[0] / (along[1] - along[0])
    return np.where(is_out_of_bounds(close), farther, close)
