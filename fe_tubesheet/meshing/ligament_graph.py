"""The holes, ligaments and tiles of a plate's symmetric sector. Lengths are in pitches.

A tile is the metal inside a triangle or square of neighbouring holes. Tiles are meshed identically,
from wedges, and the rest is meshed freely.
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

CLOSE = 1e-7  # the distance within which nodes coincide, in pitches


@dataclass(frozen=True, eq=False)
class LigamentGraph:
    """The holes of the whole plate, and the ligaments that join them."""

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
        """Returns the graph, with every hole's diameter larger by `widening` [mm].

        No ligament crosses a groove.
        """
        pitch = pattern.pitch
        centres = holes.centres / pitch
        radii = (holes.diameters + widening) / (2 * pitch)
        pairs = ligament_pairs(centres, radii, 1 - (pattern.diameter + widening) / pitch)
        for strip in grooves:
            fractions = np.linspace(0, 1, 2 + math.ceil(2 * pitch / strip.width))[:, None, None]
            points = (
                fractions * holes.centres[pairs[:, 0]]
                + (1 - fractions) * holes.centres[pairs[:, 1]]
            )
            pairs = pairs[strip.outside(points).min(axis=0) > 0]
        inward = holes.radii[pairs[:, 0]] > holes.radii[pairs[:, 1]] + CLOSE * pitch
        graph = cls(sector, centres, radii, np.where(inward[:, None], pairs[:, ::-1], pairs), ())
        return replace(graph, tiles=graph._find_tiles())

    @cached_property
    def sides(self) -> np.ndarray:
        """The holes (sides, 2) of the directed ligaments.

        Side 2n is ligament n from its first hole to its second, and side 2n + 1 is the reverse.
        """
        return np.stack([self.pairs, self.pairs[:, ::-1]], axis=1).reshape(-1, 2)

    @cached_property
    def directions(self) -> np.ndarray:
        step = np.diff(self.centres[self.pairs], axis=1)[:, 0]
        return step / np.hypot(*step.T)[:, None]

    @cached_property
    def ends(self) -> np.ndarray:
        """The points (ligaments, 2, 2) at which each ligament meets its two holes."""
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
        """The distance between the centres of each ligament's holes."""
        return self.widths + self.radii[self.pairs].sum(axis=1)

    @cached_property
    def shown(self) -> np.ndarray:
        """The indices of the sector's ligaments, from the axis outwards."""
        inside = np.flatnonzero(self.sector.contains(self.middles, CLOSE))
        x, y = self.middles[inside].T
        turn = (np.arctan2(y, x) - self.sector.start + 1e-6) % (2 * np.pi)
        return inside[np.lexsort(np.round([turn, np.hypot(x, y)], 6))]

    @cached_property
    def halved(self) -> np.ndarray:
        """A mask of the ligaments that a mirror plane cuts across, between their holes."""
        depth = self.sector.mirror_distances(self.ends)
        return ((abs(depth.sum(axis=1)) < CLOSE) & (abs(depth[:, 0]) > CLOSE)).any(axis=1)

    @cached_property
    def on_mirror(self) -> np.ndarray:
        """A mask of the ligaments whose two holes lie on one mirror plane."""
        return (abs(self.sector.mirror_distances(self.ends)).max(axis=1) < CLOSE).any(axis=1)

    @property
    def hole_shares(self) -> np.ndarray:
        """The fraction of each hole that is in the sector."""
        cut = (abs(self.sector.depth(self.centres)) < CLOSE).any(axis=1)
        fractions = np.where(cut, 0.5, 1.0) * self.sector.contains(self.centres, CLOSE)
        return np.where(np.hypot(*self.centres.T) < CLOSE, 1 / self.sector.copies, fractions)

    def hole_at(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns the hole with the nearest edge to each point, and the distance outside it."""
        count = 3 if np.ptp(self.radii) < CLOSE else 12
        near, gap = nearest_edges(points, self.centres, self.radii, count)
        best = np.arange(len(points)), gap.argmin(axis=1)
        return near[best], gap[best]

    def wedges(self, tiles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Returns each wedge's hole, ligament middle and tile centre, as (tiles, wedges, ...)."""
        middles = np.repeat(self.middles[tiles // 2], 2, axis=1)
        centres = np.broadcast_to(middles.mean(axis=1, keepdims=True), middles.shape)
        return self.sides[tiles].reshape(middles.shape[:2]), middles, centres

    def _next_sides(self) -> np.ndarray:
        """Returns the side that follows each side anticlockwise around the metal on its left."""
        start = self.sides[:, 0]
        step = self.centres[self.sides[:, 1]] - self.centres[start]
        # Sorted by the hole that they leave, and then anticlockwise round that hole.
        order = np.lexsort([np.arctan2(step[:, 1], step[:, 0]), start])
        is_first = np.diff(start[order], prepend=-1) != 0
        is_last = np.roll(is_first, -1)
        clockwise = np.empty_like(order)
        clockwise[order] = np.roll(order, 1)
        clockwise[order[is_first]] = order[is_last]
        reverse = np.arange(len(start)) ^ 1
        return clockwise[reverse]

    def _are_regular(self, loops: np.ndarray) -> np.ndarray:
        """Returns a mask of the loops of sides that are regular enough to fill with wedges."""
        holes, middles, centres = self.wedges(loops)
        along, to_centre = middles - self.centres[holes], centres - middles
        handedness = np.tile([1, -1], loops.shape[1])
        angle = np.degrees(angle_between(along, along + to_centre)) * handedness
        # The side from the ligament's middle to the tile's centre must stay clear of the hole.
        fraction = (-(along * to_centre).sum(axis=2) / (to_centre**2).sum(axis=2)).clip(0, 1)
        nearest = (
            np.linalg.norm(along + fraction[..., None] * to_centre, axis=2) - self.radii[holes]
        )
        is_clear = nearest > 0.6 * (np.linalg.norm(along, axis=2) - self.radii[holes])
        return ((angle > 15) & (angle < 60) & is_clear).all(axis=1)

    def _find_tiles(self) -> tuple[np.ndarray, ...]:
        """Returns the triangles and the squares: the closed walks of three and of four sides."""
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
            tiles.append(loops[self._are_regular(loops)])
        return tuple(tiles)

    @cached_property
    def tiled(self) -> np.ndarray:
        """A mask (ligaments, 2) of whether each ligament has a tile on its left and its right."""
        sides = np.concatenate([tiles.ravel() for tiles in self.tiles])
        return np.isin(np.arange(len(self.sides)), sides).reshape(-1, 2)

    @property
    def exposed(self) -> np.ndarray:
        """A mask of the holes that are not surrounded by tiles."""
        return np.isin(np.arange(len(self.centres)), self.pairs[~self.tiled.all(axis=1)])

    def without_odd_halves(self) -> "LigamentGraph":
        """Returns the graph without the tiles that meet the free region at a halved ligament.

        Free elements come in pairs, so they cannot match half a ligament that has an odd number of
        elements.
        """
        odd = self.halved & (self.tiled.sum(axis=1) == 1)
        if not odd.any():
            return self
        kept = tuple(tiles[~odd[tiles // 2].any(axis=1)] for tiles in self.tiles)
        return replace(self, tiles=kept).without_odd_halves()

    def core(self, rings: int, radius: float) -> np.ndarray:
        """Returns a mask of the regular holes that are `rings` or more from any irregular one.

        A hole is irregular if it is not surrounded by tiles, or if its pitch or its radius differs
        from the nominal one.
        """
        irregular = self.exposed | (abs(self.radii / radius - 1) > 0.01)
        irregular[self.pairs[abs(self.spans - 1) > 0.01]] = True
        entries = np.ones(len(self.pairs)), self.pairs.T.astype(np.int32)
        links = coo_array(entries, shape=(len(irregular), len(irregular))).tocsr()
        starts = np.flatnonzero(irregular)
        depth = dijkstra(links, directed=False, indices=starts, unweighted=True, min_only=True)
        return depth >= rings
