"""The bolt loads that a gasket needs, which the rules and the finite-element models share.

The method is EN 13445-3's as Celarek and Talaga give it, and is ASME's too. Units are mm, N and
MPa.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from ...model.loading.loads import BoltedCase, LoadCase
from ...model.tubesheet import Tubesheet
from ...model.vessel.bolts import SizedBolts
from ...model.vessel.sides import Side

Sheet = TypeVar("Sheet", bound=Tubesheet)


@dataclass(frozen=True)
class GasketLoads:
    """A gasket's effective width [mm], and the forces [N] that its bolts must supply.

    Without the gasket's factors, only the pressure's thrust is known and the rest are 0.
    """

    effective_width: float  # b
    seating: float  # WA
    thrust: float  # H
    sealing: float  # HG

    @property
    def operating(self) -> float:
        """The bolt load that keeps the joint tight under pressure, H + HG [N]."""
        return self.thrust + self.sealing


def gasket_loads(side: Side, pressure: float) -> GasketLoads:
    """Returns the loads of a side's gasket at a pressure [MPa].

    A vacuum holds the joint shut, so it counts as no pressure.

    >>> side = Side(gasket_diameter=240, gasket_width=12, gasket_factor=3, gasket_seating_stress=62)
    >>> round(gasket_loads(side, 1.0).seating)
    280481
    """
    diameter, pressure = 2 * side.sealed_radius, max(pressure, 0)
    thrust = math.pi * diameter**2 * pressure / 4
    if not (side.gasket_width and side.gasket_factor and side.gasket_seating_stress):
        return GasketLoads(0.0, 0.0, thrust, 0.0)
    basic = side.gasket_width / 2
    width = min(basic, 2.52 * math.sqrt(basic))
    return GasketLoads(
        width,
        seating=math.pi * width * diameter * side.gasket_seating_stress,
        thrust=thrust,
        sealing=2 * math.pi * diameter * width * side.gasket_factor * pressure,
    )


def given_bolt_load(sheet: Tubesheet) -> float | None:
    """Returns the bolt load [N] that the study gives, or that its bolts imply, or else None.

    Two gaskets share their bolts, so the larger load counts.
    """
    loads = [side.bolt_load for side in sheet.gaskets.values() if side.bolt_load is not None]
    loads += [
        s.bolts.design_load for s in sheet.gaskets.values() if isinstance(s.bolts, SizedBolts)
    ]
    return max(loads, default=None)


def with_sized_bolts(sheet: Sheet, cases: Sequence[LoadCase]) -> Sheet:
    """Returns the tubesheet with the required area Am [mm²] set on any bolts that it has.

    Bolts are tightened once, for the gasket and the service case that need the most.
    """
    sides: dict[str, Side] = {}
    for name, side in sheet.gaskets.items():
        if side.bolts:
            in_service = [case for case in cases if case.type != "test"]
            loads = [
                gasket_loads(gasket, pressure)
                for gasket_side, gasket in sheet.gaskets.items()
                for pressure in (0.0, *(case.pressure(gasket_side) for case in in_service))
            ]
            required = max(
                max(load.operating for load in loads) / side.bolts.design_stress,
                max(load.seating for load in loads) / side.bolts.cold_stress,
            )
            bolts = SizedBolts(**dict(side.bolts), required_area=required)
            sides[name] = side.model_copy(update={"bolts": bolts})
    return sheet.model_copy(update=sides) if sides else sheet


def bolt_load_is_known(sheet: Tubesheet) -> bool:
    """Whether the bolt load is given, or follows from a gasket's factors."""
    from_factors = any(gasket_loads(side, 0).seating for side in sheet.gaskets.values())
    return from_factors or given_bolt_load(sheet) is not None


def bolt_load(sheet: Tubesheet, case: LoadCase) -> float:
    """Returns the bolt load W [N] of a load case.

    Unless it is given, it is the least that seats every gasket and keeps it tight in this case.
    """
    if isinstance(case, BoltedCase):
        return case.bolt_load
    given = given_bolt_load(sheet)
    if given is not None:
        return given
    needs = [gasket_loads(side, case.pressure(name)) for name, side in sheet.gaskets.items()]
    return max(max(need.seating, need.operating) for need in needs)


def bolts_bend_plate(sheet: Tubesheet) -> bool:
    """Whether the bolt load has a lever arm: between unlike gaskets, or from a bolt circle."""
    gaskets = list(sheet.gaskets.values())
    if len(gaskets) == 2:
        return not math.isclose(gaskets[0].sealed_radius, gaskets[1].sealed_radius, rel_tol=1e-6)
    return any(side.bolt_circle_diameter for side in gaskets)
