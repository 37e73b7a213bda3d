"""Plots of the mesh, and of the stress at the governing section: in contours and along it."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ....study.running.results import Results
from ....tables.fields import FieldFile
from ....tables.vessel import GoverningSection, GoverningStress
from ...columns import (
    detailed_points,
    grouped,
    matching,
)
from ...figures.cut import Cut, cut_field, face_outlines
from ...names import MODELS
from ...report_parts import (
    Plot,
    Units,
    swept_columns,
)

MESH: dict[str, Any] = {"edgecolor": "0.25", "facecolor": "#e8eef4", "linewidth": 0.2}


def present(results: Results) -> Iterator[Plot]:
    """Yields both plots for the most detailed model, at a sweep's first point."""
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    for point in detailed_points(tables.governing, swept)[:1]:
        place = max(point, key=lambda section: list(MODELS).index(section.model))
        labels = (*swept, FieldFile.sheet, FieldFile.model, FieldFile.load_case)
        field = matching(tables.fields, place, *labels, FieldFile.time)[0]
        along = matching(tables.governing_stress, place, *labels)
        model = f"{MODELS[place.model]} model"
        at_point = f" {units.point(place, swept)}." if swept else ""
        views = "in section" if field.axisymmetric else "in plan and in section"
        caption = f"The mesh of the {model}, {views}, in second-order elements.{at_point}"
        yield Plot("mesh", caption, partial(_draw_mesh, results, field, place), (10, 5), "mesh")
        draw = partial(_draw_stress, results, field, place, along)
        yield Plot("governing", _caption(results, place, along, model) + at_point, draw, (11, 5.4))


def _caption(
    results: Results, place: GoverningSection, along: list[GoverningStress], model: str
) -> str:
    units = Units(results)
    when = "" if place.time is None else f", at {3600 * place.time:.3g} s"
    text = (
        f"Of the study's own load cases, {place.check} governs the {model} at "
        f'{units.place(place.place)}, in "{place.load_case}"{when}. Left: the stress '
        "intensity on the section through that place, which is marked. Right: the stress along it"
    )
    text += ", with the thermal load." if place.heated else "."
    if along[0].total is None:
        text += " The contours of an equivalent solid are its mean stress, and not a ligament's."
    return text


def _ends(place: GoverningSection) -> np.ndarray:
    """Returns the radius and z [mm] of the section's two ends, with shape (2, 2)."""
    start = math.hypot(place.start_x, place.start_y), place.start_z
    return np.array([start, (math.hypot(place.end_x, place.end_y), place.end_z)])


def _cut(results: Results, field: FieldFile, place: GoverningSection) -> Cut:
    angle = math.atan2(place.start_y + place.end_y, place.start_x + place.end_x)
    return cut_field(results, field, results.study["analysis"]["intensity"], math.degrees(angle))


def _as_section(panel: Any, units: Units, low: np.ndarray, high: np.ndarray) -> None:
    low, high = units.value(low, "mm"), units.value(high, "mm")
    panel.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]), aspect="equal")
    panel.set(xlabel=units.label("Radius", "mm"), ylabel=units.label("z", "mm"))
    panel.locator_params(nbins=5)
    panel.grid(False)


def _draw_mesh(results: Results, field: FieldFile, place: GoverningSection, figure: Any) -> None:
    from matplotlib.collections import PolyCollection

    figure.set_layout_engine("none")
    units = Units(results)
    outlines = _cut(results, field, place).outlines
    is_solid = not field.axisymmetric
    section = figure.add_axes((0.62, 0.1, 0.36, 0.87) if is_solid else (0.1, 0.1, 0.85, 0.87))
    section.add_collection(PolyCollection([units.value(cell, "mm") for cell in outlines], **MESH))
    corners = np.vstack(outlines)
    margin = 0.02 * np.ptp(corners, axis=0).max()
    _as_section(section, units, corners.min(axis=0) - margin, corners.max(axis=0) + margin)
    if is_solid:
        plan = figure.add_axes((0.01, 0.02, 0.52, 0.96), aspect="equal")
        faces = units.value(face_outlines(results, field), "mm")
        plan.add_collection(PolyCollection(faces, **MESH))
        plan.autoscale_view()
        plan.set_axis_off()


def _draw_stress(
    results: Results,
    field: FieldFile,
    place: GoverningSection,
    along: list[GoverningStress],
    figure: Any,
) -> None:
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    figure.set_layout_engine("none")
    units, ends = Units(results), _ends(place)
    corners, triangles, stress = _cut(results, field, place).triangles()
    reach = max(1.6 * math.dist(*ends), 1.1 * results.study["plate"]["thickness"])
    middle = ends.mean(axis=0)
    middle[0] = max(middle[0], 0.9 * reach)
    triangles = triangles[(abs(corners[triangles] - middle) < reach).all(axis=2).any(axis=1)]
    # A sharp corner's stress has no bound, and would take up the whole scale.
    sides = corners[triangles[:, 1:]] - corners[triangles[:, :1]]
    areas = abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
    peaks = stress[triangles].max(axis=1)
    order = peaks.argsort()
    top = peaks[order][np.searchsorted(np.cumsum(areas[order]), 0.998 * areas.sum())] or 1.0

    panel = figure.add_axes((0.07, 0.1, 0.4, 0.86))
    shown = panel.tricontourf(
        *units.value(corners, "mm").T,
        triangles,
        units.value(stress.clip(0), "MPa"),
        levels=MaxNLocator(14).tick_values(0, units.value(top, "MPa")),
        cmap=colormaps["turbo"],
        extend="max",
    )
    panel.plot(*units.value(ends, "mm").T, "-o", color="k", markerfacecolor="w", linewidth=1.5)
    for text, end in zip("AB", units.value(ends, "mm"), strict=True):
        panel.annotate(text, end, (5, 5), textcoords="offset points", weight="bold")
    _as_section(panel, units, middle - reach, middle + reach)
    name = {"tresca": "Tresca", "mises": "Von Mises"}[results.study["analysis"]["intensity"]]
    bar = figure.add_axes((0.48, 0.14, 0.012, 0.78))
    figure.colorbar(shown, cax=bar, label=units.label(f"{name} stress", "MPa"))
    _draw_along(along, units, figure)


def _draw_along(along: list[GoverningStress], units: Units, figure: Any) -> None:
    components = grouped(along, GoverningStress.component).items()
    for bottom, ((name,), points) in zip((0.6, 0.1), components, strict=True):
        panel = figure.add_axes((0.65, bottom, 0.335, 0.35))
        distance = units.column(points, GoverningStress.distance)
        if points[0].total is not None:
            total = units.column(points, GoverningStress.total)
            panel.plot(distance, total, "k.", ms=4, label="Total")
        for column, style in ((GoverningStress.membrane, "--"), (GoverningStress.linearised, "-")):
            panel.plot(distance, units.column(points, column), style, label=column.label)
        panel.set(
            xlabel=units.heading(GoverningStress.distance), ylabel=units.label("Stress", "MPa")
        )
        panel.set_title(name, fontsize=9, y=1)
        panel.locator_params(nbins=5)
    panel.legend(fontsize=8)
