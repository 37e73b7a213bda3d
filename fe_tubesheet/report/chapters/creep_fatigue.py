"""The report of creep-fatigue: the damage at each place, and the governing point's sums."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...study.running.results import Results
from ...tables.life import DamageCycle, DamagePlace, DamageStep
from ..columns import (
    Shown,
    Style,
    detailed_points,
    grouped,
    matching,
    shown,
)
from ..report_parts import (
    Block,
    Plot,
    Units,
    swept_columns,
)

MOST_PLACES = 3  # of each model and part, in the table
MOST_STEPS = 80
PLACES = (
    DamagePlace.place,
    DamagePlace.creep_damage,
    DamagePlace.fatigue_damage,
    DamagePlace.utilisation,
    DamagePlace.utilisation_most,
    shown(DamagePlace.strain_range, style=Style.PERCENT),
    shown(DamagePlace.final_strain, style=Style.PERCENT),
)
CYCLES = (
    Shown[DamageCycle]("Cycle", lambda row: str(row.cycle or "once")),
    DamageCycle.count,
    DamageCycle.from_time,
    DamageCycle.to_time,
    DamageCycle.strain_range,
    DamageCycle.temperature,
    DamageCycle.allowed_cycles,
    DamageCycle.fatigue_damage,
    DamageCycle.creep_damage,
)
STEPS = (
    DamageStep.stage,
    DamageStep.time,
    DamageStep.temperature,
    DamageStep.stress,
    DamageStep.stress_on_curve,
    DamageStep.rupture_life,
    DamageStep.creep_damage,
)
OF_CYCLES = (
    "Df = Σ n/N, and Dc = Σ n Σ Δt/tR. The last computed cycle stands for all the further ones. "
    "The row “once” has the stages that do not repeat, and the largest range of the whole history."
)
OF_STEPS = (
    "The stress is von Mises'. Δt/tR is the time since the row above, times the mean of the two "
    "rows' 1/tR. creep_fatigue_history.csv has every cycle, with the strain's components."
)


def present(results: Results, models: Mapping[str, str]) -> Iterator[Block]:
    """Yields the tables and plots. `models` has their titles, with the most detailed one last."""
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    if not tables.creep_fatigue:
        return
    by_part = grouped(tables.creep_fatigue, *swept, DamagePlace.model, DamagePlace.part)
    worst = [
        place
        for places in by_part.values()
        for place in sorted(places, key=lambda place: -place.utilisation)[:MOST_PLACES]
    ]
    model = Shown[DamagePlace]("Model", lambda place: models[place.model])
    note = "The places of highest damage. creep_fatigue.csv has every hole, fillet and line."
    yield units.table(
        "Creep-fatigue",
        worst,
        [*swept, model, *PLACES],
        note=note,
        main=True,
        text_columns=len(swept) + 2,
    )
    for number, point in enumerate(detailed_points(tables.creep_fatigue, swept), 1):
        first = max(point, key=lambda place: list(models).index(place.model))
        places = matching(point, first, DamagePlace.model)
        cycles = matching(tables.creep_fatigue_cycles, first, *swept, DamageCycle.model)
        history = matching(tables.creep_fatigue_history, first, *swept, DamageStep.model)
        where = ", ".join(filter(None, [models[first.model], units.point(first, swept)]))
        caption = f"{where}: the worst of each hole, and each place on the interaction diagram."
        yield Plot(f"damage_{number}", caption, partial(_overview, places, units), (11, 4.4))
        for (part, place), steps in grouped(history, DamageStep.part, DamageStep.place).items():
            title = f"{where}: creep-fatigue of the {part}, at {units.place(place)}"
            of_part = [cycle for cycle in cycles if cycle.part == part]
            yield units.table(f"{title}. Its cycles", of_part, CYCLES, note=OF_CYCLES, part="sheet")
            yield _last_cycle(title, steps, units)
            caption = f"{title}: its stress, temperature and creep damage in the computed history."
            yield Plot(f"damage_{part}_{number}", caption, partial(_point, steps, units), (11, 3.6))


def _with_damage(step: DamageStep, damage: float | None) -> DamageStep:
    return DamageStep(step.to_record() | {DamageStep.creep_damage.name: damage})


def _last_cycle(title: str, steps: list[DamageStep], units: Units) -> Block:
    last = max(step.cycle for step in steps)
    numbers = [n for n, step in enumerate(steps) if step.cycle == last]
    rows = [_with_damage(steps[max(numbers[0] - 1, 0)], None), *(steps[n] for n in numbers if n)]
    note = OF_STEPS
    if len(rows) > MOST_STEPS:
        rows = _thinned(rows)
        note = (
            "The stress is von Mises'. Δt/tR is the sum of the steps since the row above. "
            "creep_fatigue_history.csv has every step, with the strain's components."
        )
    what = "last cycle" if last else "history"
    return units.table(f"{title}. Its {what}", rows, STEPS, note=note, part="sheet")


def _thinned(steps: list[DamageStep]) -> list[DamageStep]:
    """Returns the steps that do the most damage, and each stage's last, with the damage between."""
    damage = np.array([step.creep_damage or 0.0 for step in steps])
    kept = {0, len(steps) - 1, *np.argsort(-damage)[: MOST_STEPS // 2].tolist()}
    kept |= {n for n in range(len(steps) - 1) if steps[n].stage != steps[n + 1].stage}
    rows = sorted(kept)
    sums = [None, *np.diff(damage.cumsum()[rows]).tolist()]
    return [_with_damage(steps[n], total) for n, total in zip(rows, sums, strict=True)]


def _map(panel: Any, holes: list[DamagePlace], units: Units) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle

    x, y = units.curve(holes, DamagePlace.hole_x, DamagePlace.hole_y)
    sizes = units.column(holes, DamagePlace.hole_diameter)
    circles = [Circle((a, b), diameter / 2) for a, b, diameter in zip(x, y, sizes, strict=True)]
    drawn = panel.add_collection(PatchCollection(circles, array=[h.utilisation for h in holes]))
    worst = max(holes, key=lambda hole: hole.utilisation)
    panel.plot(*units.curve([worst], DamagePlace.x, DamagePlace.y), "ro", label="The worst point")
    panel.set(aspect="equal", xlabel=units.label("x", "mm"), ylabel=units.label("y", "mm"))
    panel.grid(False)
    panel.legend(loc="upper left")
    panel.figure.colorbar(drawn, cax=panel.inset_axes((1.02, 0, 0.03, 1)), label="Utilisation")


def _overview(places: list[DamagePlace], units: Units, figure: Any) -> None:
    plan, diagram = figure.subplots(1, 2)
    holes = [place for place in places if place.surface == "hole"]
    if any(hole.hole_diameter for hole in holes):
        _map(plan, holes, units)
    else:
        for (z,), level in grouped(sorted(holes, key=lambda hole: hole.x), DamagePlace.z).items():
            label = f"z = {units.quantity(round(z, 2), 'mm')}"
            plan.plot(*units.curve(level, DamagePlace.x, DamagePlace.utilisation), "o", label=label)
        plan.set(xlabel=units.label("Radius", "mm"), ylabel="Utilisation", ylim=(0, None))
        if holes:
            plan.legend()

    for fatigue, creep in grouped(places, DamagePlace.corner_fatigue, DamagePlace.corner_creep):
        diagram.plot([0, fatigue, 1], [1, creep, 0], "k-")
    for (part,), of_part in grouped(places, DamagePlace.part).items():
        damage = units.curve(of_part, DamagePlace.fatigue_damage, DamagePlace.creep_damage)
        diagram.plot(*damage, "o", markersize=4, label=part.capitalize(), clip_on=False)
    worst = max(places, key=lambda place: place.utilisation)
    at = worst.fatigue_damage, worst.creep_damage
    diagram.plot(*at, "ro", fillstyle="none", markersize=11, clip_on=False, label="The worst")
    diagram.set(xlabel="Fatigue damage", ylabel="Creep damage", xlim=(0, None), ylim=(0, None))
    diagram.legend()


def _point(steps: list[DamageStep], units: Units, figure: Any) -> None:
    hours, temperatures = units.curve(steps, DamageStep.time, DamageStep.temperature)
    curves = {
        units.label("Von Mises stress", "MPa"): units.column(steps, DamageStep.stress),
        units.heading(DamageStep.temperature): np.round(temperatures, 3),
        "Creep damage so far": np.cumsum([step.creep_damage for step in steps]),
    }
    for panel, (label, values) in zip(figure.subplots(1, 3), curves.items(), strict=True):
        panel.plot(hours, values, "k-", linewidth=1)
        panel.set(xlabel=units.heading(DamageStep.time), ylabel=label)
