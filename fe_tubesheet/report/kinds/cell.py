"""The report of a `cell` study: effective constants, beside Kasahara's fits."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...rules.papers import kasahara
from ...study.running.results import Results
from ...tables.rows import Result
from ...tables.specimens import Multiplier
from ..columns import (
    Shown,
    Style,
    grouped,
    largest,
    matching,
)
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    percent,
    swept_columns,
    words,
)
from . import bending

EFFICIENCY_KEYS = ("pattern.ligament_efficiency", "pattern.hole_diameter", "pattern.pitch")
MOST_RULED_CURVES = 5  # a longer legend needs more than a ruled plot's margin
MOST_MULTIPLIERS = 6  # curves in their figure
STATES = {"plane_stress": "plane stress", "generalized_plane_strain": "gen. plane strain"}
CONSTANTS = (
    Result.e_ratio,
    Result.nu_eff,
    Result.g_ratio,
    Result.ez_ratio,
    Result.gz_ratio,
    Result.scf_equibiaxial,
)
STIFFNESS_ERRORS = (
    Result.e_ratio_error,
    Result.g_ratio_error,
    Result.ez_ratio_error,
    Result.gz_ratio_error,
    Result.d_ratio_error,
)
FITS = Result.e_ratio_kasahara, Result.nu_eff_kasahara
DIAGONAL = Result.e_ratio_diagonal, Result.nu_eff_diagonal, Result.g_ratio_diagonal


def summary(results: Results) -> Summary:
    rows = results.tables.rows
    errors = [error for column in STIFFNESS_ERRORS if (error := largest(rows, column)) is not None]
    lines = []
    if errors:
        lines.append(f"The largest estimated error of a stiffness is {percent(max(errors))}.")
    count = len(rows)
    cells = "1 cell" if count == 1 else f"{count} cells"
    return Summary(None, f"Effective constants of {cells}. There is no limit to meet.", lines)


def present(results: Results) -> Iterator[Block]:
    rows, labels = results.tables.rows, (*swept_columns(results), Result.state)
    estimated = Result.e_ratio, Result.nu_eff, Result.g_ratio, Result.d_ratio
    yield balance_table(results, rows, labels, estimated)
    if stretched := [row for row in rows if row.state != "bending"]:
        yield from _in_plane(results, stretched)
    if bent := [row for row in rows if row.state == "bending"]:
        yield from bending.present(results, bent)


def _largest_error(row: Result) -> float | None:
    return max(column.error.of(row) or 0 for column in CONSTANTS if column.error) or None


def _in_plane(results: Results, rows: list[Result]) -> Iterator[Block]:
    units = Units(results)
    others = swept_columns(results, "pattern.layout", "pattern.ligament_efficiency")
    labels = [*others, bending.EFFICIENCY]
    error = Shown("Error", _largest_error, style=Style.PERCENT)
    for (layout, state), part in grouped(rows, Result.layout, Result.state).items():
        name = f"{layout.replace('_', ' ').capitalize()} pattern, {state.replace('_', ' ')}"
        yield units.table(
            name,
            part,
            [*labels, Result.solidity, *CONSTANTS, error],
            note="Peak: the largest hoop stress at the hole for a unit equi-biaxial stress. "
            "Error: the largest estimate in the row.",
            main=True,
        )
        diagonal = () if layout == "triangular" else DIAGONAL
        more = [*FITS, Result.e_ratio_y, *diagonal, Result.k_uniaxial, Result.k_shear]
        yield units.table(f"{name}: other values", part, [*labels, *more])

    apart = [key for key in others if key.name not in EFFICIENCY_KEYS]
    series = (Result.layout, Result.state, *apart)
    curves = grouped(rows, *series)
    yield Plot(
        "constants",
        "Effective constants against h/P. Kasahara's equations 3 and 4 are fits for the "
        "triangular pattern in plane stress, with ν = 0.3.",
        partial(_draw_constants, curves),
        (10.5, 7),
        ruled=len(curves) <= MOST_RULED_CURVES,
    )
    for (layout,), part in grouped(rows, Result.layout).items():
        part = matching(part, part[-1], *series)
        part = part[:: math.ceil(len(part) / MOST_MULTIPLIERS)]
        yield Plot(
            f"multipliers_{layout}",
            f"{layout.replace('_', ' ').capitalize()} pattern, "
            f"{part[0].state.replace('_', ' ')}: the hoop stress "
            "round the hole per unit mean stress, times h/P, and the biaxiality multiplier K.",
            partial(_draw_multipliers, results, part),
            (10, 7),
            ruled=True,
        )


def _draw_constants(curves: dict[tuple[Any, ...], list[Result]], figure: Any) -> None:
    panels = figure.subplots(2, 3).ravel()
    for panel, column in zip(panels, CONSTANTS, strict=True):
        for (layout, state, *rest), part in curves.items():
            part = sorted(part, key=lambda row: row.ligament_efficiency)
            efficiency = [row.ligament_efficiency for row in part]
            style = "o-" if layout == "triangular" else "s--"
            label = words([layout, STATES[state], *rest])
            panel.plot(efficiency, list(map(column.of, part)), style, markersize=3, label=label)
        panel.set(xlabel="h/P", ylabel=column.label, xlim=(0, 1))
    fits = (kasahara.modulus_ratio, 0.0), (kasahara.poissons_ratio, 0.2)
    for panel, (fit, start) in zip(panels[:2], fits, strict=True):
        efficiency = np.linspace(start, 1, 81).tolist()
        panel.plot(efficiency, list(map(fit, efficiency)), "k:", label="Kasahara, eq. 3 and 4")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)


def _draw_multipliers(results: Results, rows: list[Result], figure: Any) -> None:
    *panels, last = figure.subplots(2, 2).ravel()
    labels = (*swept_columns(results), Result.layout, Result.state)
    loads = Multiplier.equibiaxial, Multiplier.uniaxial_x, Multiplier.shear
    for row in rows:
        efficiency = row.ligament_efficiency
        edge = matching(results.tables.multipliers, row, *labels)
        for panel, load in zip(panels, loads, strict=True):
            panel.plot([at.angle for at in edge], [load.of(at) * efficiency for at in edge])
            panel.set(title=load.label, xlabel="Angle from the row [°]", ylabel="Multiplier × h/P")
        curve = matching(results.tables.biaxiality, row, *labels)
        ratios = [point.stress_ratio for point in curve]
        last.plot(ratios, [point.k for point in curve], label=f"h/P = {efficiency:.3g}")
    last.plot(ratios, [point.k_statics for point in curve], "k:", label="statics of a cut")
    last.set(title="Biaxiality multiplier", xlabel="σ2/σ1", ylabel="K")
    figure.legend(loc="outside lower center", ncols=7)
