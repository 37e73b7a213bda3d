"""Draws the chosen field in a PyVista plotter, with its captions and marks."""

import numpy as np
import pyvista as pv

from ...errors import InputError
from ...study.running.results import Results
from ...tables.vessel import Ligament
from ..columns import (
    matching,
)
from ..report_parts import (
    Units,
    swept_columns,
)
from .field_selection import FieldSelection, caption, choose
from .scene import Scene

# A ligament's membrane and bending stress in each component.
TENSORS = {
    "tt": (Ligament.membrane_tt, Ligament.bending_tt),
    "nn": (Ligament.membrane_nn, Ligament.bending_nn),
    "zz": (Ligament.membrane_zz, Ligament.bending_zz),
    "tn": (Ligament.membrane_tn, Ligament.bending_tn),
    "nz": (Ligament.membrane_nz, Ligament.bending_nz),
    "tz": (Ligament.membrane_tz, Ligament.bending_tz),
}


class Display:
    """The selected field, as it is drawn in a plotter."""

    def __init__(self, plotter: pv.Plotter, results: Results, selection: FieldSelection) -> None:
        self.plotter = plotter
        self.results = results
        self.selection = selection
        self.units = Units(results)
        self.scene = Scene(results, choose(results, selection))
        if selection.view == "plan" and self.scene.record.axisymmetric:
            raise InputError("An axisymmetric model has only its section. Drop --view plan.")

    @property
    def ligaments(self) -> list[Ligament]:
        labels = (*swept_columns(self.results), Ligament.sheet, Ligament.model, Ligament.load_case)
        return matching(self.results.tables.ligaments, self.scene.record, *labels)

    def draw(self) -> None:
        plotter = self.plotter
        scene = self.scene
        selection = self.selection
        units = self.units
        name, plane = selection.field or "tresca", self.plane
        surface = scene.surface(selection.whole, plane, selection.hide_cylinders)
        values, unit = scene.values(surface, name)
        values = units.value(values, unit)
        low, high = scene.limits(surface, name, values)
        scale = scene.scale(surface, selection.deform)
        surface.point_data["place"] = surface.points.copy()
        surface.points = surface.points + scale * surface["displacement"]
        self.surface = surface
        for title in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(title)
        bar = {
            "title": units.label(name, unit) + "\n",
            "fmt": "%.4g",
            "position_x": 0.2,
            "width": 0.6,
        }
        plotter.add_mesh(
            surface,
            name="model",
            scalars=values,
            clim=(low, high),
            cmap="turbo",
            nan_color="lightgrey",
            lighting=not self.flat,
            ambient=0.35,
            diffuse=0.7,
            scalar_bar_args=bar,
            reset_camera=False,
        )
        lines = [caption(self.results, scene.record)]
        if scale:
            lines.append(f"displacements x {scale:g}")
        if plane:
            place = f"{units.value(plane[1], 'mm'):g} {units.name('mm')}"
            lines.append(f"clipped at {'xyz'[plane[0]]}={place}")
        if values.min() < low or values.max() > high:
            lines.append(
                "colours span the perforated zone; "
                f"the whole model has {values.min():.4g} to {values.max():.4g}"
            )
        lines.append(self._mark_maximum(values, unit))
        panel = self._mark_ligament()
        plotter.add_text("\n".join(lines), position="upper_left", font_size=8, name="caption")
        plotter.add_text(
            "\n".join(panel), position="upper_right", font_size=8, font="courier", name="ligament"
        )
        plotter.render_window.SetWindowName(
            " | ".join(["fe-tubesheet", name, *lines[:3], *panel[:3]])
        )

    @property
    def flat(self) -> bool:
        return self.scene.grid.GetCell(0).GetCellDimension() == 2

    @property
    def plane(self) -> tuple[int, float] | None:
        """The axis that the clip cuts across, and its place on that axis [mm]."""
        if plane := self.selection.plane(self.results):
            plane = plane.within(abs(self.scene.grid.points[:, plane.axis]).max())
        return (plane.axis, plane.place) if plane else None

    def _mark_maximum(self, values: np.ndarray, unit: str) -> str:
        """Marks the value of largest magnitude, and returns a line that says where it is."""
        surface = self.surface
        units = self.units
        at = int(np.nanargmax(abs(values)))
        of_nodes = len(values) == surface.n_points
        nodes = [at] if of_nodes else surface.get_cell(at).point_ids
        self.plotter.add_point_labels(
            surface.points[nodes].mean(axis=0, keepdims=True),
            [f"max {values[at]:.4g}"],
            name="maximum",
            point_color="black",
            point_size=12,
            render_points_as_spheres=True,
            shape_color="white",
            font_size=14,
            always_visible=True,
            reset_camera=False,
        )
        x, y, z = units.value(surface["place"][nodes].mean(axis=0), "mm").round(6) + 0.0
        size = f"{values[at]:.4g} {units.name(unit)}".strip()
        return f"maximum {size} at x={x:.4g}, y={y:.4g}, z={z:.4g} {units.name('mm')}"

    def place_of(self, ligament: Ligament) -> list[float]:
        """Returns a ligament's x and y [mm] in the model that is shown."""
        if self.scene.record.axisymmetric:
            return [ligament.radius, 0]
        return [ligament.x, ligament.y]

    def _mark_ligament(self) -> list[str]:
        """Puts a pin through the selected ligament, and returns the lines of its panel."""
        number, units = self.selection.ligament, self.units
        self.plotter.remove_actor("mark")
        if number is None:
            return []
        if not 1 <= number <= len(self.ligaments):
            raise InputError(
                f"This result has {len(self.ligaments)} ligaments, "
                f"so --ligament cannot be {number}."
            )
        ligament = self.ligaments[number - 1]
        thickness = self.results.study["plate"]["thickness"]
        x, y = self.place_of(ligament)
        pin = pv.Line([x, y, -0.15 * thickness], [x, y, 1.15 * thickness])
        self.plotter.add_mesh(
            pin, name="mark", color="magenta", line_width=5, reset_camera=False, pickable=False
        )
        lines = [f"ligament {number}"]
        for stress in (Ligament.pm, Ligament.pm_pb, Ligament.p_q):
            lines.append(f"{stress.label} {units.reading(ligament, stress)}")
        lines.append(f"{'membrane':>11}{'bending':>11}")
        for part, columns in TENSORS.items():
            membrane, bending = (
                units.value(column.of(ligament), column.unit) for column in columns
            )
            lines.append(f"{part}{membrane:11.2f}{bending:11.2f}")
        return lines

    def aim(self) -> None:
        """Points the camera."""
        plotter, selection = self.plotter, self.selection
        z_is_up = (0, 0, 1)
        if self.flat and np.ptp(self.scene.grid.points, axis=0).argmin() == 1:
            plotter.view_xz()
        elif self.flat or selection.view == "plan":
            plotter.view_xy()
        elif selection.view == "side":
            start = np.radians(self.scene.record.sector_start or 0)
            plotter.view_vector((np.sin(start), -np.cos(start), 0), z_is_up)
        else:
            plotter.view_vector((0.15, -0.45, 1) if selection.whole else (-0.35, -1, 0.75), z_is_up)
        plotter.camera.parallel_projection = bool(selection.view)
        plotter.reset_camera()
        plotter.camera.zoom(0.9 if self.flat or selection.view else 1)
