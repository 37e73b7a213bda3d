"""Fatigue: the usage at each place, and the governing point's calculation."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ....study.running.results import Record, Results
from ...names import MODELS
from ...report_parts import Block, Plot, Units, detailed_points, grouped, matching, swept_columns
from .plots import ligament_map

MOST_PLACES = 6  # of each model, in the table
MOST_STATES = 60
PLACES = {
    "model": ("Model", ""),
    "place": ("Place", ""),
    "surface": ("Surface", ""),
    "kf": ("Kf", ""),
    "ke": ("Ke", ""),
    "salt": ("Salt", "MPa"),
    "salt_error": ("Error of Salt", "%"),
    "usage": ("Usage", ""),
    "usage_most": ("With that error", ""),
}
HISTORY = {"state": ("State", ""), "occurrences": ("Occurrences", "")}
HISTORY |= {f"s{name}": (f"σ{name}", "MPa") for name in ("xx", "yy", "zz", "xy", "yz", "xz")}
PAIRS = {
    "from_state": ("From", ""),
    "to_state": ("To", ""),
    "count": ("n", ""),
    "total_range": ("ΔSp", "MPa"),
    "linear_range": ("ΔSn", "MPa"),
    "range_limit": ("S_PS", "MPa"),
    "ke": ("Ke", ""),
    "kf": ("Kf", ""),
    "salt": ("Salt", "MPa"),
    "modulus": ("E", "MPa"),
    "on_curve": ("On the curve", "MPa"),
    "allowed_cycles": ("N", ""),
    "usage": ("n/N", ""),
}
BY_HAND = (
    "ΔSp is the von Mises stress of the difference between the two states above, and ΔSn that of "
    "P+Q on the point's ligament or line. Salt = Kf Ke ΔSp/2, and the curve is read at Salt times "
    "the curve's modulus over E. On the master curve, ΔSp is the weld's ΔS, and is read at ΔS/fMT."
    " There fMT is E over carbon steel's modulus when cold, and N has been divided by fE."
)


def present(results: Results) -> Iterator[Block]:
    units, swept = Units(results), swept_columns(results)
    records = results.lists.get("fatigue", [])
    if not records:
        return
    worst = [
        record | {"model": MODELS[record["model"]]}
        for own in grouped(records, [*swept, "model"]).values()
        for record in sorted(own, key=lambda r: (-r["usage"], -r["salt"]))[:MOST_PLACES]
    ]
    note = "The places of highest usage. fatigue.csv has every ligament, fillet and line."
    yield units.table("Fatigue", worst, swept | PLACES, note=note, text_columns=len(swept) + 3)
    for number, point in enumerate(detailed_points(records, swept), 1):
        # The model with the most real holes is the last one.
        model = max((record["model"] for record in point), key=list(MODELS).index)
        like, names = point[0] | {"model": model}, [*swept, "model"]
        lists = {name: matching(own, like, names) for name, own in results.lists.items()}
        where = ", ".join(filter(None, [MODELS[model], units.point(point[0], swept)]))
        yield from _of_model(lists, units, where, str(number))


def _of_model(
    lists: dict[str, list[Record]], units: Units, where: str, suffix: str
) -> Iterator[Block]:
    if any(record["ligament"] for record in lists["fatigue"]):
        caption = f"{where}: the fatigue usage and Salt at the holes beside every ligament."
        yield Plot(f"usage_{suffix}", caption, partial(_maps, lists, units), (11, 4), ruled=True)
    for (part, place), history in grouped(lists["fatigue_history"], ["part", "place"]).items():
        own = {"part": part}
        pairs, curve = (
            matching(lists.get(n, []), own, ["part"]) for n in ("fatigue_pairs", "fatigue_curve")
        )
        title = f"{where}: fatigue of the {part}, at {units.place(place)}"
        states = [record | {"state": _state(record)} for record in history[:MOST_STATES]]
        note = "The total stress at the worst point, in the frame that the model reads it in."
        if len(history) > MOST_STATES:
            note += " fatigue_history.csv has the other states."
        yield units.table(f"{title}. Its states", states, HISTORY, note=note, part="sheet")
        if pairs:
            named = [p | {f"{e}state": _state(p, e) for e in ("from_", "to_")} for p in pairs]
            yield units.table(
                f"{title}. Its pairs", named, PAIRS, note=BY_HAND, part="sheet", text_columns=2
            )
        caption = f"{title}: the von Mises stress in each state, and each pair on the curve."
        draw = partial(_point, history, pairs, curve, units)
        yield Plot(f"fatigue_{part}_{suffix}", caption, draw, (11, 4))


def _state(record: Record, end: str = "") -> str:
    name, time = record[f"{end}state"], record[f"{end}time"]
    return name if time is None else f"{name}, {3600 * time:.3g} s"


def _maps(lists: dict[str, list[Record]], units: Units, figure: Any) -> None:
    found = {record["ligament"]: record for record in lists["fatigue"]}
    ligaments = list(
        {r["ligament"]: r for r in lists["ligaments"] if r["ligament"] in found}.values()
    )
    columns = (("usage", "Usage", ""), ("salt", "Salt", "MPa"))
    for panel, (name, text, unit) in zip(figure.subplots(1, 2), columns, strict=True):
        values = np.array([units.value(found[r["ligament"]][name], unit) for r in ligaments])
        ligament_map(panel, ligaments, values, units.label(text, unit), units)


def _point(
    history: list[Record], pairs: list[Record], curve: list[Record], units: Units, figure: Any
) -> None:
    states, life = figure.subplots(1, 2)
    first = 0
    for (name,), own in grouped(history, ["state"]).items():
        numbers = first + 1 + np.arange(len(own))
        states.plot(numbers, units.column(own, "mises", "MPa"), "o-", markersize=4, label=name[:30])
        first += len(own)
    states.set(xlabel="State, in the table's order", ylabel=units.label("Von Mises stress", "MPa"))
    states.xaxis.get_major_locator().set_params(integer=True)
    if len(states.lines) <= 8:
        states.legend()

    modulus = curve[0]["modulus"]
    life.loglog(units.column(curve, "cycles"), units.column(curve, "stress", "MPa"), "k-")
    stresses = units.column(pairs, "on_curve", "MPa")
    life.plot(units.column(pairs, "count"), stresses, "o", label="A pair's cycles, n")
    life.plot(units.column(pairs, "allowed_cycles"), stresses, "x", label="Its allowed cycles, N")
    text = f"Salt at E = {units.quantity(modulus, 'MPa')}" if modulus else "ΔS"
    life.set(xlabel="Cycles", ylabel=units.label(text, "MPa"))
    life.legend()
