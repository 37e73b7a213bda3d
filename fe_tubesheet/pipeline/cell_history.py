"""A tension, relaxation or creep test of a unit cell, on both of its meshes."""

from dataclasses import dataclass, replace

from ..analyses.accuracy import relative_error, second_refinement, warn_if_inaccurate
from ..analyses.cell.specimen import CellSpecimen, CellTest, SpecimenCurve
from ..fem.nonlinear.law import SteppedLaw
from ..fem.nonlinear.mises import MisesLaw
from ..model.materials.material_tests import CreepTest, Relaxation, Tension
from ..model.options import Backend
from ..model.perforation.pattern import Pattern

TEST_NAMES = {Tension: "tension", Relaxation: "relaxation", CreepTest: "creep"}


@dataclass(frozen=True)
class CellTestResult:
    """A test's curve, and the relative error of what it measures at each reported point."""

    test: CellTest
    curve: SpecimenCurve
    errors: list[float | None] | None = None  # None where the second mesh had already failed

    @property
    def measured(self) -> str:
        """The quantity that the test does not impose: "strain" or "stress"."""
        return "strain" if isinstance(self.test, CreepTest) else "stress"

    @property
    def skipped(self) -> int:
        """The number of legs that are not reported: a hold's loading, unless time 0 is listed."""
        return 0 if isinstance(self.test, Tension) or self.test.times[0] == 0 else 1

    def reported(self, column: str, curve: SpecimenCurve | None = None) -> list[float | None]:
        """Returns a column at the listed strains or times that the cell reached.

        If another specimen's `curve` is given, and it failed sooner, it has None from there on.
        """
        curve = curve or self.curve
        values = getattr(curve, column)[curve.reported][self.skipped :].tolist()
        count = int(self.curve.reported.sum()) - self.skipped
        return [values[n] if n < len(values) else None for n in range(count)]


def law_in_test(law: MisesLaw, test: CellTest) -> MisesLaw:
    """Returns the part of the law that the test measures."""
    if isinstance(test, Tension):
        return replace(law, creep=None)
    return law if test.with_plasticity else replace(law, plasticity=None)


def solve_cell_test(
    pattern: Pattern,
    law: SteppedLaw,
    test: CellTest,
    refinement: float,
    error_estimate: bool,
    backend: Backend = "auto",
) -> CellTestResult:
    """Runs the test on the cell of an upright pattern, and warns if its error is large."""

    def curve(refinement: float) -> SpecimenCurve:
        return CellSpecimen.cell(pattern, law, test.stress_ratio, refinement, backend).tested(test)

    cell = CellTestResult(test, curve(refinement))
    if not error_estimate:
        return cell
    second = cell.reported(cell.measured, curve(second_refinement(refinement)))
    floor = 0.05 * abs(getattr(cell.curve, cell.measured)).max()
    errors = [
        None if other is None else float(relative_error(value or 0, other, refinement, floor))
        for value, other in zip(cell.reported(cell.measured), second, strict=True)
    ]
    largest = max(filter(None, errors), default=0.0)
    warn_if_inaccurate({cell.measured: largest}, f"The {TEST_NAMES[type(test)]} test")
    return replace(cell, errors=errors)
