"""A tube or a cylinder under pressure, by closed forms. Units are mm and MPa."""


def hoop_stress(pressure: float, mean_diameter: float, wall: float) -> float:
    """Tresca's membrane intensity: the hoop stress, and half the pressure across the wall.

    >>> hoop_stress(10, 200, 8)
    125.0
    """
    return abs(pressure) * mean_diameter / (2 * wall)
