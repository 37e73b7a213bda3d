"""A saved field as a PyVista grid: mirrored, deformed, and with any component to colour it by."""

import numpy as np
import pyvista as pv

from ...errors import InputError
from ...stress.tensor import COMPONENTS, INTENSITIES, in_frame, turned
from ...study.running.results import Results
from ...tables.fields import FieldFile
from .field_selection import copies

POLAR = {"radial": 0, "hoop": 1, "srt": 3, "stz": 4, "srz": 5}
STRESSES = (*INTENSITIES, *(f"s{name}" for name in COMPONENTS), *POLAR)
DISPLACEMENTS = ("displacement", "ux", "uy", "uz", "ur")
SAVED_UNITS = {"ligament_pm": "MPa", "ligament_pm_pb": "MPa", "temperature": "°C"}


def _read(results: Results, record: FieldFile) -> pv.UnstructuredGrid:
    path = results.folder / record.file
    grid = pv.read(path) if path.is_file() else None
    if grid is None or not grid.n_cells or "stress" not in grid.point_data:
        raise InputError(f"{path} is missing or damaged. Run the study again.")
    return grid


def _image(grid: pv.DataSet, plan: np.ndarray) -> pv.DataSet:
    matrix, image = np.eye(3), grid.copy()
    matrix[:2, :2] = plan
    image.points = grid.points @ matrix
    image["displacement"] = grid["displacement"] @ matrix
    image["stress"] = in_frame(np.array(grid["stress"]), matrix.T)
    return image


class Scene:
    """One saved field, with the `names` of the arrays that can colour it."""

    def __init__(self, results: Results, record: FieldFile) -> None:
        self.record = record
        self.grid = _read(results, record)
        saved = [name for name in self.grid.array_names if name != "stress"]
        self.names = list(dict.fromkeys([*STRESSES, *DISPLACEMENTS, *saved]))

    def _plate_alone(self) -> pv.DataSet:
        """Returns the cells at the levels of the perforated zone, without the cylinders."""
        if "perforated" not in self.grid.cell_data:
            return self.grid
        low, high = self.grid.extract_cells(self.grid["perforated"] > 0).bounds[4:]
        levels = self.grid.cell_centers().points[:, 2]
        return self.grid.extract_cells((levels >= low) & (levels <= high))

    def surface(
        self, whole: bool, plane: tuple[int, float] | None = None, hide_cylinders: bool = False
    ) -> pv.DataSet:
        """Returns the outer faces of the model, or of the `whole` plate, below any `plane`."""
        grid = self._plate_alone() if hide_cylinders else self.grid
        surface, parts = grid.extract_surface(algorithm=None), []
        for image in copies(self.record) if whole else np.eye(2)[None]:
            part = surface
            if plane:  # the plane is turned back to the sector, which is cut as a solid
                normal = np.eye(3)[plane[0]]
                normal[:2] = normal[:2] @ image.T
                part = grid.clip(normal, origin=plane[1] * normal).extract_surface(algorithm=None)
            if part.n_cells:
                parts.append(_image(part, image))
        if not parts:
            raise InputError("--clip leaves nothing of the model.")
        return pv.merge(parts, merge_points=False) if len(parts) > 1 else parts[0]

    def values(self, surface: pv.DataSet, name: str) -> tuple[np.ndarray, str]:
        """Returns an array's values at the surface's points or cells, and their unit."""
        if name not in self.names:
            raise InputError(f'There is no field "{name}". Choose from: {", ".join(self.names)}.')
        stress = np.array(surface["stress"])
        moved = np.array(surface["displacement"])
        angle = np.arctan2(surface.points[:, 1], surface.points[:, 0])
        if name in INTENSITIES:
            return INTENSITIES[name](stress), "MPa"
        if name in POLAR:
            return turned(stress, angle)[:, POLAR[name]], "MPa"
        if name in STRESSES:
            return stress[:, COMPONENTS.index(name[1:])], "MPa"
        if name in DISPLACEMENTS:
            radial = moved[:, 0] * np.cos(angle) + moved[:, 1] * np.sin(angle)
            columns = [np.linalg.norm(moved, axis=1), *moved.T, radial]
            return columns[DISPLACEMENTS.index(name)], "mm"
        return np.array(surface[name]), SAVED_UNITS.get(name, "")

    def limits(self, surface: pv.DataSet, name: str, values: np.ndarray) -> tuple[float, float]:
        """Returns the range of the colours.

        A stress's is that of the perforated zone, because it has no bound at a sharp junction.
        """
        if (name in STRESSES or name.endswith("strain")) and "perforated" in surface.cell_data:
            inside = surface.cell_data_to_point_data()["perforated"] > 0.999
            values = values[inside] if inside.any() else values
        return float(np.nanmin(values)), float(np.nanmax(values))

    def scale(self, surface: pv.DataSet, deform: float | None) -> float:
        """Returns the factor on the displacements: `deform`, or a visible one if that is True."""
        if deform is not True:
            return deform or 0.0
        farthest = np.linalg.norm(surface["displacement"], axis=1).max()
        return float(f"{0.05 * surface.length / farthest:.1g}") if farthest else 0.0
