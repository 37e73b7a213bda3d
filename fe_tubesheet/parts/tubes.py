"""The tube bundle, which pulls on the plate and may support it like springs."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..model.input.table import ConflictError
from ..model.loading.loads import LoadCase
from ..model.vessel.sides import MetalPart, TubeSection
from .part import ConflictCheck, Part


class Bundle(Part):
    """The tubes, one in each hole. Its arrays have one entry for each hole."""

    @property
    def name(self) -> MetalPart:
        return "tubes"

    @property
    def is_present(self) -> bool:
        return bool(self.sheet.tubes or self.sheet.exchanger)

    def conflicts(self) -> list[ConflictCheck]:
        return [self._require_fit_in_holes]

    def _require_fit_in_holes(self) -> None:
        tubes, pattern = self.sheet.tubes, self.sheet.pattern
        if tubes and not 0.5 <= tubes.outer_diameter / pattern.diameter <= 1.5:
            raise ConflictError(
                f"tubes.outer_diameter ({tubes.outer_diameter:g} mm) does not fit holes of "
                f"{pattern.diameter:g} mm"
            )
        if tubes and tubes.outer_diameter >= pattern.pitch:
            raise ConflictError("tubes.outer_diameter must be smaller than pattern.pitch")

    @cached_property
    def section(self) -> TubeSection:
        """The tubes' cross-sections."""
        return self.sheet.tube_section

    @property
    def half_length(self) -> float:
        """The length from the plate to the plane midway between the tubesheets [mm]."""
        assert self.sheet.tubes and self.sheet.tubes.length
        return self.sheet.tubes.length / 2

    def stiffness(self, temperature: float | None = None) -> np.ndarray:
        """Returns each tube's axial stiffness against that plane [N/mm]. A U-tube has none."""
        if not self.sheet.has_straight_tubes:
            return np.zeros(len(self.sheet.holes))
        modulus = float(self.sheet.metal_of("tubes").at("youngs_modulus", temperature))
        return modulus * self.section.area / self.half_length

    def tension(self, case: LoadCase) -> np.ndarray:
        """Returns each tube's tension from pressure while the plate stands still [N].

        That is the thrust on a U-bend, or Poisson's effect in a straight tube.
        """
        if self.sheet.exchanger is None:
            return np.zeros(len(self.sheet.holes))
        thrust = self.section.thrust(case.tube_side_pressure, case.shell_side_pressure)
        if self.sheet.has_straight_tubes:
            return 2 * self.sheet.metal_of("tubes").poissons_ratio * thrust
        return thrust

    def pull(self, case: LoadCase) -> np.ndarray:
        """Returns that tension, plus the pressures' force on the tube's end and its weld [N]."""
        if self.sheet.exchanger is None:
            return self.tension(case)
        on_holes = (case.tube_side_pressure - case.shell_side_pressure) * self.sheet.holes.areas
        on_tubes = self.section.thrust(case.tube_side_pressure, case.shell_side_pressure)
        return self.tension(case) + on_holes - on_tubes

    def axial_forces(self, case: LoadCase) -> Iterator[float]:
        yield self.pull(case).sum()

    @property
    def is_stayed_by_shell(self) -> bool:
        """Whether the tubes are fixed, and the shell still carries axial load at collapse."""
        is_released = any(part.releases_shell for part in self.sheet.parts)
        return self.sheet.exchanger == "fixed" and not is_released

    def shell_stiffness(self, temperature: float | None = None) -> float:
        """Returns the stiffness of the unmeshed shell that fixed tubes work against [N/mm]."""
        return 1 / sum(part.shell_flexibility(temperature) for part in self.sheet.parts)

    def shell_growth(self, case: LoadCase, temperature: float | None = None) -> float:
        """Returns the free elongation of that shell under its pressure [mm]."""
        return sum(part.pressure_growth(case, temperature) for part in self.sheet.parts)
