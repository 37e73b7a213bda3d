"""Newton's method for one step of an inelastic body's load."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..solvers.cholesky import SingularError
from ..solvers.direct import Direct
from .inelastic import Control, Equilibrium, InelasticBody, Loading
from .law import MaterialState
from .roots import NoConvergenceError

RESIDUAL_LIMIT = 1e-7
MOST_ITERATIONS = 20
QUICK_FALL = 0.02  # of the residual in one iteration, after which its factor serves again


@dataclass(frozen=True)
class Newton:
    """Newton's method with a line search, for one step of load."""

    body: InelasticBody
    solver: Direct
    control: Control | None = None

    def _residual(self, state: Equilibrium, loading: Loading, factor: float) -> np.ndarray:
        applied = loading.forces + (factor * self.control.forces if self.control else 0)
        return self.body.unknowns.reduce(applied - state.internal)

    def correction(
        self, state: Equilibrium, loading: Loading, new_tangent: bool = True
    ) -> tuple[np.ndarray, float]:
        """Returns Newton's correction to the displacement, and the control's new factor."""
        unknowns = self.body.unknowns
        unbalanced = self._residual(state, loading, state.factor)
        try:
            if new_tangent:
                self.solver.factorise(self.body.stiffness(state))
        except SingularError as error:  # a smaller step cures no other fault of the solver
            raise NoConvergenceError(str(error)) from None
        if self.control is None:
            return unknowns.expand(self.solver.solve(unbalanced)), state.factor
        loads = np.array([unbalanced, unknowns.reduce(self.control.forces)])
        step, unit = unknowns.expand(self.solver.solve(loads))
        gauge = self.control.gauge
        more = (loading.travel - gauge @ (state.displacement + step)) / (gauge @ unit)
        return step + more * unit, state.factor + float(more)

    def solve(
        self,
        guess: Equilibrium,
        loading: Loading,
        states: Sequence[MaterialState],
        hours: float,
        scale: float,
    ) -> Equilibrium:
        """Returns the equilibrium, from a `guess` that meets the control.

        `scale` is the largest force so far [N], which the residual is relative to.
        """
        state = guess
        scale = max(scale, float(np.linalg.norm(loading.forces)))
        last = 0.0
        for _ in range(MOST_ITERATIONS):
            size = max(scale, min(state.force_scale, guess.force_scale)) or 1.0
            residual = float(np.linalg.norm(self._residual(state, loading, state.factor))) / size
            if residual <= RESIDUAL_LIMIT:
                return replace(state, force_scale=size, residual=residual)
            if not residual < 1e6:
                break
            step, factor = self.correction(state, loading, residual > QUICK_FALL * last)
            state = self._search(state, step, factor, loading, states, hours)
            last = residual
        raise NoConvergenceError("Newton's method did not converge.")

    def _search(
        self,
        start: Equilibrium,
        step: np.ndarray,
        factor: float,
        loading: Loading,
        states: Sequence[MaterialState],
        hours: float,
    ) -> Equilibrium:
        """Returns the state along the correction at which the energy has about stopped falling."""

        def fall(state: Equilibrium) -> float:
            applied = loading.forces + (factor * self.control.forces if self.control else 0)
            return float(step @ (applied - state.internal))

        first = fall(start)
        # Where the control fixes every displacement, the step and its fall are only rounding.
        is_level = first <= 1e-18 * abs(start.displacement @ start.internal)
        short, before = (0.0, first)
        long, after = (1.0, 0.0)
        share = 1.0
        for _ in range(8):
            moved = start.displacement + share * step
            state = self.body.evaluate(moved, factor, loading, states, hours, start)
            slope = fall(state)
            if abs(slope) <= 0.5 * abs(first) or (share == 1 and slope > 0) or is_level:
                break
            if slope > 0:
                short, before = share, slope
            else:
                long, after = share, slope
            share = short + (long - short) * float(np.clip(before / (before - after), 0.2, 0.8))
        return state
