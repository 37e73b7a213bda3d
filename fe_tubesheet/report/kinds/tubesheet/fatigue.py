"""The report of fatigue: the usage at each place, and the governing point's calculation."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ....study.running.results import Results
from ....tables.life import FatigueCurvePoint, FatiguePair, FatiguePlace, FatigueState
from ....tables.vessel import Ligament
from ...columns import (
    Shown,
    detailed_points,
    first_of_each,
    grouped,
    matching,
)
from ...names import MODELS, most_detailed
from ...report_parts import (
    Block,
    Plot,
    Units,
    swept_columns,
)
from .plots import ligament_map

MOST_PLACES = 6  # of each model, in the table
MOST_STATES = 60
PLACES = (
    FatiguePlace.model,
    FatiguePlace.place,
    FatiguePlace.surface,
    FatiguePlace.kf,
    FatiguePlace.ke,
    FatiguePlace.salt,
    FatiguePlace.salt_error,
    FatiguePlace.usage,
    FatiguePlace.usage_most,
)
STATES = (
    Shown[FatigueState]("State", lambda row: _state(row.state, row.time)),
    FatigueState.occurrences,
    FatigueState.sxx,
    FatigueState.syy,
    FatigueState.szz,
    FatigueState.sxy,
    FatigueState.syz,
    FatigueState.sxz,
)
PAIRS = (
    Shown[FatiguePair]("From", lambda pair: _state(pair.from_state, pair.from_time)),
    Shown[FatiguePair]("To", lambda pair: _state(pair.to_state, pair.to_time)),
    FatiguePair.count,
    FatiguePair.total_range,
    FatiguePair.linear_range,
    FatiguePair.range_limit,
    FatiguePair.ke,
    FatiguePair.kf,
    FatiguePair.salt,
    FatiguePair.modulus,
    FatiguePair.on_curve,
    FatiguePair.allowed_cycles,
    FatiguePair.usage,
)
BY_HAND = (
    "ΔSp is the von Mises stress of the difference between the two states above, and ΔSn that of "
    "P+Q on the point's ligament or line. Salt = Kf Ke ΔSp/2, and the curve is read at Salt times "
    "the curve's modulus over E. On the master curve, ΔSp is the weld's ΔS, and is read at ΔS/fMT."
    " There fMT is E over carbon steel's modulus when cold, and N has been divided by fE."
)


def present(results: Results) -> Iterator[Block]:
    units, places, swept = Units(results), results.tables.fatigue, swept_columns(results)
    if not places:
        return
    worst = [
        place
        for of_model in grouped(places, *swept, FatiguePlace.model).values()
        for place in sorted(of_model, key=lambda place: (-place.usage, -place.salt))[:MOST_PLACES]
    ]
    note = "The places of highest usage. fatigue.csv has every ligament, fillet and line."
    yield units.table("Fatigue", worst, [*swept, *PLACES], note=note, text_columns=len(swept) + 3)
    for number, point in enumerate(detailed_points(places, swept), 1):
        model = most_detailed(place.model for place in point)
        yield from _of_model(results, [place for place in point if place.model == model], number)


def _of_model(results: Results, places: list[FatiguePlace], number: int) -> Iterator[Block]:
    """Yields the maps and the governing points of one model, at point `number` of a sweep."""
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    first, labels = places[0], (*swept, FatiguePlace.model)
    where = ", ".join(filter(None, [MODELS[first.model], units.point(first, swept)]))
    if any(place.ligament for place in places):
        caption = f"{where}: the fatigue usage and Salt at the holes beside every ligament."
        draw = partial(_maps, places, matching(tables.ligaments, first, *labels), units)
        yield Plot(f"usage_{number}", caption, draw, (11, 4), ruled=True)
    states = matching(tables.fatigue_history, first, *labels)
    for (part, place), history in grouped(states, FatigueState.part, FatigueState.place).items():
        pairs = matching(tables.fatigue_pairs, history[0], *labels, FatiguePair.part)
        curve = matching(tables.fatigue_curve, history[0], *labels, FatigueCurvePoint.part)
        title = f"{where}: fatigue of the {part}, at {units.place(place)}"
        note = "The total stress at the worst point, in the frame that the model reads it in."
        if len(history) > MOST_STATES:
            note += " fatigue_history.csv has the other states."
        listed = history[:MOST_STATES]
        yield units.table(f"{title}. Its states", listed, STATES, note=note, part="sheet")
        if pairs:
            yield units.table(
                f"{title}. Its pairs", pairs, PAIRS, note=BY_HAND, part="sheet", text_columns=2
            )
        caption = f"{title}: the von Mises stress in each state, and each pair on the curve."
        draw = partial(_point, history, pairs, curve, units)
        yield Plot(f"fatigue_{part}_{number}", caption, draw, (11, 4))


def _state(name: str, hours: float | None) -> str:
    return name if hours is None else f"{name}, {3600 * hours:.3g} s"


def _maps(places: list[FatiguePlace], ligaments: list[Ligament], units: Units, figure: Any) -> None:
    by_number = {place.ligament: place for place in places}
    drawn = [
        row for row in first_of_each(ligaments, Ligament.ligament) if row.ligament in by_number
    ]
    usages = [by_number[row.ligament] for row in drawn]
    columns = FatiguePlace.usage, FatiguePlace.salt
    for panel, column in zip(figure.subplots(1, 2), columns, strict=True):
        values = np.array(units.column(usages, column))
        ligament_map(panel, drawn, values, units.heading(column), units)


def _point(
    history: list[FatigueState],
    pairs: list[FatiguePair],
    curve: list[FatigueCurvePoint],
    units: Units,
    figure: Any,
) -> None:
    states, life = figure.subplots(1, 2)
    first = 0
    for (name,), instants in grouped(history, FatigueState.state).items():
        numbers = first + 1 + np.arange(len(instants))
        mises = units.column(instants, FatigueState.mises)
        states.plot(numbers, mises, "o-", markersize=4, label=name[:30])
        first += len(instants)
    states.set(xlabel="State, in the table's order", ylabel=units.heading(FatigueState.mises))
    states.xaxis.get_major_locator().set_params(integer=True)
    if len(states.lines) <= 8:
        states.legend()

    modulus = curve[0].modulus
    life.loglog(*units.curve(curve, FatigueCurvePoint.cycles, FatigueCurvePoint.stress), "k-")
    stresses = units.column(pairs, FatiguePair.on_curve)
    life.plot([pair.count for pair in pairs], stresses, "o", label="A pair's cycles, n")
    allowed = [pair.allowed_cycles for pair in pairs]
    life.plot(allowed, stresses, "x", label="Its allowed cycles, N")
    text = f"Salt at E = {units.quantity(modulus, 'MPa')}" if modulus else "ΔS"
    life.set(xlabel="Cycles", ylabel=units.label(text, "MPa"))
    life.legend()
