"""The plots of one load case of a tubesheet's finite-element models."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ....study.running.results import Results
from ....tables.rows import Result
from ....tables.shared import ByModel
from ....tables.table import AnyColumn, Column
from ....tables.vessel import DeflectionPoint, Ligament, RadialStation, TransientInstant, TubeLoad
from ...columns import (
    grouped,
    matching,
    shown,
)
from ...names import MODELS, colour, most_detailed
from ...report_parts import (
    Plot,
    Units,
    swept_columns,
)


def case_plots(results: Results, row: Result, suffix: str, title: str) -> Iterator[Plot]:
    """Yields the plots of a row's load case, by every model. Their names end in `suffix`."""
    units, tables = Units(results), results.tables
    labels = (*swept_columns(results), Result.load_case)
    yield Plot(
        f"radius_{suffix}",
        f"{title}: deflection at mid-thickness and ligament stresses, against radius.",
        partial(_against_radius, results, row),
        (11, 4.2),
        ruled=True,
    )
    by_model = grouped(matching(tables.ligaments, row, *labels), Ligament.model)
    ligaments = {model: rows for (model,), rows in by_model.items()}
    if ligaments:
        model = most_detailed(ligaments)
        caption = (
            f"{title}, {MODELS[model]}: every ligament, "
            "drawn from hole to hole. The ring marks the largest."
        )
        draw = partial(_ligament_maps, ligaments[model], units)
        yield Plot(f"ligaments_{suffix}", caption, draw, (11, 4), ruled=True)
    if "solid_3d" in ligaments and len(ligaments) > 1:
        caption = (
            f"{title}: each ligament's difference from 3D, as a share of the largest stress in 3D."
        )
        yield Plot(f"errors_{suffix}", caption, partial(_error_maps, ligaments, units), (11, 4))
    if instants := matching(tables.transient, row, *labels):
        caption = (
            f"{title}: the plate's extreme temperatures, and its largest stresses, against time. "
            "Dots mark the listed times."
        )
        draw = partial(_transient, instants, units)
        yield Plot(f"transient_{suffix}", caption, draw, (11, 4), ruled=True)


def _plotted_stresses(
    ligaments: Iterable[Ligament], zone: Iterable[RadialStation] = ()
) -> tuple[Column[float], Column[float]]:
    """Returns Pm and Pm+Pb, or Pm+Pb and P+Q if the thermal stress matters."""
    pairs = [(row.p_q, row.pm_pb) for row in ligaments]
    pairs += [(row.p_q, row.pm_pb_modified or row.pm_pb) for row in zone]
    is_heated = any(p_q > 1.02 * pm_pb + 1e-6 for p_q, pm_pb in pairs)
    return (Ligament.pm_pb, Ligament.p_q) if is_heated else (Ligament.pm, Ligament.pm_pb)


def _against_radius(results: Results, row: Result, figure: Any) -> None:
    units, tables = Units(results), results.tables
    labels = (*swept_columns(results), Result.load_case)
    tubes = [t for t in matching(tables.tubes, row, *labels) if t.buckling_utilisation is not None]
    zone = matching(tables.radial.where(zone="perforated"), row, *labels)
    ligaments = matching(tables.ligaments, row, *labels)
    shape, *panels = figure.subplots(1, 3 + bool(tubes))

    def draw(
        panel: Any, rows: Iterable[ByModel], column: Column[float], style: str, label: str = ""
    ) -> None:
        for (model,), part in grouped(rows, ByModel.model).items():
            curve = units.curve(part, Ligament.radius, column)
            name = label.format(MODELS[model]) or None
            panel.plot(*curve, style, color=colour(model), markersize=3, label=name)
        panel.set(xlabel=units.heading(Ligament.radius), ylabel=units.heading(column))

    draw(shape, matching(tables.deflections, row, *labels), DeflectionPoint.deflection, "-", "{}")
    for panel, stress in zip(panels, _plotted_stresses(ligaments, zone), strict=False):
        draw(panel, zone, stress, "-")
        draw(panel, ligaments, stress, ".")
        if stress is Ligament.pm_pb:
            draw(panel, zone, RadialStation.pm_pb_modified, "--", "{}, modified rule")
            panel.set_ylabel(units.heading(stress))
    if tubes:
        draw(panels[-1], tubes, TubeLoad.load, ".")
    figure.legend(loc="lower center", ncols=4)


def ligament_map(
    panel: Any,
    ligaments: list[Ligament],
    values: np.ndarray,
    label: str,
    units: Units,
    **colours: Any,
) -> None:
    """Draws each ligament in plan, from hole to hole, in the colour of its value."""
    from matplotlib.collections import LineCollection

    middles = np.column_stack(units.curve(ligaments, Ligament.x, Ligament.y))
    length = np.array(units.column(ligaments, Ligament.length))
    angle = np.radians([ligament.angle for ligament in ligaments])
    half = 0.33 * length[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    width = np.clip(45 * np.median(length) / (np.ptp(middles, axis=0).max() + length.max()), 0.5, 6)
    ends = list(np.stack([middles - half, middles + half], axis=1))
    lines = panel.add_collection(LineCollection(ends, array=values, linewidths=width, **colours))
    panel.plot(*middles[abs(values).argmax()], "o", color="r", fillstyle="none", markersize=11)
    panel.set(aspect="equal", xlabel=units.label("x", "mm"), ylabel=units.label("y", "mm"))
    panel.grid(False)
    panel.figure.colorbar(lines, cax=panel.inset_axes((1.02, 0, 0.03, 1)), label=label)
    panel.set_anchor("W")


def _ligament_maps(ligaments: list[Ligament], units: Units, figure: Any) -> None:
    for panel, stress in zip(figure.subplots(1, 2), _plotted_stresses(ligaments), strict=True):
        values = np.array(units.column(ligaments, stress))
        ligament_map(panel, ligaments, values, units.heading(stress), units)


def _error_maps(ligaments: dict[str, list[Ligament]], units: Units, figure: Any) -> None:
    solid = ligaments["solid_3d"]
    others = [model for model in ligaments if model != "solid_3d"]
    stress = _plotted_stresses(solid)[1]
    reference = np.array([stress.of(ligament) for ligament in solid])
    label = f"{stress.label} less that in 3D [%]"
    for panel, model in zip(figure.subplots(1, len(others), squeeze=False)[0], others, strict=True):
        values = np.array([stress.of(ligament) for ligament in ligaments[model]])
        difference = 100 * (values - reference) / (reference.max() or 1)
        limit = max(abs(difference).max(), 0.1)
        ligament_map(panel, solid, difference, label, units, cmap="coolwarm", clim=(-limit, limit))
        panel.set_title(MODELS[model])


def _transient(instants: list[TransientInstant], units: Units, figure: Any) -> None:
    curves: list[list[AnyColumn[Any]]] = [
        [shown(TransientInstant.temperature_min, "Temperature"), TransientInstant.temperature_max],
        [TransientInstant.p_q_max],
        [TransientInstant.peak_max],
    ]
    panels = figure.subplots(1, 3)
    for panel, columns in zip(panels, curves, strict=True):
        for (model,), part in grouped(instants, TransientInstant.model).items():
            part = sorted(part, key=lambda instant: instant.time)
            for column in columns:
                panel.plot(
                    [3600 * instant.time for instant in part],
                    units.column(part, column),
                    "o-",
                    markersize=3,
                    markevery=[instant.listed is not False for instant in part],
                    color=colour(model),
                    label=MODELS[model],
                )
        # The instants spread over several decades, and the first is at 0.
        first = min((3600 * instant.time for instant in instants if instant.time), default=1)
        panel.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(first)))
        panel.xaxis.set_major_formatter("{x:g}")
        panel.set_xlim(left=0)
        panel.set(xlabel="Time [s]", ylabel=units.heading(columns[0]))
    panels[1].legend()
