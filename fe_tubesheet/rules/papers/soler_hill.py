"""The bending stiffness of a perforated strip.

Soler and Hill, "Effective bending properties for stress analysis of rectangular tubesheets", ASME
paper 76-WA/Pwr-1. It is a fit to tests on triangular, square, rectangular and laned arrays.
"""

import math

THIN, THICK = -1.0, 1.0  # the thickness coefficients of the bounding curves


def diagonal_solidity(ligament_efficiency: float, angle: float = 30, drilled: float = 1.0) -> float:
    """Returns the solidity f [-] of a diagonal array at `angle` [°].

    `drilled` is the fraction of the holes that are drilled. Equation 7. With 3/4 drilled it is
    equation 9, and with 2/3 at 30° it is equation 12.

    >>> round(diagonal_solidity(0.2, drilled=2 / 3), 3)
    0.613
    """
    return 1 - drilled * math.pi * (1 - ligament_efficiency) ** 2 / (
        4 * math.sin(math.radians(2 * angle))
    )


def rectangular_solidity(ligament_efficiency: float, row_pitch_ratio: float = 1.0) -> float:
    """Returns the solidity f [-] for rows that are `row_pitch_ratio` pitches apart. Equation 8.

    >>> round(rectangular_solidity(0.5), 4)
    0.8037
    """
    return 1 - math.pi * (1 - ligament_efficiency) ** 2 / (4 * row_pitch_ratio)


def thickness_coefficient(thickness_to_pitch: float) -> float:
    """Returns the coefficient φ [-], from -1 for a thin plate to 1 for a thick one. Equation 5.

    >>> round(thickness_coefficient(1), 4)
    -0.3333
    """
    return (thickness_to_pitch / 2 - 1) / (thickness_to_pitch / 2 + 1)


def exponent(ligament_efficiency: float, phi: float) -> float:
    """Returns the exponent λ [-] of the solidity, for φ from -1 to 1. Equation 6.

    The paper's worked example prints 1.739, which does not follow from that equation.

    >>> round(exponent(0.2, -1 / 3), 3)
    1.814
    """
    eta = ligament_efficiency
    return (13 + 3 * phi) / 8 * (1 + (3 - phi) * eta / 4 + (1 + phi) * eta / 2 * (1 - eta) ** 2)


def deflection_efficiency(solidity: float, ligament_efficiency: float, phi: float) -> float:
    """Returns the ratio D*/D [-] of the flexural rigidities in cylindrical bending. Equation 4.

    >>> round(deflection_efficiency(0.613, 0.2, -1 / 3), 3)
    0.412
    """
    return solidity ** exponent(ligament_efficiency, phi)
