"""Creep-fatigue damage as lists and as arrays of a field, for every kind of study that has it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ...analyses.local_history import HOLES
from ...assessment.life.creep_fatigue import Assessed
from ...calibration import NEGLIGIBLE_STRAIN_RANGE
from ...fem.field import Field
from ...stress.tensor import COMPONENTS
from .outcome import Outcome, Record

TOUCHES = 1e-5  # mm, from a node to a point that is at that node


def add_damage(
    labels: Record, assessed: Sequence[Assessed], outcome: Outcome, suffix: str = ""
) -> None:
    """Saves the lists of damage, with `suffix` after their names."""

    def save(name: str, records: Iterator[Record]) -> None:
        outcome.lists.setdefault(name + suffix, []).extend(labels | record for record in records)

    for points in assessed:
        save("creep_fatigue", _places(points))
    for part in dict.fromkeys(points.counter.history.part for points in assessed):
        in_part = (points for points in assessed if points.counter.history.part == part)
        worst = max(in_part, key=lambda points: points.utilisation)
        where = {"part": part, "place": worst.counter.history.sites[worst.governing].place}
        save("creep_fatigue_cycles", (where | record for record in _cycles(worst)))
        save("creep_fatigue_history", (where | record for record in _history(worst)))


def _places(assessed: Assessed) -> Iterator[Record]:
    """Yields a record for the worst point of each hole, fillet and line."""
    counter, errors = assessed.counter, assessed.errors
    sites = counter.history.sites
    used = assessed.damage.utilisation()
    final = counter.final_strain
    fatigue, creep = assessed.damage.totals()
    most = assessed.most.utilisation()
    worst: dict[str, int] = {}
    for at in np.argsort(-used, kind="stable").tolist():
        worst.setdefault(sites[at].place, at)
    for place, at in worst.items():
        site = sites[at]
        surface = "sharp" if site.is_sharp else "smooth"
        yield {
            "part": site.part,
            "place": place,
            "surface": "hole" if site.region == HOLES else surface,
            "creep_damage": float(creep[at]),
            "fatigue_damage": float(fatigue[at]),
            "utilisation": float(used[at]),
            "utilisation_most": float(most[at]) if errors else None,
            "strain_range": float(counter.blocks[-1].ranges[0, at]),
            "strain_growth": float(counter.growth[at]),
            "final_strain": float(final[at]),
            "stress_error": float(errors.stress[at]) if errors else None,
            "strain_error": float(errors.strain[at]) if errors else None,
            **dict(zip(("corner_fatigue", "corner_creep"), counter.data.corner, strict=True)),
            **dict(zip("xyz", site.at, strict=True)),
            **dict(
                zip(("hole_x", "hole_y", "hole_diameter"), site.hole or [None] * 3, strict=True)
            ),
        }


def _cycles(assessed: Assessed) -> Iterator[Record]:
    """Yields the governing point's cycles. Each record's damage counts `count` times."""
    counter, at = assessed.counter, assessed.governing
    last = len(counter.blocks) - 1
    for number, block in enumerate(counter.blocks):
        allowed = counter.allowed_cycles(block).allowed[:, at]
        start, end = counter.times[block.ends[:, at]].tolist()
        for pair, strain_range in enumerate(block.ranges[:, at].tolist()):
            if pair and strain_range <= NEGLIGIBLE_STRAIN_RANGE:
                break
            yield {
                "cycle": number,
                "count": 1 + (counter.further if number == last else 0),
                "from_time": None if pair else start,
                "to_time": None if pair else end,
                "strain_range": strain_range,
                "temperature": float(block.hottest[at]),
                "allowed_cycles": float(allowed[pair]),
                "fatigue_damage": float((strain_range > NEGLIGIBLE_STRAIN_RANGE) / allowed[pair]),
                "creep_damage": 0.0 if pair else float(assessed.damage.creep[number, at]),
            }


def _history(assessed: Assessed) -> Iterator[Record]:
    """Yields a record for each instant of the governing point."""
    counter, at = assessed.counter, assessed.governing
    history, life = counter.history, counter.rupture()
    fractions = counter.time_fractions(life)[:, at]
    for n, instant in enumerate(history.instants):
        strains = zip(COMPONENTS, history.strain[n, at].tolist(), strict=True)
        yield {
            "cycle": instant.cycle,
            "stage": instant.stage,
            "time": instant.time,
            "temperature": float(history.temperature[n, at]),
            "stress": float(history.stress[n, at]),
            "stress_on_curve": float(counter.stress_on_curve[n, at]),
            "rupture_life": float(life.allowed[n, at]) if counter.is_creeping[n, at] else None,
            "creep_damage": float(fractions[n]),
            **{f"e{name}": value for name, value in strains},
        }


def damage_of_elements(assessed: Sequence[Assessed], field: Field) -> dict[str, np.ndarray]:
    """Returns each element's damage, which is the worst of the points in it.

    In the perforated zone, an element with no point takes the nearest one's.
    """
    sites = [site for group in assessed for site in group.counter.history.sites]
    points = np.array([site.at for site in sites])
    fatigue, creep = np.hstack([group.damage.totals() for group in assessed])
    used = np.concatenate([group.damage.utilisation() for group in assessed])
    centres = field.points[field.cells].mean(axis=1)
    nearest_element = KDTree(centres).query(points)[1]
    distance, node = KDTree(field.points).query(points)
    at_node = distance < TOUCHES
    in_zone = field.cell_data.get("perforated", np.ones(len(centres))).astype(bool)
    on_holes = np.array([site.region == HOLES for site in sites])

    found = {}
    for name, values in (("creep_damage", creep), ("fatigue_damage", fatigue), ("damage", used)):
        of_nodes = np.full(len(field.points), np.nan)
        np.fmax.at(of_nodes, node[at_node], values[at_node])
        elements = np.fmax.reduce(of_nodes[field.cells], axis=1)
        np.fmax.at(elements, nearest_element, values)
        if on_holes.any():
            # Points that share a place, as a unit cell's do, stand there with their worst.
            places, which = np.unique(points[on_holes], axis=0, return_inverse=True)
            worst = np.zeros(len(places))
            np.maximum.at(worst, which.ravel(), values[on_holes])
            empty = in_zone & np.isnan(elements)
            elements[empty] = worst[KDTree(places).query(centres[empty])[1]]
        found[name] = elements
    return found


def with_damage(fields: Sequence[Field], assessed: Sequence[Assessed]) -> list[Field]:
    """Returns the fields of one mesh, each with the damage of the whole life."""
    if not (assessed and fields):
        return list(fields)
    damage = damage_of_elements(assessed, fields[0])
    return [replace(field, cell_data=field.cell_data | damage) for field in fields]
