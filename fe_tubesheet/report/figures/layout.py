"""Drawings of a plate's holes."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, ResultWarning
from ...model.loading.pass_loads import as_loaded
from ...model.perforation.holes import Holes
from ...model.perforation.symmetry import Symmetry
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import new
from ...model.vessel.pass_grooves import pass_grooves
from ...study.inputs import Inputs
from ...study.kinds.tubesheet import TubesheetStudy
from ...study.running.results import Results
from ..report_parts import Plot, Units, at_first_point
from .drawing import SectionDrawing
from .passes import colour_passes

WIDTH = 76  # letters
_DOTS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])  # of a Braille letter


def as_text(holes: Holes) -> list[str]:
    """Returns lines of Braille letters that show a dot for each hole."""
    reach = holes.radii.max()
    across = int(np.clip(8 * reach / holes.spacing.min(), 16, 2 * WIDTH - 2))
    column, row = np.rint((holes.centres * [1, -1] / reach + 1) / 2 * across).astype(int).T
    letters = np.zeros((across // 4 + 1, across // 2 + 1), dtype=int)
    np.bitwise_or.at(letters, (row // 4, column // 2), _DOTS[row % 4, column % 2])
    return [
        "".join(chr(0x2800 + dots) if dots else " " for dots in line).rstrip() for line in letters
    ]


def draw_layout(
    figure: Any, sheet: Tubesheet, symmetry: Symmetry | None, scale: float = 1.0, unit: str = "mm"
) -> None:
    """Draws the holes in plan. With a `symmetry`, it shades the sector of the 3D model."""
    from matplotlib.collections import EllipseCollection
    from matplotlib.patches import Circle, Wedge

    panel = figure.subplots()
    holes = sheet.holes
    edge = scale * sheet.plate.outer_diameter / 2
    panel.add_patch(Circle((0, 0), edge, facecolor="0.88", edgecolor="k"))
    if symmetry:
        sector = holes.symmetric(symmetry)[0]
        angles = np.degrees([sector.start, sector.start + sector.span])
        named = f"modelled: {sector.name if sector.mirrors else 'all'}"
        panel.add_patch(Wedge((0, 0), edge, *angles, facecolor="#bcd7ee", label=named))
    counterbores = [sheet.mouths(holes)] if sheet.drilling.counterbore else []
    for sizes in (*counterbores, holes.diameters):
        circles = EllipseCollection(
            scale * sizes,
            scale * sizes,
            0,
            units="xy",
            offsets=scale * holes.centres,
            offset_transform=panel.transData,
        )
        panel.add_collection(circles).set(facecolor="w", edgecolor="k", linewidth=0.3)
    colour_passes(panel, sheet, scale)
    for n, strip in enumerate(pass_grooves(new(sheet))):
        label = None if n else "pass groove"
        (groove,) = panel.fill(*(scale * strip.corners.T), color="0.45", linewidth=0, label=label)
        reach = scale * sheet.flat_radius("channel")
        groove.set_clip_path(Circle((0, 0), reach, transform=panel.transData))
    if len(holes.tie_rods):
        size = scale * sheet.pattern.diameter
        for n, centre in enumerate(scale * holes.tie_rods.centres):
            label = None if n else "tie rod, no tube"
            panel.add_patch(Circle(centre, size / 2, color="C3", linewidth=0, label=label))
    for n, (name, side) in enumerate(sheet.sides.items(), 1):
        label = f"{name}'s {'bore' if side.integral else 'gasket'}"
        panel.add_patch(
            Circle(
                (0, 0),
                scale * side.sealed_radius,
                fill=False,
                color=f"C{n}",
                linestyle="--",
                label=label,
            )
        )
    limits = -1.04 * edge, 1.04 * edge
    panel.set(xlim=limits, ylim=limits, aspect="equal", xlabel=f"x [{unit}]", ylabel=f"y [{unit}]")
    panel.grid(False)
    columns = 2 if len(holes.tie_rods) else 3
    if panel.get_legend_handles_labels()[0]:
        panel.legend(loc="lower center", bbox_to_anchor=(0.5, 0.99), ncols=columns, fontsize=7)


def resolved_study(results: Results) -> TubesheetStudy:
    """Returns the study at a sweep's first point, without repeating its saved warnings."""
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        return TubesheetStudy(**{k: value for k, value in results.study.items() if k != "sweep"})


def layout_plot(results: Results, study: TubesheetStudy) -> Plot:
    """Returns the report's plot of the holes."""
    units = Units(results)

    def draw(figure: Any) -> None:
        sheet = as_loaded(study, study.cases)
        symmetry = study.analysis.symmetry
        shown = symmetry if any(model.has_real_holes for model in study.analysis.meshed) else None
        draw_layout(figure, sheet, shown, units.value(1.0, "mm"), units.name("mm"))

    return Plot(
        "layout",
        at_first_point("The holes", results) + ".",
        draw,
        (5.6, 5.6),
        "mesh",
        ruled=True,
    )


def save_layout(inputs: Inputs, path: Path) -> None:
    """Writes a PNG file of the holes, with a section of each sheet beside them."""
    from matplotlib.figure import Figure

    if not isinstance(inputs, TubesheetStudy):
        raise InputError(
            f'Only a "tubesheet" study has a layout to draw, and this is a "{inputs.kind}" study.'
        )
    if path.suffix.lower() != ".png":
        raise InputError(f"{path}: a picture's name must end in .png.")
    sheets = inputs.sheets
    scale, unit = (1 / 25.4, "in") if inputs.report_units == "us" else (1.0, "mm")
    figure = Figure((8 + 8 * len(sheets), 8), dpi=130, layout="constrained")
    grid = figure.add_gridspec(1, 1 + len(sheets))
    holes, *sections = (figure.add_subfigure(grid[n]) for n in range(1 + len(sheets)))
    sheet = as_loaded(inputs, inputs.cases)
    draw_layout(holes, sheet, inputs.analysis.symmetry, scale, unit)
    for part, (name, drawn) in zip(sections, sheets.items(), strict=True):
        title = f"The {name} tubesheet" if len(sheets) > 1 else "The section"
        SectionDrawing(drawn, scale, unit).draw(part, title)
    figure.savefig(path)
