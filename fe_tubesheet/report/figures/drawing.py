"""A dimensioned section of a tubesheet, so that a user sees what was understood.

The tube side is up. A half section carries the diameters, and a detail of the rim the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import conditions, corroded, new
from ...model.vessel.junction import Point
from ...model.vessel.pass_grooves import pass_grooves
from ...model.vessel.sides import SideName
from .outline import band, metal_outline, shown_length, z_of

METAL, PERFORATED, CLADDING, GASKET, WORN = "0.85", "#bcd7ee", "#e69f00", "#009e73", "#d55e00"
THIN = {"color": "k", "linewidth": 0.6}
TEXT = {"fontsize": 8, "va": "center"}


@dataclass(frozen=True)
class SectionDrawing:
    """A dimensioned section of a tubesheet. `scale` converts millimetres to `unit`."""

    sheet: Tubesheet
    scale: float = 1.0
    unit: str = "mm"

    def draw(self, figure: Any, title: str) -> None:
        half, detail = figure.subplots(2, height_ratios=[1, 1.2])
        half.set_title(f"{title}, before corrosion [{self.unit}]", fontsize=10)
        self._half_section(half)
        self._detail(detail)

    def _size(self, length: float) -> str:
        return f"{self.scale * length:.5g}"

    @property
    def _edge(self) -> float:
        return self.sheet.plate.outer_diameter / 2

    def _extent(self) -> tuple[float, float]:
        """Returns the least and the greatest z [mm] that is drawn."""
        z = metal_outline(self.sheet)[:, 1]
        margin = 0.25 * self.sheet.plate.thickness
        return min(z.min(), -margin), max(z.max(), self.sheet.plate.thickness + margin)

    def _shapes(self, panel: Any) -> None:
        sheet = self.sheet
        whole = new(self.sheet)
        thickness = self.sheet.plate.thickness

        def fill(points: np.ndarray, colour: str, **style: Any) -> None:
            panel.fill(
                *points.T, **{"facecolor": colour, "edgecolor": "k", "linewidth": 0.8} | style
            )

        fill(metal_outline(sheet), METAL)
        zone = band(sheet, "channel", (0, sheet.drilled_radius), (0, -thickness))
        fill(zone, PERFORATED, hatch="||", linewidth=0.3, edgecolor="0.4")
        if cladding := sheet.cladding:
            radii = 0, whole.clad_radius(cladding.face)
            fill(band(sheet, cladding.face, radii, (0, cladding.thickness)), CLADDING)
        if pass_grooves(whole):
            floor = [whole.plate.groove] * 2
            panel.plot([0, whole.flat_radius("channel")], floor, linestyle="--", **THIN)
        for name, side in sheet.gaskets.items():
            seat = whole.seat(2 * side.sealed_radius, side)
            fill(band(sheet, name, seat, (0, thickness / 12)), GASKET)
            if side.bolt_circle_diameter:
                ends = [-0.2 * thickness, 1.2 * thickness]
                panel.plot([side.bolt_circle_diameter / 2] * 2, ends, linestyle="-.", **THIN)
        panel.set_aspect("equal")
        panel.set_axis_off()

    def _diameters(self, name: SideName) -> Iterator[tuple[float, str]]:
        """Yields the radius [mm] and the name of each diameter that is written on a side."""
        sheet, side = self.sheet, self.sheet.sides.get(name)
        if name == "channel":
            yield sheet.drilled_radius, "outer tube limit"
        else:
            yield self._edge, "plate"
        if side and side.integral:
            yield side.radii[0], f"{name}'s bore"
        elif side:
            yield side.sealed_radius, f"{name}'s gasket"
            if side.bolt_circle_diameter:
                yield side.bolt_circle_diameter / 2, "bolt circle"

    def _half_section(self, panel: Any) -> None:
        self._shapes(panel)
        sheet, (top, bottom) = self.sheet, self._extent()
        step = max(0.06 * self._edge, 0.15 * (bottom - top))
        names: tuple[tuple[SideName, float, float], ...] = (
            ("channel", top, -step),
            ("shell", bottom, step),
        )
        for name, start, stride in names:
            for row, (radius, words) in enumerate(sorted(self._diameters(name)), 1):
                z = start + row * stride
                text = f"Ø{self._size(2 * radius)} {words}"
                panel.plot(
                    [radius] * 2, [z_of(sheet, name, 0), z + stride / 5], color="0.4", linewidth=0.4
                )
                panel.annotate(
                    "",
                    (radius, z),
                    (0, z),
                    arrowprops={"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0} | THIN,
                )
                panel.text(radius / 2, z, text, ha="center", bbox={"color": "w", "pad": 1}, **TEXT)
        panel.axvline(0, linestyle="-.", **THIN)
        beside, thickness = 1.04 * self._edge, sheet.plate.thickness
        for z in (0, thickness):
            panel.plot([self._edge, 1.02 * beside], [z, z], color="0.4", linewidth=0.4)
        panel.plot([beside] * 2, [0, thickness], marker="_", **THIN)
        panel.text(1.025 * beside, thickness / 2, self._size(thickness), **TEXT)
        panel.set(
            xlim=(-0.03 * self._edge, 1.17 * self._edge),
            ylim=(bottom + 3.6 * step, top - 3.6 * step),
        )

    def _of_cylinder(self, name: SideName) -> Iterator[tuple[str, Point]]:
        """Yields a cylinder's notes, each with the radius and the height [mm] it points at."""
        side, size = self.sheet.cylinders[name], self._size
        junction, loss = side.junction, self.sheet.bore_allowance(name)
        text = f"{name} wall {size(side.wall)}"
        if loss:
            text += f", corrosion {size(loss)}"
        if side.head == "hemisphere":
            text += ", hemispherical head"
        height = (
            0.0 if side.is_sphere else (junction.height + 3 * shown_length(self.sheet, name)) / 4
        )
        yield text, (junction.outside, height)
        if hub := side.hub:
            height = (junction.outer_rise + hub.length) / 2
            text = f"hub {size(hub.thickness)} thick, {size(hub.length)} long"
            yield text, (junction.wall_at(height)[1], height)
        if groove := side.relief_groove:
            text = f"relief groove R{size(groove.radius)}\n{size(groove.full_depth)} deep, "
            yield f"{text}{size(groove.full_width)} wide", junction.inner_arcs[0].last
        elif side.fillet_radius:
            yield f"fillet R{size(side.fillet_radius)}", junction.inner_arcs[0].points(3)[1]
        if arc := junction.outer_arc:
            yield f"outer fillet R{size(arc.radius)}", arc.points(3)[1]
        for corner, point in self.sheet.sharp_corners(name).items():
            if point[1] == 0:
                yield f"sharp {corner}", point

    def _notes(self, left: float) -> Iterator[tuple[str, Point]]:
        """Yields each note, with the radius and the z [mm] that it points at.

        The detail starts at the radius `left`.
        """
        sheet, size = self.sheet, self._size
        plate = sheet.plate
        near = left + 0.3 * (sheet.drilled_radius - left)
        pattern = f"{len(sheet.holes):,} holes Ø{size(sheet.pattern.diameter)}"
        yield f"{pattern}\npitch {size(sheet.pattern.pitch)}", (near, plate.thickness / 2)
        for name, side in sheet.sides.items():
            if side.integral:
                notes = list(self._of_cylinder(name))
            else:
                width = f" {size(side.gasket_width)} wide" if side.gasket_width else ""
                notes = [(f"gasket{width}", (side.sealed_radius, plate.thickness / 12))]
            yield from ((text, (radius, z_of(sheet, name, h))) for text, (radius, h) in notes)
        if cladding := sheet.cladding:
            z = z_of(sheet, cladding.face, cladding.thickness)
            yield f"cladding {size(cladding.thickness)}", (near, z)
        if groove := plate.pass_groove:
            text = f"pass groove {size(groove.depth)} deep"
            text += f", {size(groove.width)} wide" if groove.width else ""
            text += "" if pass_grooves(new(sheet)) else ",\nin no mesh"
            yield text, (near, groove.depth)
        for loss, z in (
            (plate.corrosion_tube_side, 0.0),
            (plate.corrosion_shell_side, plate.thickness),
        ):
            if loss:
                yield f"corrosion {size(loss)}", (near, abs(z - loss))

    def _corroded_outline(self, panel: Any) -> None:
        worn = corroded(self.sheet)
        plate = worn.plate.model_copy(update={"thickness": worn.thickness})
        outline = metal_outline(worn.model_copy(update={"plate": plate}))
        radius, z = (outline + np.array([0, plate.corrosion_tube_side])).T
        for name in worn.cylinders:  # so that the line does not close where the wall is cut off
            end = z.min() if name == "channel" else z.max()
            z[z == end] += np.sign(end) * self.sheet.plate.thickness
        (line,) = panel.plot(radius, z, color=WORN, linewidth=0.7, linestyle=":")
        line.set_clip_path(panel.patches[0])

    def _is_inside(self, point: Point) -> bool:
        """Whether a point is best reached from the axis."""
        name: SideName = "channel" if point[1] < self.sheet.plate.thickness / 2 else "shell"
        bore = self.sheet.bore_radius(name)
        return point[0] <= bore if name in self.sheet.cylinders else point[0] < bore

    def _detail(self, panel: Any) -> None:
        self._shapes(panel)
        if len(conditions(self.sheet)) > 1:
            self._corroded_outline(panel)
        sheet, (top, bottom) = self.sheet, self._extent()
        left = max(
            sheet.drilled_radius
            - max(sheet.plate.thickness, 0.15 * (self._edge - sheet.drilled_radius)) / 2,
            0,
        )
        span = max(self._edge - left, bottom - top)
        middle, level = (left + self._edge) / 2, (top + bottom) / 2
        panel.fill(
            *np.transpose([(-span, top), (left, top), (left, bottom), (-span, bottom)]),
            color="w",
            zorder=2.5,
        )
        notes = sorted(self._notes(left), key=lambda note: note[1][1])
        inner = [note for note in notes if self._is_inside(note[1])]
        outer = [note for note in notes if note not in inner]
        for column, radius, align in (
            (inner, left - 0.1 * span, "right"),
            (outer, self._edge + 0.1 * span, "left"),
        ):
            levels = level + 0.55 * span * np.linspace(-1, 1, len(column) + 2)[1:-1]
            for (text, point), z in zip(column, levels, strict=True):
                arrow = {
                    "arrowstyle": "->",
                    "shrinkB": 0,
                    "relpos": (float(align == "right"), 0.5),
                } | THIN
                panel.annotate(text, point, (radius, z), ha=align, arrowprops=arrow, **TEXT)
        panel.set(
            xlim=(middle - 1.15 * span, middle + 1.15 * span),
            ylim=(level + 0.55 * span, level - 0.55 * span),
        )
