"""The fatigue records of one meshed model, and the usage that its fields show."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ...analyses.vessel.stresses import ModelStresses
from ...assessment.life.cycles import Visit
from ...assessment.life.fatigue import PlaceUsage
from ...assessment.life.usage import stress_at
from ...fem.field import Field
from ...model.vessel.corrosion import Condition
from ...stress.tensor import COMPONENTS, mises
from .outcome import Outcome, Record

CURVE_POINTS = 40


def worst_at_each_place(usages: Sequence[PlaceUsage]) -> list[PlaceUsage]:
    """Returns the highest usage at each place in each part. In 3D, a line has several angles."""
    worst: dict[tuple[str, str], PlaceUsage] = {}
    for usage in usages:
        key = usage.place, usage.point.part
        other = worst.setdefault(key, usage)
        if (usage.usage, usage.salt) > (other.usage, other.salt):
            worst[key] = usage
    return list(worst.values())


def add_fatigue(
    stresses: ModelStresses,
    usages: Sequence[PlaceUsage],
    added: Condition | None,
    outcome: Outcome,
) -> None:
    """Adds the usage at each place, and the calculation at each part's governing point.

    `added` is None for the condition that the rows describe. For the other, it is that condition,
    and the lists' names end in "_added".
    """
    labels: Record = {"model": stresses.model.value} | ({"condition": added} if added else {})
    suffix = "_added" if added else ""

    def save(name: str, records: Iterable[Record]) -> None:
        outcome.lists.setdefault(name + suffix, []).extend(labels | record for record in records)

    if usages:
        save("fatigue", _place_records(stresses, usages))
    for part in dict.fromkeys(usage.point.part for usage in usages):
        in_part = (usage for usage in usages if usage.point.part == part)
        worst = max(in_part, key=lambda usage: (usage.usage, usage.salt))
        for name, records in _governing_records(worst).items():
            save(name, ({"part": part, "place": worst.place} | record for record in records))


def _coordinates(stresses: ModelStresses, usage: PlaceUsage) -> tuple[float, float, float | None]:
    """Returns x, y and z [mm] of a fillet's point, or of the middle of a line or a ligament.

    A section of the perforated zone has no z.
    """
    mesh, place = stresses.mesh, int(usage.point.place[0])
    line = place - len(mesh.zone)
    if line < 0:
        x, y = mesh.zone_coordinates
        return float(x[place]), float(y[place]), None
    if line < len(mesh.lines):
        x, y, z = (mesh.line_places[axis][line] for axis in "xyz")
    else:
        spot = mesh.hot_spots[line - len(mesh.lines)]
        x, y, z = spot.coordinates[np.searchsorted(spot.points, usage.point.rows[0])]
    return float(x), float(y), float(z)


def _place_records(stresses: ModelStresses, usages: Sequence[PlaceUsage]) -> Iterator[Record]:
    for usage in usages:
        x, y, z = _coordinates(stresses, usage)
        section = int(usage.point.section[0])
        is_ligament = section < len(stresses.mesh.zone) and not stresses.model.by_rcc_mr
        yield {
            "place": usage.place,
            "salt": usage.salt,
            "ke": usage.ke,
            "usage": usage.usage,
            "usage_most": usage.most,
            "salt_error": usage.stress_error,
            "kf": usage.counter.kf,
            "surface": usage.counter.surface.name.lower(),
            "part": usage.point.part,
            "ligament": section + 1 if is_ligament else None,
            "x": x,
            "y": y,
            "z": z,
        }


def _visit_columns(visit: Visit, end: str = "") -> Record:
    return {f"{end}state": visit.name, f"{end}time": visit.time}


def _governing_records(usage: PlaceUsage) -> dict[str, list[Record]]:
    """Returns a point's stress history, counted pairs and fatigue curve, for a check by hand."""
    counter, counted = usage.counter, usage.counted
    visits, pairs = counter.history.visits, counted.pairs
    history = [
        _visit_columns(visit)
        | {"occurrences": visit.occurrences}
        | {f"s{name}": float(value) for name, value in zip(COMPONENTS, stress, strict=True)}
        | {"mises": float(mises(stress))}
        for visit, stress in zip(visits, stress_at(usage.point, counter.history)[0], strict=True)
    ]
    counted_pairs = [
        _visit_columns(visits[pairs.first[0, n]], "from_")
        | _visit_columns(visits[pairs.second[0, n]], "to_")
        | {
            "count": float(pairs.count[0, n]),
            "total_range": float(counted.total_range[0, n]),
            "linear_range": float(counted.linear_range[0, n]),
            "range_limit": counter.range_limit,
            "ke": float(counted.ke[0, n]),
            "kf": counter.kf,
            "salt": float(counted.salt[0, n]),
            "modulus": float(counted.modulus[0, n]),
            "on_curve": float(counted.measure[0, n] * counter.curve_modulus),
            "allowed_cycles": float(counted.allowed[0, n]),
            "usage": float(pairs.count[0, n] / counted.allowed[0, n]),
        }
        for n in np.flatnonzero((pairs.count[0] > 0) & np.isfinite(counted.allowed[0]))
    ]
    curve = counter.curve
    measures = np.geomspace(curve.least, min(curve.most, 2000 * curve.least), CURVE_POINTS)
    on_curve = [
        {"cycles": float(cycles), "stress": float(measure * counter.curve_modulus)}
        | {"modulus": None if counter.by_master_curve else counter.curve_modulus}
        for measure, cycles in zip(measures, curve.cycles(measures.clip(curve.least)), strict=True)
    ]
    return {"fatigue_history": history, "fatigue_pairs": counted_pairs, "fatigue_curve": on_curve}


def usage_of_elements(stresses: ModelStresses, usages: Sequence[PlaceUsage], field: Field) -> Field:
    """Returns the field with the fatigue usage of each element [-].

    An element of the perforated zone takes its nearest ligament's usage, and an element on a fillet
    takes the fillet's. Any other has NaN.
    """
    mesh, centres = stresses.mesh, stresses.mesh.element_centres
    assert centres is not None
    is_axisymmetric = centres.shape[1] == 2
    first_spot = len(mesh.zone) + len(mesh.lines)
    values = np.zeros(first_spot + len(mesh.hot_spots))
    np.maximum.at(
        values, [usage.point.place[0] for usage in usages], [usage.usage for usage in usages]
    )
    elements = np.full(len(centres), np.nan)
    zone = field.cell_data["perforated"].astype(bool)

    places = np.column_stack(mesh.zone_coordinates)[mesh.perforated]
    ligament_usages = values[mesh.perforated]
    if is_axisymmetric:  # the worst ligament within half a pitch of the element's radius
        distances = abs(centres[zone, :1] - np.hypot(*places.T))
        near = distances <= distances.min(axis=1, keepdims=True) + stresses.sheet.pattern.pitch / 2
        elements[zone] = (near * ligament_usages).max(axis=1)
    else:
        elements[zone] = ligament_usages[KDTree(places).query(centres[zone, :2])[1]]
    for spot, value in zip(mesh.hot_spots, values[first_spot:], strict=True):
        on_surface = spot.coordinates[:, [0, 2]] if is_axisymmetric else spot.coordinates
        if not spot.is_sharp:
            elements[KDTree(centres).query(on_surface)[1]] = value
    return replace(field, cell_data=field.cell_data | {"usage": elements})
