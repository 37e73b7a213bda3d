"""The holes, ligaments and tiles of a plate's symmetric sector. Lengths are in pitches.

A tile is the metal inside a triangle or square of neighbouring holes. Tiles are meshed alike, from
wedges; what is left is meshed freely.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ..model.perforation.holes import Holes
from ..model.perforation.pattern import Pattern
from ..model.perforation.symmetry import Sector
from ..model.vessel.pass_grooves import GrooveBand
from .neighbours import ligament_pairs, nearest_edges
from .wedge import angle_between

CLOSE = 1e-7


@dataclass(frozen=True, eq=False)
class LigamentGraph:
    """It holds the whole plate. `shown` picks the sector's ligaments, from the axis outwards."""

    sector: Sector
    centres: np.ndarray
    radii: np.ndarray
    pairs: np.ndarray  # each ligament's holes, the inner one first
    tiles: tuple[np.ndarray, ...]  # triangles and squares, as their sides anticlockwise

    @classmethod
    def of(
        cls,
        sector: Sector,
        holes: Holes,
        pattern: Pattern,
        widening: float = 0.0,
        grooves: Sequence[GrooveBand] = (),
    ) -> "LigamentGraph":
        """With every hole's diameter larger by `widening`. No ligament crosses a groove."""
        pitch = pattern.pitch
        centres = holes.centres / pitch
        radii = (holes.diameters + widening) / (2 * pitch)
        pairs = ligament_pairs(centres, radii, 1 - (pattern.diameter + widening) / pitch)
        for strip in grooves:
            shares = np.linspace(0, 1, 2 + math.ceil(2 * pitch / strip.width))[:, None, None]
            points = shares * holes.centres[pairs[:, 0]] + (1 - shares) * holes.centres[pairs[:, 1]]
            pairs = pairs[strip.outside(points).min(axis=0) > 0]
        inward = holes.radii[pairs[:, 0]] > holes.radii[pairs[:, 1]] + CLOSE * pitch
        graph = cls(sector, centres, radii, np.where(inward[:, None], pairs[:, ::-1], pairs), ())
        return replace(graph, tiles=graph._find_tiles())

    @cached_property
    def sides(self) -> np.ndarray:
        """Side 2n is ligament n from its first hole to its second, and 2n + 1 the way back."""
        return np.stack([self.pairs, self.pairs[:, ::-1]], axis=1).reshape(-1, 2)

    @cached_property
    def directions(self) -> np.ndarray:
        step = np.diff(self.centres[self.pairs], axis=1)[:, 0]
        return step / np.hypot(*step.T)[:, None]

    @cached_property
    def ends(self) -> np.ndarray:
        """Where each ligament meets its two holes, shape (ligaments, 2, 2)."""
        reach = self.radii[self.pairs] * [1, -1]
        return self.centres[self.pairs] + reach[..., None] * self.directions[:, None]

    @property
    def middles(self) -> np.ndarray:
        return self.ends.mean(axis=1)

    @property
    def widths(self) -> np.ndarray:
        return np.hypot(*(self.ends[:, 1] - self.ends[:, 0]).T)

    @property
    def spans(self) -> np.ndarray:
        """From centre to centre."""
        return self.widths + self.radii[self.pairs].sum(axis=1)

    @cached_property
    def shown(self) -> np.ndarray:
        inside = np.flatnonzero(self.sector.contains(self.middles, CLOSE))
        x, y = self.middles[inside].T
        turn = (np.arctan2(y, x) - self.sector.start + 1e-6) % (2 * np.pi)
        return inside[np.lexsort(np.round([turn, np.hypot(x, y)], 6))]

    @cached_property
    def halved(self) -> np.ndarray:
        """Ligaments that a mirror plane cuts across, between their holes."""
        depth = self.sector.mirror_distances(self.ends)
        return ((abs(depth.sum(axis=1)) < CLOSE) & (abs(depth[:, 0]) > CLOSE)).any(axis=1)

    @cached_property
    def on_mirror(self) -> np.ndarray:
        """Ligaments whose two holes lie on one mirror plane."""
        return (abs(self.sector.mirror_distances(self.ends)).max(axis=1) < CLOSE).any(axis=1)

    @property
    def hole_shares(self) -> np.ndarray:
        """How much of each hole is in the sector."""
        cut = (abs(self.sector.depth(self.centres)) < CLOSE).any(axis=1)
        shares = np.where(cut, 0.5, 1.0) * self.sector.contains(self.centres, CLOSE)
        return np.where(np.hypot(*self.centres.T) < CLOSE, 1 / self.sector.copies, shares)

    def hole_at(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The hole with the nearest edge to each point, and the distance outside that edge."""
        count = 3 if np.ptp(self.radii) < CLOSE else 12
        near, gap = nearest_edges(points, self.centres, self.radii, count)
        best = np.arange(len(points)), gap.argmin(axis=1)
        return near[best], gap[best]

    def wedges(self, tiles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each wedge's hole, ligament middle and tile centre, shape (tiles, wedges, ...)."""
        middles = np.repeat(self.middles[tiles // 2], 2, axis=1)
        centres = np.broadcast_to(middles.mean(axis=1, keepdims=True), middles.shape)
        return self.sides[tiles].reshape(middles.shape[:2]), middles, centres

    def _next_sides(self) -> np.ndarray:
        """For each side, the one that follows it anticlockwise round the metal on its left."""
        start = self.sides[:, 0]
        step = self.centres[self.sides[:, 1]] - self.centres[start]
        # Sorted by the hole that they leave, and then anticlockwise round that hole.
        order = np.lexsort([np.arctan2(step[:, 1], step[:, 0]), start])
        is_first = np.diff(start[order], prepend=-1) != 0
        is_last = np.roll(is_first, -1)
        clockwise = np.empty_like(order)
        clockwise[order] = np.roll(order, 1)
        clockwise[order[is_first]] = order[is_last]
        way_back = np.arange(len(start)) ^ 1
        return clockwise[way_back]

    def _suit_wedges(self, loops: np.ndarray) -> np.ndarray:
        """Whether each loop of sides is near enough to a regular one to be filled with wedges."""
        holes, middles, centres = self.wedges(loops)
        along, aside = middles - self.centres[holes], centres - middles
        handedness = np.tile([1, -1], loops.shape[1])
        angle = np.degrees(angle_between(along, along + aside)) * handedness
        # The side from the ligament's middle to the tile's centre must stay clear of the hole.
        share = (-(along * aside).sum(axis=2) / (aside**2).sum(axis=2)).clip(0, 1)
        nearest = np.linalg.norm(along + share[..., None] * aside, axis=2) - self.radii[holes]
        is_clear = nearest > 0.6 * (np.linalg.norm(along, axis=2) - self.radii[holes])
        return ((angle > 15) & (angle < 60) & is_clear).all(axis=1)

    def _find_tiles(self) -> tuple[np.ndarray, ...]:
        """A walk along the sides that is back at its start in three or four has gone round one."""
        following = self._next_sides()
        walk = [np.arange(len(following))]
        for _ in range(4):
            walk.append(following[walk[-1]])
        tiles = []
        for count in (3, 4):
            loops = np.transpose(walk[:count])
            is_closed = walk[count] == walk[0]
            starts_lowest = (loops[:, 1:] > loops[:, :1]).all(axis=1)  # so each counts once
            loops = loops[is_closed & starts_lowest]
            tiles.append(loops[self._suit_wedges(loops)])
        return tuple(tiles)

    @cached_property
    def tiled(self) -> np.ndarray:
        """Whether each ligament has a tile on its left and its right, shape (ligaments, 2)."""
        sides = np.concatenate([tiles.ravel() for tiles in self.tiles])
        return np.isin(np.arange(len(self.sides)), sides).reshape(-1, 2)

    @property
    def exposed(self) -> np.ndarray:
        """Holes that are not ringed by tiles."""
        return np.isin(np.arange(len(self.centres)), self.pairs[~self.tiled.all(axis=1)])

    def without_odd_halves(self) -> "LigamentGraph":
        """Free elements come in pairs, so half a ligament with an odd number cannot join a tile."""
        odd = self.halved & (self.tiled.sum(axis=1) == 1)
        if not odd.any():
            return self
        kept = tuple(tiles[~odd[tiles // 2].any(axis=1)] for tiles in self.tiles)
        return replace(self, tiles=kept).without_odd_halves()

    def core(self, rings: int, radius: float) -> np.ndarray:
        """Holes of the even pattern that lie this many rings or more inside all others."""
        uneven = self.exposed | (abs(self.radii / radius - 1) > 0.01)
        uneven[self.pairs[abs(self.spans - 1) > 0.01]] = True
        entries = np.ones(len(self.pairs)), self.pairs.T.astype(np.int32)
        links = coo_array(entries, shape=(len(uneven), len(uneven))).tocsr()
        starts = np.flatnonzero(uneven)
        depth = dijkstra(links, directed=False, indices=starts, unweighted=True, min_only=True)
        return depth >= rings
