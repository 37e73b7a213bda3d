"""Picks out the tube holes among a drawing's circles, and accounts for the others in notes."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from ...errors import InputError
from ...files.drawing import Drawing, layer_key, read_drawing
from ...files.dxf_curves import group_points
from ..perforation.missing_holes import signs_in_drawing, stated_counts
from ..perforation.pattern import Pattern
from .drawing_unit import choose_unit
from .drawing_views import choose_view, find_views
from .hole_list import MM_PER, HoleList, letters, some, usual_spacing
from .hole_marks import PLUGGED_ADVICE, means_plugged

SAME_PLACE = 2e-3  # of the usual circle's diameter
SAME_SIZE = 0.01  # of a diameter
FIT_ERROR = 3e-4  # of a diameter that is found from a spline or from rounded vertices
APART = 1.4  # pitches between centres, beyond which a circle is not the bundle's neighbour
MOST_OUTLINES = 50  # that are tried as the bundle's boundary
_TIE_ROD_LAYER = re.compile(r"tie(rod|bar)|^(rods?|tr)$|spacer|zuganker|tirant")
_BOLT_LAYER = re.compile(r"bolt|stud(s|holes?)?$")


@dataclass(frozen=True)
class DrawnPlate:
    """The pattern, outer diameter and origin that a study gives for a drawn plate, in mm."""

    pattern: Pattern | None
    diameter: float
    origin: tuple[float, float] | None


def read_hole_drawing(
    path: Path,
    plate: DrawnPlate,
    unit: str | None,
    layers: Sequence[str],
    rod_layers: Sequence[str],
) -> HoleList:
    """Returns a drawing's holes [mm]. With no origin given, they lie about any outline's centre."""
    drawing = read_drawing(path)
    found = _HoleFilter(path, drawing)
    found.choose_layers(layers, rod_layers)
    found.scale(unit, plate.pattern)
    found.equalise_sizes()
    found.drop_outlines()
    found.drop_concentric()
    found.drop_other_views(plate)
    axis = found.drop_outside()
    found.drop_bolt_rings()
    found.describe_holes()
    found.look_for_missing_holes()
    holes = found.circles[found.kept | found.is_tie_rod]
    places = [
        f"the circle on layer {n[:40]}" for n in drawing.layers[found.kept | found.is_tie_rod]
    ]
    if axis is not None and plate.origin is None and np.hypot(*axis) > found.tolerance:
        holes[:, :2] -= axis
        found.notes.append(
            f"The plate's axis was taken at ({axis[0]:.6g}, {axis[1]:.6g}) mm, the centre of the "
            "largest circle round the holes. If it is elsewhere, give drilling.origin."
        )
    if found.skipped:
        found.notes.append(f"Skipped: {'; '.join(found.skipped)}.")
    if drawing.skipped:
        found.notes.append(f"Skipped, as only whole circles are read: {_kinds(drawing)}.")
    is_tie_rod = found.is_tie_rod[found.kept | found.is_tie_rod]
    return HoleList(holes.round(9), is_tie_rod, places, found.notes, found.doubts, found.plugged)


def _kinds(drawing: Drawing) -> str:
    return "; ".join(f"{count:,} {kind}" for kind, count in drawing.skipped.most_common())


def _tally(names: Sequence[str] | np.ndarray) -> str:
    return some([f"{name[:40]} ({count:,})" for name, count in Counter(names).most_common()])


class _HoleFilter:
    """A drawing's circles, with steps that each remove some from `kept` and record why."""

    def __init__(self, path: Path, drawing: Drawing) -> None:
        if not len(drawing.circles):
            found = f" It has {_kinds(drawing)}." if drawing.skipped else ""
            raise InputError(f"{path}: has no circles in its model space.{found}")
        self.path = path
        self.drawing = drawing
        self.circles = drawing.circles
        self.kept = np.ones(len(self.circles), dtype=bool)
        self.is_tie_rod = ~self.kept
        self.is_shown = ~self._on(drawing.hidden_layers)
        self.is_outline = ~self.kept
        self.pitch = self.diameter = self.tolerance = self.to_mm = math.nan  # until `scale`
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.plugged = 0
        self.skipped: list[str] = []

    def _on(self, layers: frozenset[str] | set[str]) -> np.ndarray:
        return np.array([layer in layers for layer in self.drawing.layers])

    def _sizes(self, chosen: np.ndarray) -> str:
        return _tally([f"{size:.5g} mm" for size in self.circles[chosen, 2]])

    def _drop(self, chosen: np.ndarray, why: str, by_layer: bool = False) -> None:
        chosen = chosen & self.kept
        if chosen.any():
            which = _tally(self.drawing.layers[chosen]) if by_layer else self._sizes(chosen)
            self.skipped.append(f"{why}, {which}")
            self.kept &= ~chosen
        if self.kept.sum() < 2:
            raise InputError(
                f"{self.path}: fewer than two circles are left for holes. Its circles are on the "
                f"layers {_tally(self.drawing.layers)}: choose from them with drilling.layers."
                + (f" Skipped: {'; '.join(self.skipped)}." if self.skipped else "")
            )

    def choose_layers(self, layers: Sequence[str], rod_layers: Sequence[str]) -> None:
        present = set(self.drawing.layers)
        for key, names in (("layers", layers), ("tie_rod_marks", rod_layers)):
            for name in names:
                if layer_key(name) not in present:
                    raise InputError(
                        f'{self.path}: has no circle on the layer "{name}" of drilling.{key}. '
                        f"Its circles are on {_tally(self.drawing.layers)}."
                    )
        chosen = {layer_key(name) for name in layers}
        shown = present - self.drawing.hidden_layers
        rods = {name for name in shown - chosen if _TIE_ROD_LAYER.search(letters(name))}
        self.is_tie_rod = self._on(rods | {layer_key(name) for name in rod_layers})
        self.kept &= ~self.is_tie_rod
        plugged = set(filter(means_plugged, shown))
        if plugged:
            on_layers = self.drawing.layers[self._on(plugged)]
            self.plugged = len(on_layers)
            self.notes.append(
                f"The circles on {_tally(on_layers)} are plugged tubes. {PLUGGED_ADVICE}"
            )
        if chosen:
            self._drop(~self._on(chosen | plugged), "circles on other layers", by_layer=True)
        else:
            self._drop(~self.is_shown, "circles on frozen or hidden layers", by_layer=True)
            bolts = {name for name in present if _BOLT_LAYER.search(letters(name))}
            self._drop(self._on(bolts), "circles on layers named for bolts", by_layer=True)

    def scale(self, given: str | None, pattern: Pattern | None) -> None:
        """Converts the circles to mm."""
        size = float(np.median(self.circles[self.kept, 2]))
        centres = self.circles[self.kept, :2]
        centres = centres[np.unique(group_points(centres, SAME_PLACE * size), return_index=True)[1]]
        if len(centres) < 2:
            raise InputError(f"{self.path}: its circles all have one centre, so it has no layout.")
        spacing = usual_spacing(centres)
        unit, notes = choose_unit(self.path, given, self.drawing.unit, spacing, size, pattern)
        self.notes += notes
        scale = self.to_mm = MM_PER[unit]
        self.circles = scale * self.circles
        self.tolerance = SAME_PLACE * scale * size
        self.pitch = pattern.pitch if pattern else scale * spacing
        self.diameter = pattern.diameter if pattern else scale * size

    def equalise_sizes(self) -> None:
        """Removes the scatter of fitted diameters, which would hide the layout's symmetry."""
        sizes = self.circles[:, 2]
        groups = group_points(sizes[:, None], FIT_ERROR * self.diameter)
        usual = groups == np.bincount(groups[self.kept]).argmax()
        size = float(np.median(sizes[usual]))
        is_nominal = abs(size / self.diameter - 1) < FIT_ERROR
        sizes[abs(sizes / size - 1) < FIT_ERROR] = self.diameter if is_nominal else size

    def drop_outlines(self) -> None:
        """Drops large circles that hold the centres of small ones, as no hole can."""
        centres, sizes = self.circles[:, :2], self.circles[:, 2]
        large = sizes > 2 * self.pitch
        small = centres[self.kept & ~large]
        if large.any() and len(small):
            small = small[np.unique(group_points(small, self.tolerance), return_index=True)[1]]
            second_nearest = KDTree(small).query(centres[large], 2)[0][:, 1]
            self.is_outline[large] = second_nearest < sizes[large] / 2
        self.is_tie_rod &= ~self.is_outline
        self._drop(self.is_outline, "circles round other holes, such as the outline or tube limit")

    def drop_concentric(self) -> None:
        """Keeps one circle at each place: a tie rod, or the pattern's size, or the largest."""
        among = np.flatnonzero(self.kept | self.is_tie_rod)
        place = group_points(self.circles[among, :2], self.tolerance)
        sizes = self.circles[among, 2]
        misfit = np.minimum(abs(sizes / self.diameter - 1), SAME_SIZE)
        order = np.lexsort([-sizes, misfit, ~self.is_tie_rod[among], place])
        best = order[np.unique(place[order], return_index=True)[1]]
        is_extra, is_copy = np.zeros((2, len(self.circles)), dtype=bool)
        is_extra[np.delete(among, best)] = True
        is_copy[among] = abs(sizes - sizes[best][place]) < self.tolerance
        self.is_tie_rod &= ~is_extra
        self._drop(is_extra & is_copy, "circles drawn twice")
        self._drop(is_extra, "circles concentric with a hole")

    def drop_other_views(self, plate: DrawnPlate) -> None:
        """Keeps one view of the plate, where the circles spread over more than the plate."""
        among = np.flatnonzero(self.kept | self.is_tie_rod)
        outlines = self.circles[self.is_outline & self.is_shown]
        views = find_views(self.circles[among], outlines, self.pitch, plate.diameter)
        if not views:
            return
        view = choose_view(self.path, views, plate.origin)
        elsewhere = np.isin(np.arange(len(self.circles)), among[~view.members])
        self.kept |= elsewhere
        self.is_tie_rod &= ~elsewhere
        self._drop(elsewhere, f"circles of other views or details, beside the plate {view.place}")
        from_centre = np.hypot(*(self.circles[:, :2] - view.centre).T)
        self.is_outline &= from_centre < plate.diameter / 2
        if len(views) > 1:
            self.notes.append(
                f"The drawing has {len(views)} views, and that of {view} was read. To choose "
                f"another, give its centre as drilling.origin: {some([*map(str, views)])}."
            )

    def drop_outside(self) -> np.ndarray | None:
        """Drops circles outside an outline that holds the bundle, and returns its centre."""
        outlines = np.unique(self.circles[self.is_outline & self.is_shown], axis=0)
        outlines = outlines[np.argsort(outlines[:, 2])][-MOST_OUTLINES:]
        axis, centres = None, self.circles[:, :2]
        for *centre, size in outlines:
            inside = np.hypot(*(centres - centre).T) < size / 2 + self.tolerance
            held = centres[self.kept & inside]
            others = centres[self.kept & ~inside]
            if len(held) <= len(others):
                continue
            # A construction circle within the bundle has holes next to each other across it.
            reach = APART * self.pitch
            if np.isinf(KDTree(held).query(others, distance_upper_bound=reach)[0]).all():
                self._drop(~inside, f"circles outside that of {size:.5g} mm, such as bolt holes")
                axis = np.array(centre)
        if axis is not None:  # a legend shows a tie rod too
            reach = outlines[:, 2].max() / 2
            in_legend = self.is_tie_rod & (np.hypot(*(centres - axis).T) > reach)
            self.is_tie_rod &= ~in_legend
            self.kept |= in_legend
            self._drop(in_legend, "tie rods outside the largest circle")
        return axis

    def drop_bolt_rings(self) -> None:
        """Drops an even ring of equal circles that stands clear of a larger number inside it."""
        among = np.flatnonzero(self.kept)
        centres, sizes = self.circles[among, :2], self.circles[among, 2]
        # Bolts come in fours, so the ring's centre is the middle of all the circles' extent.
        middle = (centres.min(axis=0) + centres.max(axis=0)) / 2
        radii = np.hypot(*(centres - middle).T)
        ring = radii > radii.max() - 5 * self.tolerance
        if not 4 <= ring.sum() < (~ring).sum() or np.ptp(sizes[ring]) > self.tolerance:
            return
        steps = np.diff(np.sort(np.arctan2(*(centres[ring] - middle).T)))
        is_even = abs(steps * ring.sum() / (2 * math.pi) - 1).max() < 0.01
        if is_even and radii.max() - radii[~ring].max() > APART * self.pitch:
            chosen = np.isin(np.arange(len(self.circles)), among[ring])
            self._drop(chosen, f"a ring of bolt holes on a circle of {2 * radii.max():.5g} mm")

    def describe_holes(self) -> None:
        layers = self.drawing.layers
        if sum(not means_plugged(layer) for layer in set(layers[self.kept])) > 1:
            self.notes.append(
                f"Tube holes were taken from the layers {_tally(layers[self.kept])}. "
                "If some of these hold no drilled holes, name the others in drilling.layers."
            )
        odd = self.kept & (abs(self.circles[:, 2] / self.diameter - 1) > SAME_SIZE)
        if odd.any():
            self.notes.append(
                f"Circles of {self._sizes(odd)} were taken for tube holes of those sizes, where "
                f"the pattern has {self.diameter:.5g} mm. Give any tie rods in drilling.tie_rods."
            )
        if self.is_tie_rod.any():
            self.notes.append(
                f"The circles on {_tally(layers[self.is_tie_rod])} are tie rods, and have no tube."
            )

    def look_for_missing_holes(self) -> None:
        holes, rods = self.circles[self.kept], self.circles[self.is_tie_rod]
        shapes = self.drawing.other_shapes
        is_shown = [layer not in self.drawing.hidden_layers for layer in shapes.layers]
        others = self.to_mm * shapes.rows[np.array(is_shown, dtype=bool)]
        outlines = self.circles[self.is_outline & self.is_shown]
        self.doubts += stated_counts(self.drawing.texts, self.diameter, len(holes) + len(rods))
        self.doubts += signs_in_drawing(holes, rods, outlines, others, self.pitch)
