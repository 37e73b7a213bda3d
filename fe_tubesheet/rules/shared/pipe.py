"""A tube or a cylinder under pressure, by closed forms. Units are mm and MPa."""


def hoop_stress(pressure: float, mean_diameter: float, wall: float) -> float:
    """Returns the membrane stress intensity p Dm/(2 t) [MPa] of a thin cylinder.

    This is Tresca's intensity: the hoop stress at the bore's diameter, plus half the pressure for
    the mean radial stress.

    >>> hoop_stress(10, 200, 8)
    125.0
    """
    return abs(pressure) * mean_diameter / (2 * wall)
