"""Design fatigue curves, the factor Ke and the master curve for welds, after ASME VIII-2.

They are from public programs, and were not checked against the standard's own text. The curves and
Ke have two sources, and the master curve one. Stresses are in MPa.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...model.materials.fatigue import WET_ENVIRONMENT, Fatigue

SOURCE = (
    "The fatigue curves, Ke and the ratchet limits follow ASME VIII-2, and the efficiency diagram "
    "RCC-MR, as public programs have them. They were not checked against the standards' own text."
)
KSI_FOR_STRAIN = 28300.0  # the built-in curves' modulus, in the ksi of their stress s
LONGEST_LIFE = 1e11  # cycles, at the built-in curves' low end
CARBON_TO, HIGH_STRENGTH_FROM, HIGH_STRENGTH_TO = 552.0, 793.0, 892.0  # of the tensile strength
FERRITIC_CURVES = ("carbon_steel", "high_strength_steel")
UNEXAMINED_WELD = 4.0  # Kf
MASTER_EXPONENT = 3.6
MASTER_MODULUS = 202_000.0  # carbon steel's when cold, which the master curve is for


@dataclass(frozen=True)
class Steel:
    """The constants m and n of Ke [-], and the highest temperature for fatigue design [°C]."""

    m: float
    n: float
    highest_temperature: float


STEELS = {
    "carbon": Steel(3.0, 0.2, 371),
    "low_alloy": Steel(2.0, 0.2, 371),  # and martensitic stainless
    "austenitic": Steel(1.7, 0.3, 427),  # and nickel alloys
}
_STEEL_OF = {
    "carbon_steel": "carbon",
    "high_strength_steel": "low_alloy",
    "austenitic": "austenitic",
}


@dataclass(frozen=True)
class LifeCurve:
    """A fatigue curve: the cycles to failure against an amplitude or a range.

    The curve is defined from `least` to `most`. A cycle below `least` does no damage.
    """

    log_cycles: Callable[[np.ndarray], np.ndarray]
    least: float
    most: float

    def cycles(self, measure: np.ndarray) -> np.ndarray:
        """Returns the allowed cycles. Above `most` it returns those at `most`, an overestimate."""
        found = 10 ** self.log_cycles(np.clip(measure, self.least, self.most))
        return np.where(measure < self.least, np.inf, found)

    @property
    def longest_life(self) -> float:
        """The cycles at the low end of the curve."""
        return float(self.cycles(np.array(self.least)))


def _carbon_steel(s: np.ndarray) -> np.ndarray:
    y = np.log10(s)
    high = polyval(y, [-4706.5245, 1813.6228, -368.12404, 30.708204])
    high += polyval(1 / y, [0, 6785.5644, -5133.7345, 1596.1916])
    low = polyval(y**2, [38.1309, -60.1705, 25.0352]) / polyval(
        y**2, [1, 1.80224, -4.68904, 2.26536]
    )
    return np.where(s >= 20, high, low)


def _high_strength_steel(s: np.ndarray) -> np.ndarray:
    y = np.log10(s)
    high = polyval(y, [5.37689, -5.25401, 1.14427]) / polyval(
        y, [1, -0.960816, 0.291399, -0.0562968]
    )
    low = polyval(y, [-9.41749, 14.7982, -5.94]) / polyval(y, [1, -3.46282, 3.63495, -1.21849])
    return np.where(s >= 43, high, low)


def _austenitic(s: np.ndarray) -> np.ndarray:
    """Returns log N at the amplitude s [ksi]. The fit has a pole below its range, near 12.5."""
    y = np.log10(s)
    high = polyval(y, [17.0181, -19.8713, 4.21366]) / polyval(y, [1, -0.1720606, -0.633592])
    return np.where(s >= 14.4, high, 1 / (-0.331096 + 4.3261 * np.log(y) / y**2))


def _in_strain(
    log_cycles: Callable[[np.ndarray], np.ndarray], least: float, most: float
) -> LifeCurve:
    return LifeCurve(
        lambda strain: log_cycles(KSI_FOR_STRAIN * strain),
        least / KSI_FOR_STRAIN,
        most / KSI_FOR_STRAIN,
    )


def smooth_bar_curve(fatigue: Fatigue, tensile_stress: float | None = None) -> LifeCurve:
    """Returns the design fatigue curve against the strain amplitude Salt/E [-].

    It is the user's points, or a smooth-bar curve of ASME VIII-2. Between the two ferritic curves,
    log N is linear in `tensile_stress` from 552 to 793 MPa.

    >>> curve = smooth_bar_curve(Fatigue(curve="austenitic"))
    >>> round(float(curve.cycles(np.array(745 / 195122))), -3)
    1000.0
    """
    if fatigue.points:
        assert fatigue.modulus
        cycles, amplitudes = np.array(sorted(fatigue.points, reverse=True)).T
        # A plateau is given a slight slope, so that its amplitude has the shortest life.
        strains = amplitudes / fatigue.modulus * (1 - 1e-12 * np.arange(len(cycles))[::-1])

        def between_points(strain: np.ndarray) -> np.ndarray:
            return np.interp(np.log(strain), np.log(strains), np.log10(cycles))

        return LifeCurve(between_points, strains[0], strains[-1])
    if fatigue.curve == "austenitic":
        return _in_strain(_austenitic, 13.6, 870)
    weight = float(fatigue.curve == "high_strength_steel")
    if tensile_stress:
        weight = float(np.interp(tensile_stress, [CARBON_TO, HIGH_STRENGTH_FROM], [0, 1]))
    if weight == 1:
        return _in_strain(_high_strength_steel, 11.2, 420)

    def ferritic(s: np.ndarray) -> np.ndarray:
        return (1 - weight) * _carbon_steel(s) + weight * _high_strength_steel(s.clip(11.2, 420))

    return _in_strain(ferritic, 7, 420 if weight else 580)


def steel_of(fatigue: Fatigue) -> Steel:
    """Returns the constants of Ke, and the highest temperature at which the curve holds.

    The choice of `fatigue.steel` never raises a built-in curve's highest temperature.
    """
    steel = STEELS[fatigue.steel or _STEEL_OF[fatigue.curve or ""]]
    highest = fatigue.highest_temperature
    if fatigue.curve:
        highest = min(
            steel.highest_temperature, STEELS[_STEEL_OF[fatigue.curve]].highest_temperature
        )
    return steel if highest is None else Steel(steel.m, steel.n, highest)


def plasticity_factor(range_ratio: np.ndarray, steel: Steel) -> np.ndarray:
    """Returns the fatigue penalty factor Ke [-] of ASME VIII-2, from 1 to 1/n.

    `range_ratio` is the range of P+Q divided by S_PS.

    >>> plasticity_factor(np.array([1, 1.5, 9]), STEELS["low_alloy"]).tolist()
    [1.0, 3.0, 5.0]
    """
    slope = (1 - steel.n) / (steel.n * (steel.m - 1))
    return np.clip(1 + slope * (range_ratio - 1), 1, 1 / steel.n)


def weld_stress_range(
    membrane: np.ndarray, bending: np.ndarray, thickness: np.ndarray | float, nu: float
) -> np.ndarray:
    """Returns the equivalent structural stress range ΔS [MPa] of ASME VIII-2's master curve.

    `membrane` and `bending` are the ranges normal to the weld's toe [MPa], and must be elastic. The
    thickness [mm] is taken as at least 16 and at most 150.

    >>> round(float(weld_stress_range(np.array(100), np.array(50), 20, 0.3)))
    261
    """
    ratio = abs(bending) / np.maximum(abs(membrane) + abs(bending), 1e-30)
    integral = polyval(ratio, [1.23, -0.364, -0.17]) / polyval(ratio, [1.007, -0.306, -0.178])
    size = np.clip(thickness, 16, 150) ** ((2 - MASTER_EXPONENT) / (2 * MASTER_EXPONENT))
    return abs(membrane + bending) / (1 - nu**2) / (size * integral)


def mean_stress_factor(lowest: np.ndarray, highest: np.ndarray, yield_stress: float) -> np.ndarray:
    """Returns the mean stress factor fM [-] of the master curve, which divides ΔS.

    The stresses are in MPa. The factor is below 1 only for a cycle that is wholly in tension, with
    a mean of at least half the yield stress.
    """
    applies = (lowest > 0) & (lowest + highest >= yield_stress) & (highest > lowest)
    ratio = np.where(applies, lowest / np.where(applies, highest, 1), 0)
    return (1 - ratio) ** (1 / MASTER_EXPONENT)


def master_temperature_factor(modulus: np.ndarray) -> np.ndarray:
    """Returns the temperature factor fMT [-] of the master curve, which divides ΔS.

    `modulus` is that at the cycle's temperature [MPa]. The factor is at most 1, so it never adds
    life.

    >>> master_temperature_factor(np.array([179e3, 210e3])).round(3).tolist()
    [0.886, 1.0]
    """
    return np.minimum(modulus / MASTER_MODULUS, 1)


def master_divisor(fatigue: Fatigue) -> float:
    """Returns the divisor on a weld's life: fE, or `fatigue.master_curve` if that is larger."""
    return max(fatigue.environment_factor or WET_ENVIRONMENT, fatigue.master_curve or 1)


def master_curve(divisor: float) -> LifeCurve:
    """Returns the design curve for steel welds against ΔS/fMT [MPa], with lives over `divisor`."""

    def log_cycles(stress_range: np.ndarray) -> np.ndarray:
        return np.log10(11577.9 / stress_range) / 0.3195 - np.log10(divisor)

    return LifeCurve(log_cycles, 11577.9 / (1e4 * LONGEST_LIFE) ** 0.3195, np.inf)
