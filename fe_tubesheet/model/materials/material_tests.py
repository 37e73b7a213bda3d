"""The simulated tests of a perforated material: their loading, and their times of output."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field, StrictBool

from ..input.omitted import absent
from ..input.table import Table
from ..input.units import Count, Length, Number, PositiveStress, Strain, Time
from ..loading.loads import Times

SmallStrain = Annotated[Strain, Field(ge=-0.2, le=0.2)]
StressRatio = Annotated[Number, Field(ge=-1, le=1)]  # σy/σx


def _require_changing(strains: tuple[float, ...]) -> tuple[float, ...]:
    if not any(strains) or any(first == second for first, second in pairwise(strains)):
        raise ValueError("must each differ from the one before, and not all be 0")
    return strains


class Tension(Table):
    """A strain-controlled test with plasticity and no creep.

    Attributes:
        strains: The successive mean strains along x, which may fall as well as rise [-].
        stress_ratio: Ratio of the mean stresses, σy/σx [-].
    """

    strains: Annotated[
        tuple[SmallStrain, ...],
        Field(min_length=1, max_length=200),
        AfterValidator(_require_changing),
    ]
    stress_ratio: StressRatio = absent("The stresses along x and y do not differ.", 1.0)


class Relaxation(Table):
    """A stress-relaxation test, at a constant mean strain along x.

    Attributes:
        strain: The mean strain [-].
        times: The times of output [h].
        stress_ratio: Ratio of the mean stresses, σy/σx [-].
        with_plasticity: Whether the metal also yields.
    """

    strain: Annotated[SmallStrain, Field(gt=0)]
    times: Times
    stress_ratio: StressRatio = absent("The stresses along x and y do not differ.", 1.0)
    with_plasticity: StrictBool = absent("The metal creeps, and does not yield.", False)


class CreepTest(Table):
    """A creep test, at a constant mean stress along x.

    Attributes:
        stress: The mean stress [MPa].
        times: The times of output [h].
        stress_ratio: Ratio of the mean stresses, σy/σx [-].
        with_plasticity: Whether the metal also yields.
    """

    stress: PositiveStress
    times: Times
    stress_ratio: StressRatio = absent("The stresses along x and y do not differ.", 1.0)
    with_plasticity: StrictBool = absent("The metal creeps, and does not yield.", False)


class Cycle(Table):
    """A fully reversed cycle of radial displacement at a plate's edge, with a hold at each end.

    Attributes:
        radial_displacement: The amplitude, first outwards and then inwards [mm].
        hold: Duration of the hold at the outward end [h].
        hold_in_compression: Duration of the hold at the inward end [h].
        cycles: Number of cycles to compute.
    """

    radial_displacement: Length
    hold: Time
    hold_in_compression: Time = absent("There is no such hold.", 0.0)
    cycles: Annotated[Count, Field(le=50)] = absent("No more than two cycles are computed.", 2)
