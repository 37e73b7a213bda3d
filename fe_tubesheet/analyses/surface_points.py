"""The stress on a surface, from the metal's own laws and the strain that the surface goes through.

Stress that is extrapolated from the Gauss points obeys neither law, and a few per cent of it are
a third of a life. Strain extrapolates well, and an error in it changes a flowing stress little.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..fem.nonlinear.law import MANDEL, MaterialState
from ..fem.nonlinear.mises import MisesLaw
from ..stress.tensor import mises
from .local_history import Instant, LocalHistory, Site

# The most that one step may bring while time passes.
STRESS_STEP = 0.02  # of the highest stress at the time
LEAST_STRESS = 1.0  # MPa, below which no metal takes damage
TEMPERATURE_STEP = 10.0  # K
MOST_PARTS = 24  # into which one of the model's steps is cut
STEP_GROWTH = 3.0  # the second-order formula is not stable with much more


def follow_points(
    law: MisesLaw,
    sites: Sequence[Site],
    instants: Sequence[Instant],
    strain: np.ndarray,
    temperature: np.ndarray,
) -> LocalHistory:
    """Returns the points' stress history, by integrating the law along their strain history.

    `strain` (instants, sites, 6) and `temperature` [°C] vary linearly between two instants.
    """
    law = replace(law, plane_stress=False)
    nothing = np.zeros(len(sites))
    state = older = MaterialState.virgin(len(sites))
    found, rows = [instants[0]], [(strain[0], nothing, temperature[0], nothing)]
    last_hours, near = 0.0, None
    for n in range(1, len(instants)):
        before, after = instants[n - 1], instants[n]
        hours, parts = after.time - before.time, 1
        if before.leg != after.leg:
            last_hours = 0.0
        if hours > 0:
            trial = law.respond(strain[n] / MANDEL, state, hours, near, temperature[n])
            stress = mises(trial.stress * MANDEL)
            highest = max(stress.max(), rows[-1][1].max(), LEAST_STRESS)
            wanted = max(
                abs(stress - rows[-1][1]).max() / (STRESS_STEP * highest),
                abs(temperature[n] - temperature[n - 1]).max() / TEMPERATURE_STEP,
                hours / (STEP_GROWTH * last_hours) if last_hours else 1,
            )
            parts = min(max(math.ceil(wanted), 1), MOST_PARTS)
        for share in np.arange(1, parts + 1) / parts:
            strained = strain[n - 1] + share * (strain[n] - strain[n - 1])
            heat = temperature[n - 1] + share * (temperature[n] - temperature[n - 1])
            start, step = state, hours / parts
            if step and (ratio := step / last_hours if last_hours else 0):
                start = state.creep_extrapolated(older, ratio**2 / (1 + 2 * ratio))
                step *= (1 + ratio) / (1 + 2 * ratio)
            near = law.respond(strained / MANDEL, start, step, near, heat)
            older = state
            state = near.state
            last_hours = hours / parts
            rows.append((strained, mises(near.stress * MANDEL), heat, state.plastic_sum))
            time = before.time + float(share) * hours
            found.append(replace(after, time=time, is_turn=False, is_solved=False))
        found[-1] = after
    return LocalHistory(tuple(sites), tuple(found), *map(np.array, zip(*rows, strict=True)))
