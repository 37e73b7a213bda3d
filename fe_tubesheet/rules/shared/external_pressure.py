"""A long tube or cylinder under external pressure, by ASME UG-28, and the codes' factor B.

The equations are partly from a public program, and are not verified against UG-28. Units are mm and
MPa.
"""

import numpy as np

from ...calibration import HIGHEST_PLATEAU, LOWEST_PLATEAU, USUAL_YIELD_RATIO

THICK_WALL = 10.0  # Do/t, below which the wall may yield before it buckles


def chart_value(chart: tuple[tuple[float, float], ...], factor: float) -> float:
    """Returns factor B [MPa] at factor A [-], by log-log interpolation of a material's chart.

    B is constant past the last point, and in proportion to A before the first.

    >>> round(chart_value(((1e-4, 10), (1e-2, 90)), 1e-3), 6)
    30.0
    """
    (first_factor, first_stress), logs = chart[0], np.log(chart)
    if factor < first_factor:
        return first_stress * factor / first_factor
    return float(np.exp(np.interp(np.log(factor), *logs.T)))


def least_b(elastic: float, design_stress: float, yield_stress: float | None) -> float:
    """Returns the lowest plausible factor B [MPa], where the chart's elastic line gives `elastic`.

    It is Rankine's blend of that line and a low plateau. This is our own rule, and no code's.

    >>> round(least_b(755, 110, 121), 1)  # the chart of 304L at 205 °C has 54.4
    45.5
    """
    strength = min(yield_stress or design_stress, USUAL_YIELD_RATIO * design_stress)
    return 1 / (1 / elastic + 1 / (LOWEST_PLATEAU * strength))


def highest_b(elastic: float, yield_stress: float | None) -> float:
    """Returns the highest plausible factor B [MPa], where the elastic line gives `elastic`."""
    return min(elastic, HIGHEST_PLATEAU * yield_stress) if yield_stress else elastic


def long_tube_factor(diameter: float, wall: float) -> float:
    """Returns factor A [-] of a tube with that outside diameter and no support from its ends.

    >>> round(long_tube_factor(19.05, 1.65), 5)
    0.00825
    """
    return min(1.1 * (wall / diameter) ** 2, 0.1)


def allowed_outside_pressure(
    diameter: float, wall: float, factor_b: float, design_stress: float, yield_stress: float
) -> float:
    """Returns the allowable external pressure Pa [MPa], by UG-28.

    The design stress and the yield stress count only for a thick wall, with Do/t below 10.

    >>> round(allowed_outside_pressure(19.05, 1.65, 54.4, 110, 121), 2)
    6.28
    """
    ratio = diameter / wall
    if ratio >= THICK_WALL:
        return 4 * factor_b / (3 * ratio)
    strength = min(2 * design_stress, 0.9 * yield_stress)
    return min((2.167 / ratio - 0.0833) * factor_b, 2 * strength * (1 - 1 / ratio) / ratio)
