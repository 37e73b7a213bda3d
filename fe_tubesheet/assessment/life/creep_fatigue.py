"""The check `creep-fatigue`: each point's damage against the interaction diagram."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ... import calibration
from ...analyses.accuracy import change_factor
from ...analyses.local_history import HOLES, Site
from ...model.tubesheet import Tubesheet
from ..basis.plate_error import outer_band_shortfall
from ..checks import NO_ESTIMATE, Check, Need, Status
from .damage import Damage, DamageCounter


@dataclass(frozen=True)
class RelativeErrors:
    """The relative errors of the stress and of the strain range, shape (points,)."""

    stress: np.ndarray
    strain: np.ndarray

    def __add__(self, other: "RelativeErrors") -> "RelativeErrors":
        return RelativeErrors(self.stress + other.stress, self.strain + other.strain)


@dataclass(frozen=True)
class Assessed:
    """The damage of one local history, with its errors. These are None with no second mesh."""

    counter: DamageCounter
    errors: RelativeErrors | None
    second: float = 0.0  # the highest utilisation on the second mesh

    @cached_property
    def damage(self) -> Damage:
        return self.counter.damage()

    @cached_property
    def _factors(self) -> tuple[np.ndarray | float, np.ndarray | float]:
        return (1 + self.errors.stress, 1 + self.errors.strain) if self.errors else (1.0, 1.0)

    @cached_property
    def most(self) -> Damage:
        return self.counter.damage(*self._factors)

    @cached_property
    def least(self) -> Damage:
        on_stress, on_strain = self._factors
        return self.counter.damage(1 / on_stress, 1 / on_strain, with_bounds=False)

    @property
    def utilisation(self) -> float:
        return float(self.damage.utilisation().max())

    @property
    def governing(self) -> int:
        return int(self.damage.utilisation().argmax())


def with_errors(
    counter: DamageCounter, second: DamageCounter | None, refinement: float
) -> Assessed:
    """Returns the damage with its discretisation errors.

    They come from the change of each region's highest stress and strain range on the second mesh.
    """
    if second is None:
        return Assessed(counter, None)
    regions, others = (
        np.array([site.region for site in on_mesh.history.sites]) for on_mesh in (counter, second)
    )

    def errors(values: np.ndarray, on_second: np.ndarray) -> np.ndarray:
        found = np.ones(len(values))
        floor = calibration.SIGNIFICANT_FRACTION * values.max() + 1e-30
        for region in np.intersect1d(regions, others):
            highest = values[regions == region].max()
            change = abs(highest - on_second[others == region].max())
            found[regions == region] = change_factor(refinement) * change / max(highest, floor)
        return found

    stress = errors(counter.lasting_stress, second.lasting_stress) + calibration.STEPPING_ERROR
    strain = errors(counter.blocks[-1].ranges[0], second.blocks[-1].ranges[0])
    return Assessed(
        counter, RelativeErrors(stress, strain), float(second.damage().utilisation().max())
    )


def as_esr_plate(assessed: Assessed, sheet: Tubesheet) -> Assessed:
    """Returns the damage with its errors raised by an ESR plate's own model error."""
    history = assessed.counter.history
    outer = outer_band_shortfall(sheet)
    band = sheet.equivalent_radius - calibration.OUTER_BAND * sheet.pattern.pitch

    def shares(site: Site) -> tuple[float, float]:
        # The zone's real edge is ragged, which the outer holes and the rim feel.
        is_near_edge = site.part == "plate" and (site.region != HOLES or site.at[0] > band)
        ragged = outer if is_near_edge else 0.0
        return calibration.ESR_STRESS_MARGIN + ragged, calibration.ESR_STRAIN_MARGIN + 2 * ragged

    stress, strain = np.array([shares(site) for site in history.sites]).T
    of_model = RelativeErrors(stress + history.shortfall, strain)
    return replace(assessed, errors=assessed.errors + of_model if assessed.errors else of_model)


def _past_curves(assessed: Assessed, key: str) -> Iterator[str]:
    counter, most = assessed.counter, assessed.most
    data, temperature = counter.data, counter.history.temperature
    rupture = f"{key}.creep_fatigue.{'rupture' if data.rupture else 'larson_miller'}"
    fatigue = f"{key}.creep_fatigue.strain_range"
    hottest_creep = temperature[counter.while_creeping].max(initial=-np.inf)
    for name, last, reached in (
        (rupture, data.rupture_temperatures[1], hottest_creep),
        (fatigue, data.strain_range[-1].temperature, temperature.max()),
    ):
        if reached > last + calibration.TABLE_OVERRUN:
            yield f"{name} ends at {last:.4g} °C, and is needed at {reached:.4g} °C. Extend it."
    if most.is_above_rupture.any():
        yield f"The stress, with its error, goes above the start of {rupture}. Extend it."
    if most.is_above_fatigue.any():
        yield f"The strain range, with its error, goes above the start of {fatigue}. Extend it."
    law, plastic = counter.metal.plasticity, counter.history.plastic_strain
    ends = [curve[-1][0] for curve in (law.curves if law else ()) if len(curve) > 1]
    reached = (plastic[-1] + counter.further * counter.over_last_cycle(plastic)).max()
    if ends and reached > min(ends):
        yield (
            f"The plastic strain adds up to {reached:.3g}, past the end of {key}.plasticity's "
            "curve, so the stress may be too low. Extend it."
        )


def _unsettled(assessed: Assessed, key: str, computed: str) -> Iterator[str]:
    """Yields the reasons why the further cycles cannot be taken to be like the last."""
    counter = assessed.counter
    damage = assessed.damage
    sites = assessed.counter.history.sites
    if counter.further:
        if counter.cycles.max() < calibration.MIN_COMPUTED_CYCLES:
            fewest = calibration.MIN_COMPUTED_CYCLES
            yield f"It takes {fewest} cycles to show that they settle. Raise {computed}."
        significant = calibration.SIGNIFICANT_FRACTION * assessed.utilisation
        rise = damage.rise * (damage.utilisation() >= significant)
        is_trend = rise.max() > calibration.DAMAGE_TREND
        rising = assessed.most.utilisation(trend=1)
        at = int(rise.argmax() if is_trend else rising.argmax())
        if is_trend or rising.max() > 1 >= assessed.most.utilisation().max():
            yield (
                f"The cycle has not settled: the damage of one is still rising, by "
                f"{damage.rise[at]:.1%} at {sites[at].place}. Raise {computed}."
            )
        law = counter.metal.plasticity
        yields = counter.over_last_cycle(counter.history.plastic_strain).max() > 1e-7
        if law and yields and law.hardening == "isotropic" and not law.is_level:
            yield (
                "The cycle has not settled: the metal still yields in it, and isotropic "
                "hardening raises the stress every time. "
                f"Use kinematic hardening, or raise {computed}."
            )
    law = counter.metal.plasticity
    may_be_kinematic = (
        law and law.law == "bilinear" and law.hardening == "isotropic" and not law.is_level
    )
    if may_be_kinematic and counter.cycles.any() and counter.is_kept_elastic_by_hardening:
        yield (
            "The cycle's range is over twice the yield stress, where isotropic hardening makes "
            f'the strain range too small. Set {key}.plasticity.hardening = "kinematic".'
        )
    final, limit = counter.final_strain, counter.data.strain_limit
    at = int(final.argmax())
    if final[at] > limit:
        reason = (
            f"The strain at {sites[at].place} reaches {final[at]:.1%}, which is over "
            f"{key}.creep_fatigue.strain_limit ({limit:.1%})."
        )
        if counter.further:
            reason += (
                f" It is still growing, by {counter.growth[at]:.2g} in the last cycle. "
                f"If that is dying away, raise {computed}."
            )
        yield reason


def _status(
    assessed: Sequence[Assessed], most: float, key: str, computed: str
) -> tuple[Status, str | None]:
    if most <= 1:
        return Status.PASSED, None
    if max(local.least.utilisation(trend=-1).max() for local in assessed) > 1:
        return Status.FAILED, None
    if max(local.least.utilisation().max() for local in assessed) > 1:
        return Status.NOT_ASSESSED, (
            "It fails if every further cycle is like the last, but their damage may still be "
            f"falling. Raise {computed}."
        )
    within = [local.counter.damage(with_bounds=False).utilisation().max() for local in assessed]
    if max(within) < 0.5 * max(local.utilisation for local in assessed):
        return Status.OUT_OF_RANGE, (
            f"Most of the damage is from below the ends of {key}.creep_fatigue's curves, where "
            "their longest or coldest lives are taken. Extend them, or give "
            f"{key}.creep.negligible_below."
        )
    return Status.TOO_CLOSE, "The margin is smaller than the error estimate. Raise mesh.refinement."


def _note(assessed: Assessed) -> str:
    counter, at = assessed.counter, assessed.governing
    fatigue, creep = (total[at] for total in assessed.damage.totals())
    hours = counter.times[-1] + counter.further * counter.over_last_cycle(counter.times)
    count = counter.cycles.max() + counter.further
    life = f"{count:,} cycles" if count else "one pass through the history"
    return (
        f"Creep damage {creep:.3g} and fatigue damage {fatigue:.3g}, in {life} and {hours:,.0f} h."
    )


def creep_fatigue_check(
    need: Need,
    model: str,
    assessed: Sequence[Assessed],
    key: str,
    is_estimated: bool,
    computed: str = "repeat.computed",
) -> Check:
    """Returns the check of one part, whose material is given under `key`.

    It passes only if it does so with every stress and strain raised by its error. `computed` is the
    key of the number of computed cycles, for messages.
    """
    worst = max(assessed, key=lambda local: local.utilisation)
    value, site = worst.utilisation, worst.counter.history.sites[worst.governing]
    most = max(max(float(local.most.utilisation().max()), local.second) for local in assessed)
    status, reason = _status(assessed, most, key, computed)
    error = most / value - 1 if value and is_estimated else None
    check = Check(need, status, model, site.place, value, 1.0, "", error, reason, covers=(need,))
    check = replace(check, note=_note(worst))
    for local in assessed:
        check = check.downgraded_if(next(_past_curves(local, key), None))
    for local in assessed:
        sharp = [site.place for site in local.counter.history.sites if site.is_sharp]
        if sharp and local.counter.data.weld is None:
            reason = (
                f"The {need.part} has a sharp corner, whose peak has no bound. Give the junction "
                f"its fillets, or give {key}.creep_fatigue.weld for its linearised strain."
            )
            check = check.downgraded_if(reason, Status.NOT_ASSESSED)
        check = check.downgraded_if(
            next(_unsettled(local, key, computed), None), Status.NOT_ASSESSED
        )
    return check.downgraded_if(None if is_estimated else NO_ESTIMATE, Status.NOT_ASSESSED)
