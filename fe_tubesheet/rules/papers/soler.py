"""The tubes of a double tubesheet.

Soler, "Analysis of closely spaced double tubesheets under mechanical and thermal loadings", ASME
Joint Power Generation Conference (1977). Units are mm, N and MPa.
"""

import math

import numpy as np


def least_gap(modulus: float, diameter: float, mismatch: float, allowable: float) -> float:
    """Returns the gap [mm] at which a built-in tube's bending stress equals `allowable` [MPa].

    The tube's ends are offset sideways by `mismatch` [mm]. Equation 1. It neglects the tube's shear
    and the sheets' flexibility, so it holds for wide gaps.

    >>> round(least_gap(200000, 25, 0.15, 100))
    150
    """
    return math.sqrt(3 * modulus * diameter * abs(mismatch) / allowable)


def gap_tube_stiffness(bending: float, shear: float, length: float) -> np.ndarray:
    """Returns the stiffness matrix (4, 4) of a tube in the gap. Equations 14 and 15.

    The unknowns are the deflection and the rotation of each end. `bending` is EI [N mm²], and
    `shear` is GA/2 [N].

    >>> gap_tube_stiffness(1, math.inf, 1)[0].tolist()
    [12.0, 6.0, -12.0, 6.0]
    """
    g = bending / shear
    near = 2 * length**2 + 6 * g
    far = length**2 - 6 * g
    arm = 3 * length
    matrix = [
        [6, arm, -6, arm],
        [arm, near, -arm, far],
        [-6, -arm, 6, -arm],
        [arm, far, -arm, near],
    ]
    return 2 * bending / (length**3 + 12 * g * length) * np.array(matrix)


def span_stiffness(bending: float, span: float, restraint: float) -> np.ndarray:
    """Returns the stiffness matrix (2, 2) of a tube up to the first baffle. Equation 22.

    The unknowns are the deflection and the rotation of its end. `bending` is EI [N mm²].
    `restraint` is Fn: 3 if the tube is free to rotate at the baffle, and 4 if it is built in.

    >>> span_stiffness(1, 1, 3).tolist()
    [[3.0, 3.0], [3.0, 3.0]]
    """
    coupling = 3 * span * (restraint / 2 - 1)
    return (
        2
        * bending
        / span**3
        * np.array([[4.5 * restraint - 12, coupling], [coupling, restraint / 2 * span**2]])
    )
