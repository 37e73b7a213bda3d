"""Warns where an inelastic state has left the range of its laws."""

from ..errors import warn
from ..fem.nonlinear.inelastic import Equilibrium, InelasticBody
from ..fem.nonlinear.mises import MisesLaw

LARGE_STRAIN = 0.1
SINGULAR_SHARE = 0.005  # of the volume: a sharp corner always strains without bound


def warn_beyond_laws(body: InelasticBody, state: Equilibrium) -> None:
    """Warns if strains are large, or if plastic strains go past the end of a tabulated curve."""
    for law, response, elements in zip(body.laws, state.responses, body.elements, strict=True):
        shares = body.volumes[elements].ravel() / body.volumes.sum()
        curves = law.plasticity.curves if isinstance(law, MisesLaw) and law.plasticity else ()
        curve = min(curves, key=lambda points: points[-1][0], default=None)
        if (
            curve
            and len(curve) > 1
            and shares @ (response.state.plastic_sum > curve[-1][0]) > SINGULAR_SHARE
        ):
            warn(
                f"The plastic strain goes past the curve's last point, {curve[-1][0]:g}. The "
                "stress is taken as level from there."
            )
        if shares @ (abs(response.strain).max(axis=1) > LARGE_STRAIN) > SINGULAR_SHARE:
            warn(f"Strains go past {LARGE_STRAIN:.0%}, which is beyond a small-strain analysis.")
