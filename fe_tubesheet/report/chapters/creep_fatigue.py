"""Creep-fatigue: the damage at each place, and the governing point's calculation."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...study.running.results import Record, Results
from ..report_parts import Block, Plot, Units, detailed_points, grouped, matching, swept_columns

MOST_PLACES = 3  # of each model and part, in the table
MOST_STEPS = 80
PLACES = {
    "model": ("Model", ""),
    "place": ("Place", ""),
    "creep_damage": ("Dc", ""),
    "fatigue_damage": ("Df", ""),
    "utilisation": ("Utilisation", ""),
    "utilisation_most": ("With its errors", ""),
    "strain_range": ("Strain range", "%"),
    "final_strain": ("Final strain", "%"),
}
CYCLES = {
    "cycle": ("Cycle", ""),
    "count": ("n", ""),
    "from_time": ("From", "h"),
    "to_time": ("To", "h"),
    "strain_range": ("Δε", ""),
    "temperature": ("Hottest", "°C"),
    "allowed_cycles": ("N", ""),
    "fatigue_damage": ("1/N", ""),
    "creep_damage": ("Σ Δt/tR", ""),
}
STEPS = {
    "stage": ("Stage", ""),
    "time": ("Time", "h"),
    "temperature": ("Temperature", "°C"),
    "stress": ("Stress", "MPa"),
    "stress_on_curve": ("On the curve", "MPa"),
    "rupture_life": ("tR", "h"),
    "creep_damage": ("Δt/tR", ""),
}
OF_CYCLES = (
    "Df = Σ n/N, and Dc = Σ n Σ Δt/tR. The last computed cycle stands for all the further ones. "
    "The row “once” has the stages that do not repeat, and the largest range of the whole history."
)
OF_STEPS = (
    "The stress is von Mises'. Δt/tR is the time since the row above, times the mean of the two "
    "rows' 1/tR. creep_fatigue_history.csv has every cycle, with the strain's components."
)


def present(results: Results, models: Mapping[str, str]) -> Iterator[Block]:
    """`models` gives their names, and ends with the one that has the most real holes."""
    units, swept = Units(results), swept_columns(results)
    records = results.lists.get("creep_fatigue", [])
    if not records:
        return
    worst = [
        record | {"model": models[record["model"]]}
        for own in grouped(records, [*swept, "model", "part"]).values()
        for record in sorted(own, key=lambda record: -record["utilisation"])[:MOST_PLACES]
    ]
    note = "The places of highest damage. creep_fatigue.csv has every hole, fillet and line."
    yield units.table(
        "Creep-fatigue", worst, swept | PLACES, note=note, main=True, text_columns=len(swept) + 2
    )
    for number, point in enumerate(detailed_points(records, swept), 1):
        model = max((record["model"] for record in point), key=list(models).index)
        like, names = point[0] | {"model": model}, [*swept, "model"]
        places, cycles, history = (
            matching(results.lists[f"creep_fatigue{end}"], like, names)
            for end in ("", "_cycles", "_history")
        )
        where = ", ".join(filter(None, [models[model], units.point(point[0], swept)]))
        caption = f"{where}: the worst of each hole, and each place on the interaction diagram."
        yield Plot(f"damage_{number}", caption, partial(_overview, places, units), (11, 4.4))
        for (part, place), steps in grouped(history, ["part", "place"]).items():
            title = f"{where}: creep-fatigue of the {part}, at {units.place(place)}"
            own = [r | {"cycle": str(r["cycle"] or "once")} for r in cycles if r["part"] == part]
            yield units.table(f"{title}. Its cycles", own, CYCLES, note=OF_CYCLES, part="sheet")
            yield _last_cycle(title, steps, units)
            caption = f"{title}: its stress, temperature and creep damage in the computed history."
            yield Plot(f"damage_{part}_{number}", caption, partial(_point, steps, units), (11, 3.6))


def _last_cycle(title: str, steps: list[Record], units: Units) -> Block:
    last = max(step["cycle"] for step in steps)
    own = [n for n, step in enumerate(steps) if step["cycle"] == last]
    shown = [steps[max(own[0] - 1, 0)] | {"creep_damage": None}, *(steps[n] for n in own if n)]
    note = OF_STEPS
    if len(shown) > MOST_STEPS:
        shown = _thinned(shown)
        note = (
            "The stress is von Mises'. Δt/tR is the sum of the steps since the row above. "
            "creep_fatigue_history.csv has every step, with the strain's components."
        )
    what = "last cycle" if last else "history"
    return units.table(f"{title}. Its {what}", shown, STEPS, note=note, part="sheet")


def _thinned(steps: list[Record]) -> list[Record]:
    """Keeps the steps that do the most damage, and each stage's last."""
    damage = np.array([step["creep_damage"] or 0.0 for step in steps])
    kept = {0, len(steps) - 1, *np.argsort(-damage)[: MOST_STEPS // 2].tolist()}
    kept |= {n for n in range(len(steps) - 1) if steps[n]["stage"] != steps[n + 1]["stage"]}
    rows = sorted(kept)
    sums = [None, *np.diff(damage.cumsum()[rows]).tolist()]
    return [steps[n] | {"creep_damage": total} for n, total in zip(rows, sums, strict=True)]


def _map(panel: Any, holes: list[Record], units: Units) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle

    x, y, size = (units.column(holes, f"hole_{name}", "mm") for name in ("x", "y", "diameter"))
    circles = [Circle((a, b), diameter / 2) for a, b, diameter in zip(x, y, size, strict=True)]
    drawn = panel.add_collection(PatchCollection(circles, array=units.column(holes, "utilisation")))
    worst = max(holes, key=lambda hole: hole["utilisation"])
    panel.plot(*(units.value(worst[axis], "mm") for axis in "xy"), "ro", label="The worst point")
    panel.set(aspect="equal", xlabel=units.label("x", "mm"), ylabel=units.label("y", "mm"))
    panel.grid(False)
    panel.legend(loc="upper left")
    panel.figure.colorbar(drawn, cax=panel.inset_axes((1.02, 0, 0.03, 1)), label="Utilisation")


def _overview(places: list[Record], units: Units, figure: Any) -> None:
    plan, diagram = figure.subplots(1, 2)
    holes = [record for record in places if record["surface"] == "hole"]
    if any(hole["hole_diameter"] for hole in holes):
        _map(plan, holes, units)
    else:
        for (z,), own in grouped(sorted(holes, key=lambda hole: hole["x"]), ["z"]).items():
            label = f"z = {units.quantity(round(z, 2), 'mm')}"
            plan.plot(
                units.column(own, "x", "mm"), units.column(own, "utilisation"), "o", label=label
            )
        plan.set(xlabel=units.label("Radius", "mm"), ylabel="Utilisation", ylim=(0, None))
        if holes:
            plan.legend()

    for fatigue, creep in grouped(places, ["corner_fatigue", "corner_creep"]):
        diagram.plot([0, fatigue, 1], [1, creep, 0], "k-")
    for (part,), own in grouped(places, ["part"]).items():
        damage = [units.column(own, name) for name in ("fatigue_damage", "creep_damage")]
        diagram.plot(*damage, "o", markersize=4, label=part.capitalize(), clip_on=False)
    worst = max(places, key=lambda record: record["utilisation"])
    at = worst["fatigue_damage"], worst["creep_damage"]
    diagram.plot(*at, "ro", fillstyle="none", markersize=11, clip_on=False, label="The worst")
    diagram.set(xlabel="Fatigue damage", ylabel="Creep damage", xlim=(0, None), ylim=(0, None))
    diagram.legend()


def _point(steps: list[Record], units: Units, figure: Any) -> None:
    hours = units.column(steps, "time")
    curves = {
        units.label("Von Mises stress", "MPa"): units.column(steps, "stress", "MPa"),
        units.label("Temperature", "°C"): np.round(units.column(steps, "temperature", "°C"), 3),
        "Creep damage so far": np.cumsum(units.column(steps, "creep_damage")),
    }
    for panel, (label, values) in zip(figure.subplots(1, 3), curves.items(), strict=True):
        panel.plot(hours, values, "k-", linewidth=1)
        panel.set(xlabel="Time [h]", ylabel=label)
