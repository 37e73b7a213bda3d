"""A tubesheet's models side by side."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...study.results import Record, Results
from ...study.study import describe
from ..blocks import (
    MOST_DETAILED_POINTS,
    Block,
    Plot,
    Table,
    Units,
    gap,
    grouped,
    matching,
    percent,
    swept_columns,
)
from ..sweeps import sweep_plot

MODELS = {
    "esp_isotropic": "Isotropic plate",
    "esp_anisotropic": "Anisotropic plate",
    "solid_3d": "3D",
}
COMPARED = {
    "deflection": ("Deflection", "mm"),
    "deflection_from_bore": ("Deflection from bore", "mm"),
    "pm": ("Pm, centre", "MPa"),
    "pm_pb": ("Pm+Pb, centre", "MPa"),
    "pm_pb_modified": ("Pm+Pb, modified rule", "MPa"),
    "pm_max": ("Pm, largest", "MPa"),
    "pm_pb_max": ("Pm+Pb, largest", "MPa"),
}
LABELS = {"load_case": ("Load case", ""), "model": ("Model", "")}
MOST_DRAWN_CASES = 6


def present(results: Results) -> Iterator[Block]:
    units, swept = Units(results), list(results.study["sweep"])
    labels = swept_columns(results) | LABELS
    points = grouped(results.rows, swept)
    if swept:
        headline = {name: COMPARED[name] for name in ("deflection", "pm", "pm_pb", "pm_pb_max")}
        yield units.table("Sweep", results.rows, labels | headline, main=True)
        yield from sweep_plot(results, results.rows, headline, list(LABELS))
    for n, (values, rows) in enumerate(list(points.items())[:MOST_DETAILED_POINTS], 1):
        where = f" ({describe(dict(zip(swept, values, strict=True)))})" if swept else ""
        cases = grouped(rows, ["load_case"])
        for (case,), models in cases.items():
            yield _side_by_side(f'Load case "{case}"{where}', models, units, main=not swept)
        for k, ((case,), models) in enumerate(list(cases.items())[:MOST_DRAWN_CASES], 1):
            yield from _plots(results, models, f"{n}_{k}", f'Load case "{case}"{where}')
    yield units.table(
        "Size and balance",
        results.rows,
        labels
        | {"holes": ("Holes", ""), "dofs": ("Unknowns", "")}
        | {"residual": ("Residual", ""), "equilibrium_error": ("Equilibrium error", "")},
    )
    plates = [row for row in results.rows if row.get("constants")]
    if plates:
        constants = {"e_ratio": "E*/E", "nu_eff": "ν*", "ez_ratio": "Ez*/E", "gz_ratio": "Gz*/G"}
        columns = {name: (text, "") for name, text in (constants | {"constants": "From"}).items()}
        yield units.table(
            "Effective constants",
            [rows[0] for rows in grouped(plates, [*swept, "model"]).values()],
            swept_columns(results) | {"model": LABELS["model"]} | columns,
        )


def _side_by_side(title: str, rows: list[Record], units: Units, main: bool) -> Table:
    solid = next((row for row in rows if row["model"] == "solid_3d"), {})
    lines = []
    for name, (text, unit) in COMPARED.items():
        cells = []
        for row in rows:
            if row is solid:
                remark = percent(row.get(f"{name}_error"))
                remark = remark and f"±{remark}"
            else:
                remark = gap(row.get(name), solid.get(name.removesuffix("_modified")))
                if not solid and row.get(f"{name}_error") is not None:
                    remark = f"±{percent(row[f'{name}_error'])}"
            cells.append(units.text(row.get(name), unit) + (f" ({remark})" if remark else ""))
        if any(cells):
            lines.append([units.label(text, unit), *cells])
    note = "In brackets: ± the estimated error, or a plate's difference from 3D."
    if solid:
        x, y = (units.text(solid[f"pm_pb_max_{axis}"], "mm") for axis in "xy")
        note += (
            f" Ligament {solid['governing_ligament']} governs Pm+Pb, at x = {x}, y = {y} "
            f"{units.name('mm')}."
        )
    return Table(title, ["", *(MODELS[row["model"]] for row in rows)], lines, note, main)


def _plots(results: Results, rows: list[Record], suffix: str, title: str) -> Iterator[Plot]:
    names = [*results.study["sweep"], "load_case"]
    lists = {name: matching(records, rows[0], names) for name, records in results.lists.items()}
    yield Plot(
        f"radius_{suffix}",
        f"{title}: deflection at mid-thickness, and ligament stresses, against radius.",
        partial(_draw_against_radius, lists, Units(results)),
        (11, 4),
    )
    if lists.get("ligaments"):
        yield Plot(
            f"ligaments_{suffix}",
            f"{title}: every ligament of the 3D model, drawn from hole to hole. The ring marks "
            "the largest.",
            partial(_draw_ligaments, lists["ligaments"], Units(results)),
            (11, 3.6),
        )


def _colour(model: str) -> str:
    return "k" if model == "solid_3d" else f"C{list(MODELS).index(model)}"


def _draw_against_radius(lists: dict[str, list[Record]], units: Units, figure: Any) -> None:
    shape, membrane, bending = figure.subplots(1, 3)

    def draw(panel: Any, records: list[Record], name: str, style: str, label: str = "") -> None:
        unit = COMPARED[name][1]
        for (model,), part in grouped(records, ["model"]).items():
            x, y = units.column(part, "radius", "mm"), units.column(part, name, unit)
            text = label and label.format(MODELS[model])
            panel.plot(x, y, style, color=_colour(model), markersize=3, label=text or None)
        panel.set_xlabel(units.label("Radius", "mm"))

    draw(shape, lists["deflections"], "deflection", "-", "{}")
    zone = [record for record in lists.get("radial", []) if record["zone"] == "perforated"]
    for panel, name in ((membrane, "pm"), (bending, "pm_pb")):
        draw(panel, zone, name, "-")
        draw(panel, lists.get("ligaments", []), name, ".", "{}, ligaments" * (name == "pm"))
    draw(bending, zone, "pm_pb_modified", "--", "{}, modified rule")
    shape.set_ylabel(units.label("Deflection", "mm"))
    membrane.set_ylabel(units.label("Pm", "MPa"))
    bending.set_ylabel(units.label("Pm+Pb", "MPa"))
    figure.legend(loc="outside lower center", ncols=3)


def _draw_ligaments(ligaments: list[Record], units: Units, figure: Any) -> None:
    from matplotlib.collections import LineCollection
    from scipy.spatial import KDTree

    middles = np.column_stack([units.column(ligaments, axis, "mm") for axis in "xy"])
    angle = np.radians(units.column(ligaments, "angle"))
    spacing = KDTree(middles).query(middles, 2)[0][:, 1].min() if len(middles) > 1 else 1
    half = 0.6 * spacing * np.column_stack([np.cos(angle), np.sin(angle)])
    width = np.clip(30 / np.sqrt(len(middles)), 0.5, 6)
    for panel, name, text in zip(
        figure.subplots(1, 2), ("pm", "pm_pb"), ("Pm", "Pm+Pb"), strict=True
    ):
        values = np.array(units.column(ligaments, name, "MPa"))
        ends = list(np.stack([middles - half, middles + half], axis=1))
        lines = panel.add_collection(LineCollection(ends, array=values, linewidths=width))
        panel.plot(*middles[values.argmax()], "o", color="r", fillstyle="none", markersize=11)
        panel.set(aspect="equal", xlabel=units.label("x", "mm"), ylabel=units.label("y", "mm"))
        panel.grid(False)
        figure.colorbar(lines, label=units.label(text, "MPa"), shrink=0.8)
