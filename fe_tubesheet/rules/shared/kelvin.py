"""A round plate on an elastic foundation, in the notation of ASME UHX-13."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.special import jve

_ROTATION = np.exp(0.75j * np.pi)
# For the calculation sheet. A test checks the scaled arithmetic below against these.
FORMULAS = {
    "ψ1": "bei + (1 − ν*) ber'/x",
    "ψ2": "ber − (1 − ν*) bei'/x",
    "Za": "bei' ψ2 − ber' ψ1",
    "Zd": "(ber ψ2 + bei ψ1)/(Xa³ Za)",
    "Zv": "(ber' ψ2 + bei' ψ1)/(Xa² Za)",
    "Zw": "(ber' ber + bei' bei)/(Xa² Za)",
    "Zm": "(ber'² + bei'²)/(Xa Za)",
}


@dataclass(frozen=True)
class Foundation:
    """The coefficients Z and Q [-] of UHX-13 for a plate on an elastic foundation.

    `zd`, `zw`, `qm` and `qv` run from the centre to the edge, and the rest are at the edge. Kelvin
    functions overflow for a large plate, so all are scaled by their growth to the edge.

    >>> round(float(Foundation.of(7.01555, 0.34036).zm), 5)
    0.20671
    """

    zd: np.ndarray
    zw: np.ndarray
    qm: np.ndarray
    qv: np.ndarray
    zv: float
    zm: float
    log_za: float

    @classmethod
    @functools.lru_cache(maxsize=64)  # a search for a pressure repeats the same arguments
    def of(cls, xa: float, nu: float) -> "Foundation":
        """Returns the coefficients for the stiffness parameter Xa and the Poisson's ratio ν*."""
        # The functions vary mostly within a few units of the edge.
        x = np.union1d(
            np.linspace(1e-6 * xa, xa, 200), np.linspace(max(xa - 12, 1e-6 * xa), xa, 600)
        )
        scale = np.exp((x - xa) / np.sqrt(2))
        value = jve(0, x * _ROTATION) * scale
        derivative = -_ROTATION * jve(1, x * _ROTATION) * scale
        ber = value.real
        bei = value.imag
        ber1 = derivative.real[-1]
        bei1 = derivative.imag[-1]
        psi1 = bei + (1 - nu) * derivative.real / x
        psi2 = ber - (1 - nu) * derivative.imag / x
        za = bei1 * psi2[-1] - ber1 * psi1[-1]
        return cls(
            zd=(psi2[-1] * ber + psi1[-1] * bei) / (xa**3 * za),
            zw=(ber1 * ber + bei1 * bei) / (xa**2 * za),
            qm=(bei1 * psi2 - ber1 * psi1) / za,
            qv=(psi1[-1] * psi2 - psi2[-1] * psi1) / (xa * za),
            zv=(ber1 * psi2[-1] + bei1 * psi1[-1]) / (xa**2 * za),
            zm=(ber1**2 + bei1**2) / (xa * za),
            log_za=float(np.log(za) + np.sqrt(2) * xa),
        )
