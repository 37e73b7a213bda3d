"""Element sizes for the unstructured region. A size is that of two elements, in pitches."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..model.vessel.pass_grooves import GrooveBand
from .ligament_graph import LigamentGraph

ON_HOLE = 0.8  # the size on a hole's edge, as a fraction of its radius
MOST_ON_HOLE = 1.8  # the same on the coarsest mesh. Longer sides would miss the hole's area
ON_BORDER = 0.7  # the size at the edge of an equivalent core
GROWTH = 1.5  # the gradient of the size, with the distance from either edge


def _distance_from_edge(strip: GrooveBand) -> Callable[[float, float], float]:
    """Returns a function for the distance from a groove's edge, at one point.

    It follows `GrooveBand.outside` without arrays, because gmsh asks for one point at a time.
    """
    c = math.cos(math.radians(strip.angle))
    s = math.sin(math.radians(strip.angle))

    def distance(x: float, y: float) -> float:
        along = c * x + s * y
        sideways = abs(c * y - s * x - strip.offset) - strip.width / 2
        beyond = max(strip.start - along, along - strip.end)
        return math.hypot(max(sideways, 0), max(beyond, 0)) - min(max(sideways, beyond), 0)

    return distance


class FreeSizes:
    """The size field of the unstructured region.

    `holes` are those that the region touches, and `border` holds points on the edge of its core.
    """

    def __init__(
        self,
        graph: LigamentGraph,
        holes: np.ndarray,
        border: np.ndarray,
        radius: float,
        largest: float,
        grooves: Sequence[GrooveBand],
    ) -> None:
        self._centres = graph.centres[holes] @ [1, 1j]
        self._radii = graph.radii[holes]
        self._border = border @ [1, 1j]
        self._radius = radius
        self._largest = largest
        self._grooves = [_distance_from_edge(strip) for strip in grooves]

    def _at(self, x: float, y: float, on_hole: float) -> float:
        point = complex(x, y)
        gaps = abs(self._centres - point) - self._radii
        hole = gaps.argmin()
        gap, radius = max(gaps.item(hole), 0), self._radii.item(hole)
        if len(self._border) and (inside := abs(self._border - point).min()) < gap:
            return ON_BORDER + GROWTH * inside
        gaps[hole] = min([self._radius - abs(point), *(edge(x, y) for edge in self._grooves)])
        # In a narrow gap, a long element's curved side would cross its other side.
        width = gap + max(gaps.min(), 0)
        in_gap = 1.4 * math.sqrt(width * max(0.73 * radius, width))
        return min(on_hole * radius + GROWTH * gap, in_gap)

    def callback(self, scale: float) -> Callable[..., float]:
        """Returns gmsh's size callback, with every size multiplied by `scale`."""
        on_hole = min(ON_HOLE, MOST_ON_HOLE / scale)

        def size(_dim: int, _tag: int, x: float, y: float, _z: float, _default: float) -> float:
            return scale * min(self._largest, self._at(x, y, on_hole))

        return size
