"""Fatigue: the usage at the worst point of every hole, fillet and line, and its check."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...analyses.vessel.estimates import Estimator
from ...analyses.vessel.stresses import ModelStresses
from ...calibration import MIN_PEAK_ERROR, TABLE_OVERRUN
from ...model.options import Limits
from ...model.vessel.corrosion import Condition
from ...model.vessel.sides import MetalPart
from ...model.vessel.tube_credit import ligament_gain
from ...rules.life import fatigue as rule
from ...stress.counting import mises_ranges
from ..basis.allowables import Allowables, range_limit
from ..basis.plate_error import shortfall
from ..checks import NO_ESTIMATE, Check, Name, Need, Status, not_assessed
from ..demands import Demand
from .cycles import History
from .fatigue_points import Points, Surface, fatigue_points
from .unmeshed import counterbore_step, unmeshed_groove
from .usage import Counted, UsageCounter, batches, stress_at

TOO_CLOSE = (
    "The margin is smaller than the error in the stress makes of it. Raise mesh.refinement, or "
    "add solid_3d. For an equivalent plate, hybrid_3d may do."
)


@dataclass(frozen=True)
class PlaceUsage:
    """The fatigue usage at the worst point of a ligament's holes, a fillet or a line."""

    place: str
    counter: UsageCounter
    point: Points  # the one
    salt: float
    ke: float
    usage: float
    least: float  # with the stresses lowered by their error
    most: float  # and raised by it
    stress_error: float | None
    doubt: str | None
    lacking: str | None = None  # the material's keys without which it may not pass

    @property
    def counted(self) -> Counted:
        return self.counter.count(self.point)


@dataclass(frozen=True)
class FatigueModel:
    """The fatigue assessment of one model in one condition. `allowables` are by load case."""

    stresses: ModelStresses
    history: History
    second: History | None  # on the mesh that gives the errors
    allowables: Mapping[str, Allowables]
    limits: Limits
    is_closest: bool  # to the real holes, among the study's models

    @cached_property
    def estimators(self) -> list[Estimator]:
        """The error estimators of the cycles' load cases."""
        names = {solved.case.name for solved in self.history.cases}
        numbers = [
            n for n, result in enumerate(self.history.mesh.cases) if result.case.name in names
        ]
        return [found for n in numbers if (found := Estimator.of(self.stresses, n))]

    @cached_property
    def _on_second_mesh(self) -> dict[tuple[Surface, str], float]:
        return _largest_ranges(self.second) if self.second else {}

    @cached_property
    def usages(self) -> dict[MetalPart, list[PlaceUsage]]:
        """The usage at each place of each part. A part with no curve or no limit has none."""
        by_part: dict[MetalPart, list[PlaceUsage]] = {}
        for points in fatigue_points(self.history.mesh):
            usages = by_part.setdefault(points.part, [])
            if counter := self._counter(points):
                usages += self._place_usages(counter, points)
        return by_part

    def _range_limit(self, part: MetalPart) -> float | None:
        """Returns the least limit on the range of P+Q, S_PS, among the cycles' cases [MPa]."""
        found = [
            range_limit(self.allowables[c.case.name], part, self.limits) for c in self.history.cases
        ]
        return min(filter(None, found)) if found and all(found) else None

    def _temperatures(self, part: MetalPart) -> list[float | None]:
        """Returns a part's temperature in each visit [°C], or else that of its allowable."""
        found: list[float | None] = []
        for visit in self.history.visits:
            if visit.state and part in visit.state.temperatures:
                found.append(visit.state.temperatures[part].hottest)
            elif visit.solved:
                found.append(self.allowables[visit.solved.case.name].secondary(part).temperature)
            else:
                found.append(None)
        return found

    def _counter(self, points: Points) -> UsageCounter | None:
        metal = self.stresses.sheet.metal_of(points.part)
        limit = self._range_limit(points.part)
        if not (metal.fatigue and limit):
            return None
        temperatures = self._temperatures(points.part)
        moduli = np.array([metal.at("youngs_modulus", at) for at in temperatures])
        hottest = max((at for at in temperatures if at is not None), default=None)
        yield_stress = metal.yield_at(hottest) or limit / 3
        counter = UsageCounter(
            self.history, metal, metal.fatigue, points.surface, limit, moduli, yield_stress
        )
        if points.are_on_holes:
            return replace(counter, to_drilled_holes=ligament_gain(self.stresses.sheet))
        return counter

    def _place_usages(self, counter: UsageCounter, points: Points) -> Iterator[PlaceUsage]:
        worst, sizes = _worst_points(counter, points)
        names = [worst.places[place] for place in worst.place]
        errors = self._stress_errors(worst, names, sizes)
        low, high = (1.0, 1.0) if errors is None else ((1 - errors).clip(0), 1 + errors)
        scales = np.broadcast_arrays(np.ones(len(worst)), low, high)
        first = 0
        for batch in batches(worst, counter.history):
            in_batch = slice(first, first + len(batch))
            found, least, most = (counter.count(batch, scale[in_batch]) for scale in scales)
            usages = found.usage
            lowest = least.usage
            highest = most.usage
            as_others = {
                keys: other.count(batch, scales[2][in_batch]).usage
                for keys, other in counter.other_steels().items()
            }
            for n, name in enumerate(names[in_batch]):
                yield PlaceUsage(
                    name,
                    counter,
                    batch.some(slice(n, n + 1)),
                    float(found.largest_salt[n]),
                    float(found.largest_ke[n]),
                    float(usages[n]),
                    float(lowest[n]),
                    float(max(highest[n], usages[n])),
                    None if errors is None else float(errors[first + n]),
                    _past_curve(counter, found, n, float(usages[n]))
                    or _ends_too_soon(counter, most, n, float(highest[n])),
                    next((keys for keys, usage in as_others.items() if usage[n] > 1), None),
                )
            first += len(batch)

    def _stress_errors(
        self,
        worst: Points,
        names: list[str],
        sizes: np.ndarray,
    ) -> np.ndarray | None:
        """Returns the relative error of each place's largest range, from the mesh and the model."""
        if not self.estimators:
            return None
        # A line stands at several angles in 3D, and the two meshes are compared at the worst.
        largest = {name: sizes[[other == name for other in names]].max() for name in set(names)}
        ranges = np.array([largest[name] for name in names])
        again = np.array([self._on_second_mesh.get((worst.surface, name), 0.0) for name in names])
        on_line = (worst.section >= len(self.history.mesh.zone)) & (worst.place == worst.section)
        errors = np.zeros(len(ranges))
        for estimator in self.estimators:
            of_line = estimator.stress_errors(ranges, again, worst.section, MIN_PEAK_ERROR)
            of_surface = estimator.stress_errors(ranges, again, floor=MIN_PEAK_ERROR)
            errors = np.maximum(errors, np.where(on_line, of_line, of_surface))
        if self.is_closest:
            demand = Demand(Name.PEAK, worst.part, names, ranges, None, sections=worst.section)
            errors = errors + shortfall(self.stresses, demand)
        return errors / np.maximum(ranges, 1e-30)

    def check(self, part: MetalPart, condition: Condition) -> Check:
        """Returns the check of a part's highest usage against 1."""
        sheet, model, usages = self.stresses.sheet, self.stresses.model, self.usages[part]
        need = Need(Name.FATIGUE, part, None, condition)
        key = sheet.material_key(part)
        metal = sheet.metal_of(part)
        if not usages:
            lacking = f"Give {key}.fatigue." if metal.fatigue is None else self._no_limit(part)
            return not_assessed(need, lacking, model)
        worst = max(usages, key=lambda place: (place.usage, place.salt))
        most = max(place.most for place in usages)
        status, reason = Status.TOO_CLOSE, TOO_CLOSE
        if most <= 1:
            status = Status.PASSED
        elif max(place.least for place in usages) > 1:
            status = Status.FAILED
        error = most / worst.usage - 1 if worst.usage and worst.stress_error is not None else None
        check = Check(need, status, model, worst.place, worst.usage, 1.0, "", error, covers=(need,))
        check = replace(check, reason=reason if status is Status.TOO_CLOSE else None)
        if worst.stress_error is not None:
            note = (
                f"The error in the stress is {worst.stress_error:.0%}. "
                f"With every stress raised by its error, the usage is {most:.3g}."
            )
            check = replace(check, note=note)
        for doubt in (*(place.doubt for place in usages), *self._doubts(part)):
            check = check.downgraded_if(doubt)
        keys = next((place.lacking for place in usages if place.lacking), None)
        if keys and status is Status.PASSED:
            reason = f"It would not pass in every ferritic steel. Give {key}.{keys}."
            check = check.downgraded_if(reason, Status.NOT_ASSESSED)
        if worst.stress_error is None:
            check = check.downgraded_if(NO_ESTIMATE, Status.NOT_ASSESSED)
        return check

    def _no_limit(self, part: MetalPart) -> str:
        key = self.stresses.sheet.material_key(part)
        name = "yield_stress" if self.limits.range_by_yield else "design_stress"
        return f"Ke needs the limit on the range of P+Q. Give {key}.{name}."

    def _doubts(self, part: MetalPart) -> Iterator[str | None]:
        sheet = self.stresses.sheet
        metal, key = sheet.metal_of(part), sheet.material_key(part)
        assert metal.fatigue
        for solved in self.history.cases:
            yield solved.peak_doubt or self.allowables[solved.case.name].secondary(part).doubt
        if part == "plate":
            yield unmeshed_groove(sheet, self.history.has_groove)
            yield counterbore_step(sheet)
        hottest = max(filter(None, self._temperatures(part)), default=0)
        highest = rule.steel_of(metal.fatigue).highest_temperature
        if hottest > highest + TABLE_OVERRUN:
            yield (
                f"{key}.fatigue holds up to {highest:g} °C, and the {part} reaches "
                f"{hottest:.4g} °C. Give a curve of your own, with its highest_temperature."
            )
        is_ferritic = metal.fatigue.curve in rule.FERRITIC_CURVES
        if is_ferritic and (metal.tensile_stress or 0) > rule.HIGH_STRENGTH_TO:
            yield f"The ferritic curves end at a tensile_stress of {rule.HIGH_STRENGTH_TO:g} MPa."


def _worst_points(counter: UsageCounter, points: Points) -> tuple[Points, np.ndarray]:
    """Returns each place's point of highest usage or else Salt, and its largest range [MPa]."""
    usage, salt, sizes = [], [], []
    for batch in batches(points, counter.history):
        counted = counter.count(batch)
        usage.append(counted.usage)
        salt.append(counted.largest_salt)
        sizes.append(counted.largest_range)
    order = np.lexsort([np.concatenate(salt), np.concatenate(usage), points.place])
    last = order[np.diff(points.place[order], append=-1) != 0]
    largest = np.zeros(len(points.places))
    np.maximum.at(largest, points.place, np.concatenate(sizes))
    return points.some(last), largest[points.place[last]]


def _largest_ranges(history: History) -> dict[tuple[Surface, str], float]:
    """Returns the largest range of total stress at any point of each place [MPa]."""
    found: dict[tuple[Surface, str], float] = {}
    for points in fatigue_points(history.mesh):
        largest = np.zeros(len(points.places))
        for batch in batches(points, history):
            stress = stress_at(batch, history)
            np.maximum.at(largest, batch.place, mises_ranges(stress).max(axis=(1, 2)))
        for place in np.unique(points.place):
            key = points.surface, points.places[place]
            found[key] = max(found.get(key, 0.0), float(largest[place]))
    return found


def _past_curve(counter: UsageCounter, counted: Counted, point: int, usage: float) -> str | None:
    curve, used = counter.curve, counted.pairs.count[point] > 0
    if (counted.measure[point][used] > curve.most).any():
        return "Salt is above the fatigue curve's first point, where it says nothing."
    if (
        counter.by_master_curve
        and (counted.linear_range[point][used] > 2 * counter.yield_stress).any()
    ):
        return "The master curve is used only while the weld is elastic. Give weld_factor instead."
    return _ends_too_soon(counter, counted, point, usage)


def _ends_too_soon(counter: UsageCounter, counted: Counted, point: int, usage: float) -> str | None:
    curve = counter.curve
    if usage <= 1 < usage + counted.pairs.uncounted[point] / curve.longest_life:
        return (
            f"The fatigue curve ends at {curve.longest_life:.3g} cycles, and the smaller ranges "
            "come often enough to matter. Extend the curve."
        )
    return None
