"""Miner's sum at fixed points: Salt = Kf Ke ΔSp/2 for each pair of states, on the metal's curve."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...model.materials.fatigue import Fatigue
from ...model.materials.material import Material
from ...rules.life import fatigue as rule
from ...stress.counting import Pairs, mises_ranges, pair_states, state_groups
from .cycles import History
from .fatigue_points import Points, Surface

AT_ONCE = 1_000_000  # pairs of states, over all the points of one batch
KSI = 6.894757  # MPa
IN_PLANE = (1, 2)  # of a line's components, the two normal stresses that act across it


def batches(points: Points, history: History) -> list[Points]:
    size = max(AT_ONCE // len(history.visits) ** 2, 1)
    return [points.some(slice(first, first + size)) for first in range(0, len(points), size)]


def stress_at(points: Points, history: History) -> np.ndarray:
    """Returns the stress at the points in every visit [MPa], shape (points, visits, 6)."""
    return history.stress(lambda state: points.read(state, points.rows))


@dataclass(frozen=True)
class Counted:
    """The counted pairs of states at some points, shape (points, pairs). Stresses are in MPa."""

    pairs: Pairs
    total_range: np.ndarray  # ΔSp; on the master curve, ΔS
    linear_range: np.ndarray  # ΔSn
    ke: np.ndarray
    salt: np.ndarray
    modulus: np.ndarray
    measure: np.ndarray  # what the curve is read at
    allowed: np.ndarray  # cycles
    largest_salt: np.ndarray  # of any two states, paired or not: shape (points,)
    largest_ke: np.ndarray
    largest_range: np.ndarray  # of the total stress

    @property
    def usage(self) -> np.ndarray:
        return (self.pairs.count / self.allowed).sum(axis=1)


@dataclass(frozen=True)
class UsageCounter:
    """A counter of the fatigue usage at one part's points, on one kind of surface."""

    history: History
    metal: Material
    fatigue: Fatigue
    surface: Surface
    range_limit: float  # S_PS
    moduli: np.ndarray  # in each visit
    yield_stress: float
    to_drilled_holes: float = 1.0  # on the stress at holes that are meshed smaller than drilled

    @property
    def by_master_curve(self) -> bool:
        return self.surface is Surface.WELD and self.fatigue.master_curve is not None

    @cached_property
    def curve(self) -> rule.LifeCurve:
        if self.by_master_curve:
            return rule.master_curve(rule.master_divisor(self.fatigue))
        return rule.smooth_bar_curve(self.fatigue, self.metal.tensile_stress)

    @property
    def kf(self) -> float:
        if self.surface is Surface.SMOOTH:
            return self.fatigue.strength_factor * self.to_drilled_holes
        if self.surface is Surface.GROOVE:
            return self.fatigue.groove_factor
        return 1.0 if self.by_master_curve else self.fatigue.weld_factor or rule.UNEXAMINED_WELD

    @property
    def curve_modulus(self) -> float:
        """The factor that turns the curve's measure into the stress that its chart shows."""
        if self.by_master_curve:
            return 1.0
        return self.fatigue.modulus or rule.KSI_FOR_STRAIN * KSI

    def other_steels(self) -> dict[str, "UsageCounter"]:
        """Returns counters for the other steels that this one may be, by the keys that would tell.

        A ferritic curve depends on the tensile stress, and Ke on whether the steel is alloyed.
        """
        if self.by_master_curve or self.fatigue.curve not in rule.FERRITIC_CURVES:
            return {}
        found = {}
        if self.metal.tensile_stress is None:
            is_mild = self.fatigue.curve == "carbon_steel"
            other = rule.HIGH_STRENGTH_FROM if is_mild else rule.CARBON_TO
            metal = self.metal.model_copy(update={"tensile_stress": other})
            found["tensile_stress"] = replace(self, metal=metal)
        if self.fatigue.steel is None:
            alloyed = self.fatigue.model_copy(update={"steel": "low_alloy"})
            both = {f"{key} and fatigue.steel": counter for key, counter in found.items()}
            for keys, counter in ({"fatigue.steel": self} | both).items():
                found[keys] = replace(counter, fatigue=alloyed)
        return found

    def count(self, points: Points, scale: np.ndarray | float = 1.0) -> Counted:
        """Returns the counted pairs, with every stress of each point multiplied by its `scale`."""
        scale = np.reshape(scale, (-1, 1, 1))
        stress = scale * stress_at(points, self.history)
        total = mises_ranges(stress)
        sections, section_of = np.unique(points.section, return_inverse=True)
        of_sections = np.maximum(*map(mises_ranges, self.history.faces[:, sections]))
        linear = scale * of_sections[section_of]
        modulus = np.minimum.outer(self.moduli, self.moduli)
        largest = total.max(axis=(1, 2))
        if self.by_master_curve:
            total = self._weld_ranges(points, stress, scale)
            ke = np.ones_like(total)
            salt = total / 2
            measure = total / rule.master_temperature_factor(modulus)
        else:
            ke = rule.plasticity_factor(linear / self.range_limit, rule.steel_of(self.fatigue))
            salt = self.kf / 2 * ke * total
            measure = salt / modulus
        occurrences = np.array([visit.occurrences for visit in self.history.visits])
        groups = state_groups(stress, measure, self.history.transients)
        pairs = pair_states(measure, groups, occurrences, self.curve.least * (1 - 1e-6))
        return Counted(
            pairs,
            pairs.pick(total),
            pairs.pick(linear),
            pairs.pick(ke),
            pairs.pick(salt),
            modulus[pairs.first, pairs.second],
            pairs.pick(measure),
            self.curve.cycles(pairs.pick(measure)),
            salt.max(axis=(1, 2)),
            ke.max(axis=(1, 2)),
            largest,
        )

    def _weld_ranges(self, points: Points, faces: np.ndarray, scale: np.ndarray) -> np.ndarray:
        """Returns the range ΔS for the worse of the two normal stresses across the line [MPa]."""
        mesh = self.history.mesh
        lines = points.section - len(mesh.zone)
        membrane = scale * self.history.stress(lambda state: state.lines.linear.membrane[lines])
        thickness = np.array([mesh.lines[line].length for line in lines])[:, None, None]
        found = []
        for axis in IN_PLANE:
            parts = membrane[..., axis], (faces - membrane)[..., axis]
            changes = [part[:, :, None] - part[:, None] for part in parts]
            elastic = rule.weld_stress_range(
                changes[0], changes[1], thickness, self.metal.poissons_ratio
            )
            ends = faces[:, :, None, axis], faces[:, None, :, axis]
            mean = rule.mean_stress_factor(np.minimum(*ends), np.maximum(*ends), self.yield_stress)
            found.append(elastic / mean)
        return np.maximum(*found)
