"""The figures of a tubesheet's finite-element models."""

from typing import Any

import numpy as np

from ....study.running.results import Record
from ...names import COMPARED, MODELS, colour
from ...report_parts import Units, grouped

STRESSES = {"pm": "Pm", "pm_pb": "Pm+Pb", "p_q": "P+Q"}


def _shown(records: list[Record]) -> list[str]:
    """Pm and Pm+Pb; or, where heat matters, Pm+Pb and P+Q."""
    heated = any(r["p_q"] > 1.02 * (r.get("pm_pb_modified") or r["pm_pb"]) + 1e-6 for r in records)
    return ["pm_pb", "p_q"] if heated else ["pm", "pm_pb"]


def against_radius(lists: dict[str, list[Record]], units: Units, figure: Any) -> None:
    tubes = [record for record in lists.get("tubes", []) if "buckling_utilisation" in record]
    shape, *panels = figure.subplots(1, 3 + bool(tubes))

    def draw(
        panel: Any, records: list[Record], name: str, unit: str, style: str, label: str = ""
    ) -> None:
        for (model,), part in grouped(records, ["model"]).items():
            x = units.column(part, "radius", "mm")
            y = units.column(part, name, unit)
            panel.plot(
                x,
                y,
                style,
                color=colour(model),
                markersize=3,
                label=label.format(MODELS[model]) or None,
            )
        panel.set_xlabel(units.label("Radius", "mm"))

    draw(shape, lists["deflections"], "deflection", "mm", "-", "{}")
    shape.set_ylabel(units.label(*COMPARED["deflection"]))
    zone = [r for r in lists.get("radial", []) if r["zone"] == "perforated"]
    ligaments = lists.get("ligaments", [])
    for panel, name in zip(panels, _shown(zone + ligaments), strict=False):
        draw(panel, zone, name, "MPa", "-")
        draw(panel, ligaments, name, "MPa", ".")
        if name == "pm_pb":
            draw(panel, zone, "pm_pb_modified", "MPa", "--", "{}, modified rule")
        panel.set_ylabel(units.label(STRESSES[name], "MPa"))
    if tubes:
        draw(panels[-1], tubes, "load", "N", ".")
        panels[-1].set_ylabel(units.label("Tube load", "N"))
    figure.legend(loc="lower center", ncols=4)


def ligament_map(
    panel: Any,
    ligaments: list[Record],
    values: np.ndarray,
    label: str,
    units: Units,
    **colours: Any,
) -> None:
    from matplotlib.collections import LineCollection

    x, y, length = (np.array(units.column(ligaments, name, "mm")) for name in ("x", "y", "length"))
    middles = np.column_stack([x, y])
    angle = np.radians(units.column(ligaments, "angle"))
    half = 0.33 * length[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    width = np.clip(45 * np.median(length) / (np.ptp(middles, axis=0).max() + length.max()), 0.5, 6)
    ends = list(np.stack([middles - half, middles + half], axis=1))
    lines = panel.add_collection(LineCollection(ends, array=values, linewidths=width, **colours))
    panel.plot(*middles[abs(values).argmax()], "o", color="r", fillstyle="none", markersize=11)
    panel.set(aspect="equal", xlabel=units.label("x", "mm"), ylabel=units.label("y", "mm"))
    panel.grid(False)
    panel.figure.colorbar(lines, cax=panel.inset_axes((1.02, 0, 0.03, 1)), label=label)
    panel.set_anchor("W")


def ligament_maps(ligaments: list[Record], units: Units, figure: Any) -> None:
    for panel, name in zip(figure.subplots(1, 2), _shown(ligaments), strict=True):
        ligament_map(
            panel,
            ligaments,
            np.array(units.column(ligaments, name, "MPa")),
            units.label(STRESSES[name], "MPa"),
            units,
        )


def error_maps(ligaments: dict[str, list[Record]], units: Units, figure: Any) -> None:
    solid = ligaments["solid_3d"]
    others = [model for model in ligaments if model != "solid_3d"]
    name = _shown(solid)[1]
    reference = np.array(units.column(solid, name))
    for panel, model in zip(figure.subplots(1, len(others), squeeze=False)[0], others, strict=True):
        off = (
            100
            * (np.array(units.column(ligaments[model], name)) - reference)
            / (reference.max() or 1)
        )
        limit = max(abs(off).max(), 0.1)
        ligament_map(
            panel,
            solid,
            off,
            f"{STRESSES[name]} less that in 3D [%]",
            units,
            cmap="coolwarm",
            clim=(-limit, limit),
        )
        panel.set_title(MODELS[model])


def transient(records: list[Record], units: Units, figure: Any) -> None:
    columns = {
        "Temperature": ("°C", "temperature_min", "temperature_max"),
        "P+Q": ("MPa", "p_q_max"),
        "Peak at a hole": ("MPa", "peak_max"),
    }
    panels = figure.subplots(1, 3)
    for panel, (text, (unit, *names)) in zip(panels, columns.items(), strict=True):
        for (model,), part in grouped(records, ["model"]).items():
            part = sorted(part, key=lambda record: record["time"])
            seconds = [3600 * record["time"] for record in part]
            for name in names:
                panel.plot(
                    seconds,
                    units.column(part, name, unit),
                    "o-",
                    markersize=3,
                    markevery=[record.get("listed", True) for record in part],
                    color=colour(model),
                    label=MODELS[model],
                )
        # The instants spread over several decades, and the first is at 0.
        first = min((3600 * record["time"] for record in records if record["time"]), default=1)
        panel.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(first)))
        panel.xaxis.set_major_formatter("{x:g}")
        panel.set_xlim(left=0)
        panel.set(xlabel="Time [s]", ylabel=units.label(text, unit))
    panels[1].legend()
