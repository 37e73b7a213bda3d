"""The border of an equivalent core: its part of each tile that also has real holes.

These parts are meshed identically, so that their tiles can be condensed. They also coarsen the mesh
from the fine elements of the real holes to four elements in a pitch, which is all that the
unstructured elements inside have to match.
"""

import numpy as np

from .ligament_graph import CLOSE, LigamentGraph
from .session import BILINEAR

HALVES = np.array([0, 0.5, 1])


def is_border(core: np.ndarray, holes: np.ndarray) -> np.ndarray:
    """Returns a mask of the tiles with both real and core holes. `holes` is (tiles, wedges)."""
    return core[holes].any(axis=1) & ~core[holes].all(axis=1)


def fans(
    holes: np.ndarray, middles: np.ndarray, corners: np.ndarray, along_side: np.ndarray
) -> np.ndarray:
    """Returns the elements (wedges, elements, 9, 2) of wedges that have no hole.

    `along_side` holds the element ends from each ligament's middle to the tile's centre. Each pair
    of those elements is the base of a triangle, whose apex is the hole's centre. The triangle is
    split into three quadrilaterals.
    """
    base = middles[:, None] + along_side[:, None] * (corners - middles)[:, None]
    start = base[:, :-2:2]
    between = base[:, 1::2]
    end = base[:, 2::2]
    apex = np.broadcast_to(holes[:, None], start.shape)
    to_start = (apex + start) / 2
    to_end = (apex + end) / 2
    centre = (apex + 2 * between) / 3
    elements = [
        [apex, to_start, centre, to_end],
        [start, between, centre, to_start],
        [end, to_end, centre, between],
    ]
    quadrilaterals = np.moveaxis(np.array(elements), (0, 1), (2, 3))
    return BILINEAR @ quadrilaterals.reshape(len(holes), 3 * start.shape[1], 4, 2)


def inner_edge(graph: LigamentGraph, core: np.ndarray) -> np.ndarray:
    """Returns the element ends (segments, 3, 2) on the inner edge of the border.

    A segment runs from the centre of a core's hole to the middle of one of its ligaments.
    """
    borders = np.zeros(len(graph.pairs), dtype=int)
    for tiles in graph.tiles:
        np.add.at(borders, tiles[is_border(core, graph.sides[tiles, 0])] // 2, 1)
    edge = np.flatnonzero((borders == 1) & core[graph.pairs].all(axis=1))
    starts = graph.centres[graph.pairs[edge]].reshape(-1, 2)
    ends = graph.middles[edge].repeat(2, axis=0)
    segments = starts[:, None] + HALVES[:, None] * (ends - starts)[:, None]
    return segments[graph.sector.contains(segments[:, 1], CLOSE)]
