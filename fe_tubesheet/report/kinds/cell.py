"""A cell study's constants, beside Kasahara's fits."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...rules.papers import kasahara
from ...study.running.results import Record, Results
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    grouped,
    matching,
    percent,
    swept_columns,
    words,
)
from . import bending

EFFICIENCY_KEYS = ("pattern.ligament_efficiency", "pattern.hole_diameter", "pattern.pitch")
MOST_RULED_CURVES = 5  # a longer legend needs more than a ruled plot's margin
MOST_MULTIPLIERS = 6  # curves in their figure
STATES = {"plane_stress": "plane stress", "generalized_plane_strain": "gen. plane strain"}
CONSTANTS = {
    "e_ratio": "E*/E",
    "nu_eff": "ν*",
    "g_ratio": "G*/G",
    "ez_ratio": "Ez*/E",
    "gz_ratio": "Gz*/G",
    "scf_equibiaxial": "Peak, 1:1",
}
MORE = {
    "e_ratio_kasahara": "E*/E, eq. 3",
    "nu_eff_kasahara": "ν*, eq. 4",
    "e_ratio_y": "E*/E along y",
    "e_ratio_diagonal": "E*/E at 45°",
    "nu_eff_diagonal": "ν* at 45°",
    "g_ratio_diagonal": "G*/G at 45°",
    "k_uniaxial": "K, 1:0",
    "k_shear": "K, 1:-1",
}


def summary(results: Results) -> Summary:
    errors = [
        value
        for row in results.rows
        for name, value in row.items()
        if name.endswith("ratio_error") and value is not None
    ]
    lines = []
    if errors:
        lines.append(f"The largest estimated error of a stiffness is {percent(max(errors))}.")
    count = len(results.rows)
    cells = "1 cell" if count == 1 else f"{count} cells"
    return Summary(None, f"Effective constants of {cells}. There is no limit to meet.", lines)


def present(results: Results) -> Iterator[Block]:
    labels = swept_columns(results) | {"state": ("State", "")}
    yield balance_table(
        results, results.rows, labels, e_ratio="E*/E", nu_eff="ν*", g_ratio="G*/G", d_ratio="D*/D"
    )
    if stretched := [row for row in results.rows if row["state"] != "bending"]:
        yield from _in_plane(results, stretched)
    if bent := [row for row in results.rows if row["state"] == "bending"]:
        yield from bending.present(results, bent)


def _in_plane(results: Results, rows: list[Record]) -> Iterator[Block]:
    units = Units(results)
    others = swept_columns(results, "pattern.layout", "pattern.ligament_efficiency")
    place = others | {"ligament_efficiency": ("h/P", "=")}
    for (layout, state), part in grouped(rows, ["layout", "state"]).items():
        name = f"{layout.replace('_', ' ').capitalize()} pattern, {state.replace('_', ' ')}"
        worst = [max(r.get(f"{c}_error") or 0 for c in CONSTANTS) or None for r in part]
        yield units.table(
            name,
            [row | {"worst": error} for row, error in zip(part, worst, strict=True)],
            place
            | {"solidity": ("Solidity", "")}
            | {column: (text, "") for column, text in CONSTANTS.items()}
            | {"worst": ("Error", "%")},
            note="Peak: the largest hoop stress at the hole for a unit equi-biaxial stress. "
            "Error: the largest estimate in the row.",
            main=True,
        )
        more = {
            c: (t, "") for c, t in MORE.items() if layout != "triangular" or "diagonal" not in c
        }
        yield units.table(f"{name}: other values", part, place | more)

    series = ["layout", "state", *(key for key in others if key not in EFFICIENCY_KEYS)]
    yield Plot(
        "constants",
        "Effective constants against h/P. Kasahara's equations 3 and 4 are fits for the "
        "triangular pattern in plane stress, with ν = 0.3.",
        partial(_draw_constants, rows, series),
        (10.5, 7),
        ruled=len(grouped(rows, series)) <= MOST_RULED_CURVES,
    )
    names = [*results.study["sweep"], "layout", "state"]
    for (layout,), part in grouped(rows, ["layout"]).items():
        part = matching(part, part[-1], series)
        part = part[:: math.ceil(len(part) / MOST_MULTIPLIERS)]
        yield Plot(
            f"multipliers_{layout}",
            f"{layout.replace('_', ' ').capitalize()} pattern, "
            f"{part[0]['state'].replace('_', ' ')}: the hoop stress "
            "round the hole per unit mean stress, times h/P, and the biaxiality multiplier K.",
            partial(_draw_multipliers, results, part, names),
            (10, 7),
            ruled=True,
        )


def _draw_constants(rows: list[Record], series: list[str], figure: Any) -> None:
    panels = figure.subplots(2, 3).ravel()
    for panel, (column, text) in zip(panels, CONSTANTS.items(), strict=True):
        for (layout, state, *rest), part in grouped(rows, series).items():
            part = sorted(part, key=lambda row: row["ligament_efficiency"])
            efficiency = [row["ligament_efficiency"] for row in part]
            style = "o-" if layout == "triangular" else "s--"
            label = words([layout, STATES[state], *rest])
            panel.plot(efficiency, [row[column] for row in part], style, markersize=3, label=label)
        panel.set(xlabel="h/P", ylabel=text, xlim=(0, 1))
    fits = (kasahara.modulus_ratio, 0.0), (kasahara.poissons_ratio, 0.2)
    for panel, (fit, start) in zip(panels[:2], fits, strict=True):
        efficiency = np.linspace(start, 1, 81).tolist()
        panel.plot(efficiency, list(map(fit, efficiency)), "k:", label="Kasahara, eq. 3 and 4")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)


def _draw_multipliers(results: Results, rows: list[Record], names: list[str], figure: Any) -> None:
    *panels, last = figure.subplots(2, 2).ravel()
    loads = {"equibiaxial": "Equi-biaxial", "uniaxial_x": "Tension along a row", "shear": "Shear"}
    for row in rows:
        efficiency = row["ligament_efficiency"]
        edge = matching(results.lists["multipliers"], row, names)
        for panel, (load, title) in zip(panels, loads.items(), strict=True):
            panel.plot([r["angle"] for r in edge], [r[load] * efficiency for r in edge])
            panel.set(title=title, xlabel="Angle from the row [°]", ylabel="Multiplier × h/P")
        curve = matching(results.lists.get("biaxiality", []), row, names)
        ratios = [r["stress_ratio"] for r in curve]
        last.plot(ratios, [r["k"] for r in curve], label=f"h/P = {efficiency:.3g}")
    last.plot(ratios, [r["k_statics"] for r in curve], "k:", label="statics of a cut")
    last.set(title="Biaxiality multiplier", xlabel="σ2/σ1", ylabel="K")
    figure.legend(loc="outside lower center", ncols=7)
