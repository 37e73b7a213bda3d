"""A long tube or cylinder under outside pressure, by ASME UG-28, and the codes' factor B.

The equations are from part of a public program, and from memory. Units are mm and MPa.
"""

import numpy as np

from ...calibration import HIGHEST_PLATEAU, LOWEST_PLATEAU, USUAL_YIELD_RATIO

THICK_WALL = 10.0  # Do/t, below which the wall may yield before it buckles


def chart_value(chart: tuple[tuple[float, float], ...], factor: float) -> float:
    """Returns B at A, straight between points on logarithmic axes, as the charts are drawn.

    It is level past the last point, and in proportion to A before the first.

    >>> round(chart_value(((1e-4, 10), (1e-2, 90)), 1e-3), 6)
    30.0
    """
    (first_factor, first_stress), logs = chart[0], np.log(chart)
    if factor < first_factor:
        return first_stress * factor / first_factor
    return float(np.exp(np.interp(np.log(factor), *logs.T)))


def least_b(elastic: float, design_stress: float, yield_stress: float | None) -> float:
    """Returns the least B that a chart plausibly has where its elastic line has `elastic`.

    It is Rankine's blend of that line and a low plateau. This is our own rule, and no code's.

    >>> round(least_b(755, 110, 121), 1)  # the chart of 304L at 205 °C has 54.4
    45.5
    """
    strength = min(yield_stress or design_stress, USUAL_YIELD_RATIO * design_stress)
    return 1 / (1 / elastic + 1 / (LOWEST_PLATEAU * strength))


def highest_b(elastic: float, yield_stress: float | None) -> float:
    """Returns the most that a chart plausibly has there."""
    return min(elastic, HIGHEST_PLATEAU * yield_stress) if yield_stress else elastic


def long_tube_factor(diameter: float, wall: float) -> float:
    """Returns factor A of a tube of that outside diameter, with no help from its ends.

    >>> round(long_tube_factor(19.05, 1.65), 5)
    0.00825
    """
    return min(1.1 * (wall / diameter) ** 2, 0.1)


def allowed_outside_pressure(
    diameter: float, wall: float, factor_b: float, design_stress: float, yield_stress: float
) -> float:
    """Returns Pa. The two strengths count only where the wall is thick.

    >>> round(allowed_outside_pressure(19.05, 1.65, 54.4, 110, 121), 2)
    6.28
    """
    ratio = diameter / wall
    if ratio >= THICK_WALL:
        return 4 * factor_b / (3 * ratio)
    strength = min(2 * design_stress, 0.9 * yield_stress)
    return min((2.167 / ratio - 0.0833) * factor_b, 2 * strength * (1 - 1 / ratio) / ratio)
