"""The checks that a double tubesheet and a condenser strip share."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model.double import StraightTubes
from ..model.materials.material import Material
from ..model.options import PartName
from ..rules.calculation import Assurance
from ..rules.shared.shear import allowed_shear
from .basis.allowables import Allowable
from .checks import Check, Name, Need, Status, bracketed, estimated, not_assessed
from .evidence.unused_inputs import unused
from .modes.tube_buckling import buckling_limits
from .modes.tubes import pressure_checks
from .modes.walls import Wall

BENDING_LIMIT = 1.5  # design stresses


@dataclass(frozen=True)
class MeshedStress:
    """A stress from a mesh, with its relative error if there is an estimate."""

    model: str
    place: str
    value: float
    error: float | None

    def against(self, need: Need, limit: float | None, lacking: str) -> Check:
        if limit is None:
            return not_assessed(need, lacking, self.model, self.place, self.value)
        return estimated(need, self.model, self.place, self.value, limit, self.error)

    def within_share(self, check: Check, assurance: Assurance | None) -> Check:
        """Returns this stress's check, which passes only within what is sure of its limit."""
        return check.assured(assurance, (check.utilisation or 0.0) * (1 + (self.error or 0.0)))


def plate_checks(
    bending: MeshedStress, shear: MeshedStress, metal: Material, key: str, subject: Need
) -> Iterator[Check]:
    """Yields a sheet's two checks. `subject.check` starts their names, and `key` is the metal's."""
    stress, lacking = metal.design_stress, f"Give {key}.design_stress."
    need = replace(subject, check=f"{subject.check}ligament stress")
    yield bending.against(need, stress and BENDING_LIMIT * stress, lacking)
    limit = allowed_shear(metal, key) if stress else None
    need = replace(subject, check=f"{subject.check}shear")
    check = shear.against(need, limit.value if limit else None, lacking)
    yield shear.within_share(check, limit.assurance if limit else None)


def wall_checks(
    tubes: StraightTubes, allowable: Allowable, subject: Need, excess_inside: list[float]
) -> Iterator[Check]:
    """Yields the tube wall's checks, from the net inside pressure on each length [MPa]."""
    mean_diameter = tubes.outer_diameter - tubes.wall
    wall = Wall(
        "tube wall",
        mean_diameter,
        tubes.wall,
        tubes.material,
        allowable,
        chart=tubes.buckling_chart,
    )
    for excess in sorted({min(excess_inside), max(excess_inside)}):
        yield from pressure_checks(wall, subject, excess)


def buckling_check(
    tubes: StraightTubes,
    allowable: Allowable,
    span: float | None,
    push: MeshedStress,
    subject: Need,
) -> Check:
    """Returns the check of a tube's buckling over `span` [mm].

    With no span, a tube may be free over its whole length, or held all along it.
    """
    need = replace(subject, check=Name.TUBE_BUCKLING)
    slenderness = np.array((span or 2 * tubes.half_length) / tubes.section.gyration)
    lower, upper = buckling_limits(tubes.material, allowable, slenderness)
    lacking = "Give tubes.material.yield_stress: a short span yields first."
    check = push.against(need, None if lower is None else float(lower), lacking)
    if span is None:
        if check.status is Status.FAILED:
            reason = "A tube would buckle over its whole length. Give tubes.span, between supports."
            return replace(check, status=Status.NOT_ASSESSED, reason=reason)
        return check
    return (
        check if upper is None else bracketed(check, push.against(need, float(upper), ""), lacking)
    )


def unused_tables(metals: dict[str, tuple[Material, PartName]]) -> Iterator[Check]:
    """Yields an open check for each table by temperature. `metals` is by each material's key."""
    for key, (metal, part) in metals.items():
        if metal.by_temperature:
            reason = "This kind of study has no temperature to look it up by. Give plain values."
            yield unused(f"{key}.by_temperature", reason, part)
