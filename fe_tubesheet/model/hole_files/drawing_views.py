"""Tells apart the views on a drawing, such as both faces of a plate and an enlarged detail.

Lengths are in mm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from ...errors import InputError
from ...files.dxf_curves import connected_groups
from ..perforation.missing_holes import NEIGHBOURS, WIDEST_LANE
from ..perforation.origin import ROUNDING, enclosing_centre
from .hole_list import some, usual_spacing

MOST_VIEWS = 12
LEAST_VIEW = 0.25  # a view with less than this fraction of the largest view's holes is a detail


@dataclass(frozen=True, eq=False)
class View:
    """One picture of the plate."""

    centre: np.ndarray
    members: np.ndarray  # which of the drawing's circles belong to it
    holes: np.ndarray  # those of the usual size, as rows of x, y and diameter about the centre

    @property
    def place(self) -> str:
        x, y = self.centre.round(3) + 0.0
        return f"at [{x:.7g}, {y:.7g}]"

    def __str__(self) -> str:
        return f"{len(self.holes):,} circles {self.place}"

    def is_same_as(self, other: "View") -> bool:
        if len(self.holes) != len(other.holes):
            return False
        misfit = KDTree(self.holes).query(other.holes)[0].max()
        return bool(misfit < 0.1 * ROUNDING * self.holes[:, 2].min())


def find_views(
    circles: np.ndarray, outlines: np.ndarray, pitch: float, plate_diameter: float
) -> list[View]:
    """Returns the views of the whole plate, or none if all the circles fit on one plate.

    `circles` and `outlines` are rows of x, y and diameter. Details belong to no view.
    """
    centres, sizes = circles[:, :2], circles[:, 2]
    if _enclosing_circle(centres)[1] <= plate_diameter:
        return []
    pitch = max(pitch, usual_spacing(centres))
    # Neighbours stay together, so that holes which cut the plate's edge are refused and not lost.
    clusters = _clusters(centres, NEIGHBOURS * pitch)
    usual_size = np.quantile(sizes, 0.5, method="lower")
    is_usual = abs(np.log(sizes / usual_size)) < np.log(1.4)
    free = np.ones(len(circles), dtype=bool)
    views: list[View] = []
    while (free & is_usual).any() and len(views) < MOST_VIEWS:
        bundle = _largest_bundle(centres[free & is_usual], pitch, plate_diameter)
        centre = _centre_of(bundle, outlines, plate_diameter)
        on_plate = np.hypot(*(centres - centre).T) < plate_diameter / 2
        members = free & np.isin(clusters, clusters[on_plate])
        if not (members & is_usual).any():
            break
        views.append(View(centre, members, circles[members & is_usual] - [*centre, 0]))
        free &= ~members
    most = max((len(view.holes) for view in views), default=0)
    return [view for view in views if len(view.holes) >= LEAST_VIEW * most] if most > 1 else []


def choose_view(path: Path, views: Sequence[View], origin: tuple[float, float] | None) -> View:
    """Returns the view nearest the origin. With none given, the views must show the same holes."""
    nearest = min(views, key=lambda view: float(np.hypot(*(view.centre - (origin or 0.0)))))
    if origin is None and not all(nearest.is_same_as(view) for view in views):
        raise InputError(
            f"{path}: has {len(views)} views whose holes differ: {some([*map(str, views)])}. "
            "Choose one by giving its centre as drilling.origin."
        )
    return nearest


def _clusters(centres: np.ndarray, reach: float) -> np.ndarray:
    """Returns a label for each centre, which it shares with those that are within `reach`."""
    pairs = KDTree(centres).query_pairs(reach, output_type="ndarray")
    return connected_groups(pairs, len(centres))


def _largest_bundle(centres: np.ndarray, pitch: float, plate_diameter: float) -> np.ndarray:
    """Returns the centres of the largest group of holes, joined across its lanes."""
    groups = []
    for pitches in (WIDEST_LANE, 3.0, NEIGHBOURS):  # views may be closer than a lane is wide
        labels = _clusters(centres, pitches * pitch)
        groups.append(centres[labels == np.bincount(labels).argmax()])
        if _enclosing_circle(groups[-1])[1] <= plate_diameter:
            return groups[-1]
    return groups[0]


def _centre_of(bundle: np.ndarray, outlines: np.ndarray, plate_diameter: float) -> np.ndarray:
    """Returns the centre of the largest outline round a bundle, or else the bundle's own."""
    if len(outlines):
        held = KDTree(bundle).query_ball_point(
            outlines[:, :2], outlines[:, 2] / 2, return_length=True
        )
        around = outlines[(held == len(bundle)) & (outlines[:, 2] < 1.5 * plate_diameter)]
        if len(around):
            return around[around[:, 2].argmax(), :2]
    return _enclosing_circle(bundle)[0]


def _enclosing_circle(points: np.ndarray) -> tuple[np.ndarray, float]:
    """Returns the centre and the diameter of the smallest circle round the points."""
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    centre = middle + enclosing_centre(points - middle)
    return centre, 2 * float(np.hypot(*(points - centre).T).max())
