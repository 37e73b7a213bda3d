"""Creep damage as time fractions, and fatigue damage from strain ranges, at each point.

Both are summed by *block*. Block n is the computed cycle n, and block 0 is what comes only once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...analyses.local_history import LocalHistory, lasting_stress
from ...calibration import DAMAGE_NOISE, DAMAGE_TREND, NEGLIGIBLE_STRAIN_RANGE
from ...model.materials.creep_fatigue import CreepFatigue
from ...model.materials.material import Material
from ...rules.life.creep_fatigue import (
    Life,
    equivalent_strain,
    fatigue_life,
    interaction,
    rupture_life,
)

POINTS_AT_ONCE = 200


@dataclass(frozen=True)
class Block:
    """The strain ranges of one block. Each array has an entry for each point."""

    ranges: np.ndarray  # shape (pairs, points), and the first is the largest over all its instants
    ends: np.ndarray  # the two instants of that one, shape (2, points)
    hottest: np.ndarray


def _largest_range(strain: np.ndarray, instants: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    largest = np.zeros(strain.shape[1])
    ends = np.full((2, strain.shape[1]), instants[0])
    for count, first in enumerate(instants[:-1], 1):
        ranges = equivalent_strain(strain[instants[count:]] - strain[first])
        wider = ranges.max(axis=0) > largest
        largest = np.maximum(largest, ranges.max(axis=0))
        ends[0, wider] = first
        ends[1, wider] = instants[count:][ranges.argmax(axis=0)[wider]]
    return largest, ends


def _paired_ranges(turns: np.ndarray) -> np.ndarray:
    """Returns the strain ranges of the widest pair of turns, then of the rest, and so on.

    `turns` has shape (turns, points, 6), and the result (pairs, points).
    """
    found = np.zeros((len(turns) // 2, turns.shape[1]))
    for first in range(0, turns.shape[1], POINTS_AT_ONCE):
        batch = turns[:, first : first + POINTS_AT_ONCE].swapaxes(0, 1)
        ranges = np.stack(
            [equivalent_strain(batch - batch[:, [n]]) for n in range(len(turns))], axis=1
        )
        points = np.arange(len(batch))
        for pair in found:
            ends = np.divmod(ranges.reshape(len(batch), -1).argmax(axis=1), len(turns))
            pair[first + points] = ranges[points, *ends]
            for end in ends:
                ranges[points, end] = ranges[points, :, end] = 0
    return found


@dataclass(frozen=True)
class Damage:
    """The damage of each block, shape (blocks, points). `further` cycles follow the last block."""

    fatigue: np.ndarray
    creep: np.ndarray
    further: int
    corner: tuple[float, float]
    is_above_rupture: np.ndarray  # whether a point's stress goes above the curve's start
    is_above_fatigue: np.ndarray

    def _total(self, of_blocks: np.ndarray, trend: int) -> np.ndarray:
        last, count = of_blocks[-1], float(self.further)
        total = of_blocks.sum(axis=0) + count * last
        if len(of_blocks) < 3:  # one cycle shows no trend, and is often the worst by far
            return of_blocks.sum(axis=0) if trend < 0 else total
        before = of_blocks[-2]
        if trend > 0:
            rise = np.where(last > (1 + DAMAGE_NOISE) * before, last - before, 0)
            return total + rise * count * (count + 1) / 2
        if trend < 0:
            falls = last < (1 - DAMAGE_TREND) * before
            ratio = np.where(falls, last / np.where(falls, before, 1), 0)
            fading = of_blocks.sum(axis=0) + last * ratio * (1 - ratio**count) / (1 - ratio)
            return np.where(falls, fading, total)
        return total

    def totals(self, trend: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """Returns the total fatigue and creep damage, with each further cycle like the last.

        With a `trend` of 1, damage that is rising goes on rising by as much in every cycle. With
        -1, damage that is falling goes on falling in the same ratio.
        """
        return self._total(self.fatigue, trend), self._total(self.creep, trend)

    def utilisation(self, trend: int = 0) -> np.ndarray:
        return interaction(self.corner, *self.totals(trend))

    @property
    def rise(self) -> np.ndarray:
        """The relative increase in damage from the previous cycle to the last, shape (points,)."""
        if len(self.creep) < 3:
            return np.zeros(self.creep.shape[1])
        before, last = interaction(self.corner, self.fatigue[-2:], self.creep[-2:])
        return last / np.maximum(before, 1e-300) - 1


@dataclass(frozen=True)
class DamageCounter:
    """A summation of the damage of one local history."""

    history: LocalHistory
    metal: Material
    further: int  # cycles, after those that are computed

    @property
    def data(self) -> CreepFatigue:
        assert self.metal.creep_fatigue
        return self.metal.creep_fatigue

    @cached_property
    def times(self) -> np.ndarray:
        return self.history.of_instants("time")

    @cached_property
    def cycles(self) -> np.ndarray:
        return self.history.of_instants("cycle")

    def instants_of(self, block: int) -> np.ndarray:
        """Returns the numbers of a block's instants.

        A cycle starts where the one before it ends. Block 0 spans the whole history.
        """
        instants = np.flatnonzero(self.cycles == block)
        return np.append(instants[0] - 1, instants) if block else np.arange(len(self.cycles))

    @cached_property
    def blocks(self) -> list[Block]:
        history, blocks = self.history, []
        is_turn, is_solved = map(history.of_instants, ("is_turn", "is_solved"))
        for block in range(self.cycles.max() + 1):
            instants = self.instants_of(block)
            largest, ends = _largest_range(history.strain, instants[is_solved[instants]])
            lesser = _paired_ranges(history.strain[is_turn & (self.cycles == block)])[1:]
            hottest = history.temperature[instants].max(axis=0)
            blocks.append(Block(np.vstack([largest, lesser]) * self._kf, ends, hottest))
        return blocks

    @property
    def _kf(self) -> np.ndarray:
        """The fatigue strength factor at each point. A sharp corner's strain has its own."""
        smooth = self.metal.fatigue.strength_factor if self.metal.fatigue else 1.0
        return np.array([1.0 if site.is_sharp else smooth for site in self.history.sites])

    @cached_property
    def is_creeping(self) -> np.ndarray:
        """Whether a point is hot enough to take creep damage, shape (instants, points)."""
        assert self.metal.creep
        temperature = self.history.temperature
        return np.broadcast_to(self.metal.creep.acts(temperature), temperature.shape)

    @cached_property
    def stress_on_curve(self) -> np.ndarray:
        weld = self.data.weld.stress_factor if self.data.weld else 1.0
        at_welds = np.array([weld if site.is_sharp else 1.0 for site in self.history.sites])
        return self.history.stress * at_welds * self.data.stress_factor

    @property
    def lasting_stress(self) -> np.ndarray:
        """The lasting stress at each point [MPa], in the last cycle if there are cycles.

        The further cycles are taken to be like that one.
        """
        instants = self.instants_of(self.cycles.max())
        return lasting_stress(
            self.times[instants], (self.stress_on_curve * self.is_creeping)[instants]
        )

    def rupture(self, factor: np.ndarray | float = 1.0) -> Life:
        return rupture_life(self.data, factor * self.stress_on_curve, self.history.temperature)

    def time_fractions(self, life: Life, with_bounds: bool = True) -> np.ndarray:
        """Returns the time fraction of the step that ends at each instant, by trapezia."""
        rate = self.is_creeping * (with_bounds | ~life.is_bound) / life.allowed
        fractions = np.diff(self.times)[:, None] * (rate[1:] + rate[:-1]) / 2
        return np.vstack([np.zeros(rate.shape[1]), fractions])

    def allowed_cycles(self, block: Block, factor: np.ndarray | float = 1.0) -> Life:
        hottest = np.broadcast_to(block.hottest, block.ranges.shape)
        return fatigue_life(self.data, factor * block.ranges, hottest)

    def damage(
        self,
        on_stress: np.ndarray | float = 1.0,
        on_strain: np.ndarray | float = 1.0,
        with_bounds: bool = True,
    ) -> Damage:
        """Returns the damage with the stresses and the strain ranges multiplied by these factors.

        Below a curve's end the life is the curve's longest, or is infinite without `with_bounds`.
        """
        life = self.rupture(on_stress)
        fatigue = []
        is_above_fatigue = []
        fractions = self.time_fractions(life, with_bounds)
        creep = [fractions[self.cycles == block].sum(axis=0) for block in range(len(self.blocks))]
        for block in self.blocks:
            cycles = self.allowed_cycles(block, on_strain)
            counts = (block.ranges > NEGLIGIBLE_STRAIN_RANGE) & (with_bounds | ~cycles.is_bound)
            fatigue.append((counts / cycles.allowed).sum(axis=0))
            is_above_fatigue.append(cycles.is_above.any(axis=0))
        return Damage(
            np.array(fatigue),
            np.array(creep),
            self.further,
            self.data.corner,
            (life.is_above & self.while_creeping).any(axis=0),
            np.any(is_above_fatigue, axis=0),
        )

    @cached_property
    def while_creeping(self) -> np.ndarray:
        """Whether each instant counts towards creep damage, shape (instants, points)."""
        passes = np.diff(self.times) > 0
        return (np.append(passes, False) | np.append(False, passes))[:, None] & self.is_creeping

    def over_last_cycle(self, values: np.ndarray) -> np.ndarray:
        """Returns the change of values, shape (instants, ...), over the last cycle."""
        if not self.cycles.any():
            return np.zeros_like(values[0])
        instants = self.instants_of(self.cycles.max())
        return values[instants[-1]] - values[instants[0]]

    @cached_property
    def growth(self) -> np.ndarray:
        """The growth of the equivalent strain in the last cycle, shape (points,)."""
        return equivalent_strain(self.over_last_cycle(self.history.strain))

    @property
    def is_kept_elastic_by_hardening(self) -> bool:
        """Whether a yielded point's last cycle spans over twice its first yield stress."""
        law, last = self.metal.plasticity, self.blocks[-1]
        assert law
        modulus = self.metal.tabled("youngs_modulus", last.hottest)
        elastic_range = 1.5 * modulus / (1 + self.metal.poissons_ratio) * last.ranges[0] / self._kf
        first_yield = law.flow_stress(np.zeros_like(last.hottest), last.hottest)
        return bool(
            ((elastic_range > 2 * first_yield) & (self.history.plastic_strain[-1] > 0)).any()
        )

    @property
    def final_strain(self) -> np.ndarray:
        """The highest equivalent strain, if every further cycle adds as much as the last did."""
        return equivalent_strain(self.history.strain).max(axis=0) + self.further * self.growth
