"""The wall of a tube or a cylinder under the pressure across it, by closed forms."""

import math
from dataclasses import dataclass

from ...calibration import TEST_OVER_DESIGN
from ...model.materials.material import Material
from ...model.vessel.sides import BucklingChart
from ...rules.shared import pipe
from ...rules.shared.external_pressure import (
    allowed_outside_pressure,
    chart_value,
    highest_b,
    least_b,
    long_tube_factor,
)
from ..basis.allowables import Allowable
from ..checks import FORMULA, Check, Need, bracketed, compared, not_assessed


def modulus_at(metal: Material, allowable: Allowable) -> float:
    """Returns Young's modulus at the allowable's temperature, for a buckling limit [MPa]."""
    return float(metal.at("youngs_modulus", allowable.temperature))


@dataclass(frozen=True)
class Wall:
    """A cylindrical wall with its allowable stress. Its dimensions are in mm."""

    place: str
    mean_diameter: float
    thickness: float
    metal: Material
    allowable: Allowable
    factor: float = 1.0  # on the allowable, for a membrane stress
    chart: BucklingChart | None = None
    in_test: bool = False  # whether the allowable is a test's, which is the yield stress

    def membrane(self, need: Need, stress: float) -> Check:
        if self.allowable.stress is None:
            return not_assessed(need, self.allowable.lacking, FORMULA, self.place, stress)
        limit = self.factor * self.allowable.stress
        return compared(need, FORMULA, self.place, stress, limit).downgraded_if(
            self.allowable.doubt
        )

    def hoop(self, need: Need, pressure: float) -> Check:
        return self.membrane(need, pipe.hoop_stress(pressure, self.mean_diameter, self.thickness))

    def outside_pressure(self, need: Need, pressure: float) -> Check:
        """Returns the check by UG-28 of a long tube, with no help from its ends or from baffles."""
        stress = self.allowable.stress
        if stress is None:
            return not_assessed(need, self.allowable.lacking, FORMULA, self.place, pressure)
        diameter = self.mean_diameter + self.thickness
        factor_a = long_tube_factor(diameter, self.thickness)
        elastic = factor_a * modulus_at(self.metal, self.allowable) / 2
        yield_stress = stress if self.in_test else self.metal.yield_at(self.allowable.temperature)
        if self.chart:
            least = highest = min(chart_value(self.chart, factor_a), elastic)
            reason = "A thick wall's limit needs the yield_stress of its material."
        else:
            least, highest = (
                least_b(elastic, stress, yield_stress),
                highest_b(elastic, yield_stress),
            )
            reason = f"Give {need.part}.buckling_chart, from your code."

        def against(factor_b: float, strength: float) -> Check:
            limit = allowed_outside_pressure(diameter, self.thickness, factor_b, stress, strength)
            limit *= TEST_OVER_DESIGN if self.in_test else 1
            return compared(need, FORMULA, self.place, pressure, limit)

        lower = against(least, yield_stress or stress)
        upper = against(highest, yield_stress or math.inf)
        return bracketed(lower, upper, reason).downgraded_if(self.allowable.doubt)
