"""Signs that a drawing or a list leaves out some of the plate's holes.

A draughtsman often draws only the outermost holes, or one half, and gives the number in a note.
The functions yield a sentence for what they find. Holes and tie rods are rows of x, y and
diameter, in mm.
"""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from ...files.dxf_curves import connected_groups

# These three are in pitches between centres.
NEIGHBOURS = 1.5  # more than the diagonal of a square pattern, and less than any empty place
WIDEST_LANE = 5.2
NARROWEST_GAP = 3.0  # a narrower gap that is open to the rim is taken for a lane
MOST_EMPTY_PLACES = 3  # side by side inside the bundle, as for tie rods that are not drawn
SMALLEST_BUNDLE = 0.4  # of the diameter of the smallest circle that is drawn round it
FEWEST_ONE_SIDED = 8  # holes. Fewer may lie to one side by chance

_COUNT = r"(?<![\w.,/ø-])(?P<count>\d{1,3}(?:[,.]\d{3})+|\d{1,6})(?![\d/]|[.,]\d)"
_TIMES = r"(?:x|×|-|nos?\.?|off|pcs\.?)"
_HOLES = (
    r"(?:holes?|tubes|bohrungen|rohre|löcher|trous|fori|tubi|agujeros|taladros|tubos|furos|gaten"
    r"|otwor\w*|отв\w*|труб\w*)(?!\w)"
)
# As in "138 holes", "138x ø25", "ø25 (138x)", "No. of tubes 138" and "Holes: 138".
_COUNT_NOTES = [
    re.compile(rule)
    for rule in (
        rf"{_COUNT}\)?[ -]*(?:{_TIMES} *)?(?:(?:tube|drilled|thru) |rohr|u-?)?{_HOLES}",
        rf"{_COUNT}\)? *{_TIMES} *(?:ø|<>|dia|[\d.,/]+ *(?:mm|in|\")? *(?:ø|dia))",
        rf"ø *[\d.,]+[^\d\n]{{0,20}}?{_COUNT} *(?:x(?! *\d)|places|plcs|pl\b)",
        rf"(?:no\.?|number|qty\.?|total|anzahl) (?:of |der )?(?:tube )?{_HOLES}\W*{_COUNT}",
        rf"(?:{_HOLES} *[:=]|(?:hole|tube) (?:count|qty)\W*) *{_COUNT}(?! *(?:mm|x|od|long|lg))",
    )
]
_DIAMETER = re.compile(r"(?:ø|\bdia\.?|(?<!\w)m(?=\d)) *(\d*[.,]?\d+)(?![\d/])")
_OTHER_HOLES = re.compile(r"bolt|stud|schraub|baffle")
_ON_A_CIRCLE = re.compile(r"p\.?c\.?d|\bb\.?c\b|equally|equi-?spaced|lochkreis")
_GRADE = re.compile(r"\b(?:tp|ss|sa|sb|aisi|type|grade|gr\.?|alloy|inconel|monel) *\d+")


def signs_in_drawing(
    holes: np.ndarray, rods: np.ndarray, outlines: np.ndarray, shapes: np.ndarray, pitch: float
) -> Iterator[str]:
    """Yields the signs in a drawing's geometry. `shapes` are those that are no circles."""
    yield from _empty_areas(holes, rods, pitch)
    yield from _unread_shapes(shapes, holes, rods, pitch)
    yield from _marked_places(shapes, holes, rods, pitch)
    yield from _small_patch(holes, outlines)


def stated_counts(texts: Sequence[str], diameter: float, found: int) -> Iterator[str]:
    """Yields the note that states the most holes of this diameter, if fewer were `found`."""
    stated = [(count, text) for text in set(texts) for count in _counts_in(text, diameter)]
    count, text = max(stated, default=(0, ""))
    if count > found:
        quoted = " ".join(text.split())[:80]
        yield f'The note "{quoted}" gives {count:,} holes, and the file has {found:,}.'


def _counts_in(text: str, diameter: float) -> Iterator[int]:
    """Yields the numbers of holes that a note gives, unless it is about holes of another size."""
    plain = re.sub(r"%%c|[⌀∅φϕ]", "ø", unicodedata.normalize("NFKC", text).casefold())
    for line in _GRADE.sub("", plain[:2000]).splitlines():
        sizes = [float(size.replace(",", ".")) for size in _DIAMETER.findall(line)]
        fits = [abs(size * to_mm / diameter - 1) < 0.1 for size in sizes for to_mm in (1, 25.4)]
        is_other_size = not any(fits) and (sizes or _ON_A_CIRCLE.search(line))
        if is_other_size or _OTHER_HOLES.search(line):
            continue
        for rule in _COUNT_NOTES:
            for found in rule.finditer(line):
                count = int(re.sub(r"\D", "", found["count"]))
                yield 2 * count if re.search(r"\bu-?tubes", found[0]) else count


def _empty_areas(holes: np.ndarray, rods: np.ndarray, pitch: float) -> Iterator[str]:
    """Yields the largest area inside the bundle that has no holes and is not a lane.

    The centres are triangulated. An empty area is a set of triangles that are joined by edges
    longer than those between neighbours.
    """
    usual_size = np.median(holes[:, 2])
    holes = holes[holes[:, 2] > 0.9 * usual_size]  # small ones, as for rods, may stand in a lane
    try:
        mesh = Delaunay(holes[:, :2])
    except QhullError:  # they are in one row
        return
    corners = holes[mesh.simplices]
    ends = np.roll(corners, 1, axis=1), np.roll(corners, 2, axis=1)  # of the edge opposite each
    # A hole that is larger than usual fills more than its own place.
    lengths = np.linalg.norm((ends[0] - ends[1])[..., :2], axis=2)
    lengths -= (ends[0] + ends[1])[..., 2] / 2 - usual_size
    is_long, is_outer = lengths > NEIGHBOURS * pitch, mesh.neighbors < 0
    triangle, edge = np.nonzero(is_long & ~is_outer)
    pairs = np.column_stack([triangle, mesh.neighbors[triangle, edge]])
    labels = connected_groups(pairs, len(corners))
    centres, diameters, areas = _circumcircles(corners[..., :2])
    diameters[mesh.find_simplex(centres) < 0] = 0.0  # slivers along the rim
    between_neighbours = areas[~is_long.any(axis=1)]
    cell_area = 2 * np.median(between_neighbours) if len(between_neighbours) else pitch**2
    rod_triangles = mesh.find_simplex(rods[:, :2])
    rods_in = Counter(labels[rod_triangles[rod_triangles >= 0]])
    triangles_of = defaultdict(list)
    for number in np.flatnonzero(is_long.any(axis=1)):
        triangles_of[labels[number]].append(number)
    gaps = []
    for label, inside in triangles_of.items():
        widest = inside[diameters[inside].argmax()]
        opening = lengths[inside][(is_long & is_outer)[inside]].max(initial=0.0)
        if opening:
            is_gap = diameters[widest] / pitch > _widest_between_lanes(opening / pitch)
        else:  # by Pick's theorem, each empty place saves two triangles
            empty = areas[inside].sum() / cell_area - len(inside) / 2
            is_gap = empty - rods_in[label] > MOST_EMPTY_PLACES + 0.5
        if is_gap:
            gaps.append((diameters[widest], *centres[widest].round(1) + 0.0))
    if gaps:
        width, x, y = max(gaps)
        yield (
            f"The bundle has empty places inside it, {width:.0f} mm across at ({x:g}, {y:g}) mm "
            "in the drawing."
        )


def _widest_between_lanes(opening: float) -> float:
    """Returns the largest empty circle that lanes with this opening explain. Both are in pitches.

    It is where two lanes cross: √2 times their width, or more if the corners are staggered.
    """
    if opening > WIDEST_LANE:
        return WIDEST_LANE
    return max(NARROWEST_GAP, min(2 * opening, WIDEST_LANE), 1.5 * opening)


def _circumcircles(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Returns the circumcentres, circumdiameters and areas of triangles, shape (n, 3, 2)."""
    a, b, c = (corners @ [1, 1j]).T
    b, c = b - a, c - a
    twice_area = (b.conj() * c).imag
    twice_area[abs(twice_area) < 1e-9] = 1e-9
    radius = (abs(b) ** 2 * c - abs(c) ** 2 * b) / (2j * twice_area)
    centres = a + radius
    return np.column_stack([centres.real, centres.imag]), 2 * abs(radius), abs(twice_area) / 2


def _unread_shapes(
    shapes: np.ndarray, holes: np.ndarray, rods: np.ndarray, pitch: float
) -> Iterator[str]:
    """Yields the shapes of a hole's size, beside the holes, that were not read as holes."""
    shapes = shapes[abs(shapes[:, 2] / np.median(holes[:, 2]) - 1) < 0.15]
    distance = KDTree(np.vstack([holes, rods])[:, :2]).query(shapes[:, :2])[0]
    unread = shapes[(distance > 0.8 * pitch) & (distance < NEIGHBOURS * pitch)]
    if len(unread):
        x, y = unread[0, :2].round(1) + 0.0
        yield (
            f"Shapes of a hole's size beside the holes were not read ({len(unread):,}), as at "
            f"({x:g}, {y:g}) mm in the drawing. They are open, or they are not round."
        )


def _marked_places(
    shapes: np.ndarray, holes: np.ndarray, rods: np.ndarray, pitch: float
) -> Iterator[str]:
    """Yields the centre marks that continue the pattern where no hole is drawn."""
    drawn = KDTree(np.vstack([holes, rods])[:, :2])
    marks = np.unique(shapes[shapes[:, 2] == 0, :2].round(3), axis=0)
    marks = marks[drawn.query(marks)[0] > 0.8 * pitch]
    pairs = KDTree(marks).query_pairs(1.05 * pitch, output_type="ndarray")
    labels = connected_groups(pairs, len(marks))
    beside_holes = labels[abs(drawn.query(marks)[0] / pitch - 1) < 0.05]
    count = np.bincount(labels)[beside_holes].max(initial=0)
    if count > MOST_EMPTY_PLACES:
        yield f"Centre marks continue the pattern at {count:,} places that have no hole."


def _small_patch(holes: np.ndarray, outlines: np.ndarray) -> Iterator[str]:
    """Yields a sentence if the holes cover only a small part of the outline round them."""
    extent = float(np.ptp(holes[:, :2], axis=0).max() + holes[:, 2].max())
    from_centre = np.hypot(*(outlines[:, :2] - holes[:, :2].mean(axis=0)).T)
    around = outlines[from_centre < outlines[:, 2] / 2, 2]
    if len(around) and extent < SMALLEST_BUNDLE * around.min():
        yield f"The holes span {extent:.0f} mm, inside a circle of {around.min():.0f} mm."


def one_sided(centres: np.ndarray, pitch: float) -> Iterator[str]:
    """Yields a sentence if the holes reach the axis and fill no more than half of the plate."""
    radii = np.hypot(*centres.T)
    if len(centres) < FEWEST_ONE_SIDED or radii.min() > WIDEST_LANE * pitch:
        return
    x, y = centres[radii > pitch / 4].T
    angles = np.sort(np.arctan2(y, x))
    if len(angles) and np.diff(angles, append=angles[0] + 2 * math.pi).max() > 0.97 * math.pi:
        yield "The holes all lie to one side of the axis, as in a half or a quarter view."
