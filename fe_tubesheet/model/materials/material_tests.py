"""Tests on a perforated material: what is imposed, and when it is reported."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field, StrictBool

from ..input.omitted import absent
from ..input.table import Table
from ..input.units import Count, Length, Number, PositiveStress, Strain, Time
from ..loading.loads import Times

SmallStrain = Annotated[Strain, Field(ge=-0.2, le=0.2)]
StressRatio = Annotated[Number, Field(ge=-1, le=1)]  # σy/σx


def _moving(strains: tuple[float, ...]) -> tuple[float, ...]:
    if not any(strains) or any(first == second for first, second in pairwise(strains)):
        raise ValueError("must each differ from the one before, and not all be 0")
    return strains


class Tension(Table):
    """Plasticity alone, through these mean strains along x. They may fall as well as rise."""

    strains: Annotated[
        tuple[SmallStrain, ...], Field(min_length=1, max_length=200), AfterValidator(_moving)
    ]
    stress_ratio: StressRatio = absent("The stresses along x and y do not differ.", 1.0)


class Relaxation(Table):
    """Creep at a held mean strain along x."""

    strain: Annotated[SmallStrain, Field(gt=0)]
    times: Times
    stress_ratio: StressRatio = absent("The stresses along x and y do not differ.", 1.0)
    with_plasticity: StrictBool = absent("The metal creeps, and does not yield.", False)


class CreepTest(Table):
    """Creep at a held mean stress along x."""

    stress: PositiveStress
    times: Times
    stress_ratio: StressRatio = absent("The stresses along x and y do not differ.", 1.0)
    with_plasticity: StrictBool = absent("The metal creeps, and does not yield.", False)


class Cycle(Table):
    """The rim's edge goes out by `radial_displacement`, holds, goes as far in, and holds."""

    radial_displacement: Length
    hold: Time
    hold_in_compression: Time = absent("There is no such hold.", 0.0)
    cycles: Annotated[Count, Field(le=50)] = absent("No more than two cycles are computed.", 2)
