"""A condenser's strip in cubic beam elements, on the elastic foundation of its tubes.

Everything is for a unit width of strip. Each node has a deflection towards the shell and a slope.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..fem.line import solve_sprung
from ..model.strip import Strip, StripLoadCase

ELEMENT = 0.06  # of the length over which a disturbance dies away by e
MOST_ELEMENTS = 200_000
# An element of unit length: its stiffness, its foundation's, and a uniform load's forces.
_BEAM = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BED = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
_LOAD = np.array([6, 1, 6, -1]) / 12
FORCES, MOMENTS = slice(0, None, 2), slice(1, None, 2)  # among an element's four, or all of them


@dataclass(frozen=True)
class BeamSolution:
    """Deflection [mm], moment [N mm/mm] and shear force [N/mm] at the beam's stations."""

    deflection: np.ndarray
    moment: np.ndarray
    shear: np.ndarray  # its magnitude
    residual: float
    equilibrium_error: float


class StripBeam:
    """The beam model of a strip.

    Its results are at stations: every node, and twice where one zone meets the next.
    """

    def __init__(
        self, strip: Strip, thickness: float, stiffness_ratios: Sequence[float], refinement: float
    ) -> None:
        self._strip = strip
        metal, tubes = strip.material, strip.tubes
        solid = metal.youngs_modulus * thickness**3 / (12 * (1 - metal.poissons_ratio**2))
        self.tube_stiffness = (
            tubes.material.youngs_modulus * float(tubes.section.area) / tubes.half_length
        )

        # For each zone.
        self._widths = np.array([zone.width for zone in strip.zone])
        self._tube_density = np.array(
            [1 / zone.pattern.cell_area if zone.pattern else 0 for zone in strip.zone]
        )
        rigidity = solid * np.array(stiffness_ratios)
        foundation = self.tube_stiffness * self._tube_density
        self._decay = max(((foundation / (4 * rigidity)) ** 0.25).max(), 3 / self._widths.sum())
        counts = np.ceil(self._widths * self._decay * refinement / ELEMENT)
        if not counts.sum() <= MOST_ELEMENTS:
            raise InputError(
                "The strip is too long for its thickness. "
                "Check the units of zone.width and plate.thickness."
            )
        counts = counts.astype(int)

        # For each element.
        self._zone = zone = np.repeat(np.arange(len(counts)), counts)
        length = (self._widths / counts)[zone]
        scale = np.ones((len(zone), 4))  # from a unit length to its own
        scale[:, MOMENTS] = length[:, None]
        both_ways = scale[:, :, None] * scale[:, None, :]
        self._bed = (foundation[zone] * length)[:, None, None] * _BED * both_ways
        self._matrices = self._bed + (rigidity[zone] / length**3)[:, None, None] * _BEAM * both_ways
        self._unit_load = length[:, None] * _LOAD * scale
        self._dofs = 2 * np.arange(len(zone))[:, None] + np.arange(4)
        self.size = 2 * (len(zone) + 1)

        # For each station: its element, and 0 or 1 for that element's start or end.
        ends_zone = np.diff(zone, append=-1) != 0
        self._element, self._end = np.nonzero(np.column_stack([np.ones(len(zone)), ends_zone]))
        self.x = np.append(0, np.cumsum(length))[self._element + self._end]
        self.zone = zone[self._element]

    def _stiffness(self) -> sparse.csc_array:
        rows = np.repeat(self._dofs, 4, axis=1).ravel()
        columns = np.tile(self._dofs, 4).ravel()
        return sparse.csc_array((self._matrices.ravel(), (rows, columns)))

    def _supports(self) -> np.ndarray:
        """Returns a spring stiffness for each degree of freedom. An infinite one holds it."""
        edge = self._strip.edge
        springs = np.zeros(self.size)
        springs[0] = edge.stiffness if edge.support in (None, "free") else math.inf
        springs[1] = math.inf if edge.support == "clamped" else edge.rotational_stiffness
        springs[-1] = math.inf  # no slope on the line of symmetry
        return springs

    def _pressures(self, case: StripLoadCase) -> np.ndarray:
        """Returns the net pressure [MPa] on each zone.

        The tube side's acts outside the bores, and the shell side's outside the tubes.
        """
        section = self._strip.tubes.section
        tube_side = case.tube_side_pressure * (1 - self._tube_density * section.bore_area)
        shell_side = case.shell_side_pressure * (1 - self._tube_density * section.outer_area)
        return tube_side - shell_side

    def solve(self, case: StripLoadCase) -> BeamSolution:
        pressures = self._pressures(case)
        element_loads = pressures[self._zone, None] * self._unit_load
        loads = np.bincount(self._dofs.ravel(), element_loads.ravel())
        loads = loads + np.pad([case.edge_force, case.edge_moment], (0, self.size - 2))
        (moved,), (reactions,), (residual,) = solve_sprung(
            self._stiffness(), loads[None], self._supports()
        )

        of_elements = moved[self._dofs, None]
        on_ends = (self._matrices @ of_elements)[..., 0] - element_loads
        stations = self._element, self._end
        sagging = np.where(self._end, -1, 1)
        from_tubes = -(self._bed @ of_elements)[:, FORCES, 0].sum(axis=1)
        forces = np.array([*pressures * self._widths, case.edge_force, reactions[0], *from_tubes])
        size = abs(forces).sum() + abs(case.edge_moment) * self._decay
        return BeamSolution(
            deflection=moved[FORCES][self._element + self._end],
            moment=sagging * on_ends[:, MOMENTS][stations],
            shear=abs(on_ends[:, FORCES][stations]),
            residual=float(residual),
            equilibrium_error=float(abs(forces.sum()) / (size or 1)),
        )
