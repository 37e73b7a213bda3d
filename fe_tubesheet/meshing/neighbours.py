"""The search for neighbouring holes, by the gaps between their edges. Lengths are in pitches."""

import numpy as np
from scipy.spatial import Delaunay, KDTree

# Two holes up to this many times their usual distance apart have a ligament between them.
FARTHEST = 1.35


def nearest_edges(
    points: np.ndarray, centres: np.ndarray, radii: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the holes near each point, and its distances from their edges: (points, holes).

    A large hole's edge may be near when its centre is not, so each class of size gives its `count`
    nearest holes.
    """
    size = np.floor(np.log(radii / radii.min()) / np.log(1.5)).astype(int)
    holes, gaps = [], []
    for size_class in np.unique(size):
        alike = np.flatnonzero(size == size_class)
        ranks = list(range(1, min(count, len(alike)) + 1))
        distance, near = KDTree(centres[alike]).query(points, ranks)
        holes.append(alike[near])
        gaps.append(distance - radii[alike[near]])
    return np.hstack(holes), np.hstack(gaps)


def _gaps(
    centres: np.ndarray, radii: np.ndarray, pairs: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Returns the middle and the width of each pair's gap, and whether no third hole is in it."""
    first, second = centres[pairs].swapaxes(0, 1)
    span = np.hypot(*(second - first).T)
    width = span - radii[pairs].sum(axis=1)
    middle = first + (second - first) * ((radii[pairs[:, 0]] + width / 2) / span)[:, None]
    third, clearance = nearest_edges(middle, centres, radii, 8)
    is_other = (third != pairs[:, :1]) & (third != pairs[:, 1:])
    # The margin leaves out a square's diagonals, which the other two holes just touch.
    crowds = clearance < 0.52 * width[:, None]
    return middle, width, ~(crowds & is_other).any(axis=1)


def ligament_pairs(centres: np.ndarray, radii: np.ndarray, nominal_gap: float) -> np.ndarray:
    """Returns the pairs (pairs, 2) of nearby holes that have no other hole between them."""
    index = np.arange(len(centres))[:, None]
    other, outside = nearest_edges(centres, centres, radii, 17)
    span = np.where(other == index, np.inf, outside + radii[other])
    gap = span - radii[index] - radii[other]
    usual_gap = np.maximum(gap.min(axis=1, keepdims=True), nominal_gap)
    usual_span = np.maximum(
        radii[index] + radii[other] + usual_gap, span.min(axis=1, keepdims=True)
    )
    hole, at = np.nonzero(span <= FARTHEST * usual_span)
    pairs = np.unique(np.sort(np.column_stack([hole, other[hole, at]]), axis=1), axis=0)
    return pairs[_gaps(centres, radii, pairs)[2]]


def wide_gaps(
    centres: np.ndarray, radii: np.ndarray, ligaments: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the middles and widths of the gaps too wide to be ligaments, as across a lane."""
    if len(centres) < 4:
        pairs = np.column_stack(np.triu_indices(len(centres), 1))
    else:
        corners = Delaunay(centres, qhull_options="QJ").simplices  # QJ takes holes in one row too
        pairs = np.vstack([corners[:, [0, 1]], corners[:, [1, 2]], corners[:, [2, 0]]])
    code = [len(centres), 1]
    codes = np.setdiff1d(np.sort(pairs, axis=1) @ code, np.sort(ligaments, axis=1) @ code)
    if not len(codes):
        return np.empty((0, 2)), np.empty(0)
    middle, width, clear = _gaps(centres, radii, np.column_stack(np.divmod(codes, len(centres))))
    return middle[clear], width[clear]
