"""Copies of a tubesheet with its properties at one temperature, as the code rules take them."""

from collections.abc import Callable

from ...model.materials.material import Material
from ...model.options import Limits
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import MetalPart
from .allowables import Allowables, design_stress
from .load_cases import Category

Rate = Callable[[Material, str, MetalPart], Material]  # by its key, as hot as that part


def _with_strengths(metal: Material, stress: float | None, temperature: float | None) -> Material:
    update = {"design_stress": stress}
    if metal.varies("yield_stress"):
        update["yield_stress"] = metal.yield_at(temperature)
    return metal.without_table_of("design_stress").model_copy(update=update)


def at_design_temperature(sheet: Tubesheet, temperature: float | None) -> Tubesheet:
    """Returns the sheet with its strengths read at one temperature [°C].

    A part with no material of its own still has the plate's.
    """

    def rate(metal: Material, key: str, _: MetalPart) -> Material:
        return _with_strengths(metal, design_stress(metal, key, temperature).stress, temperature)

    return _with(sheet, rate, False)


def rated(allowables: Allowables, limits: Limits, operating: bool = False) -> Tubesheet:
    """Returns the sheet with each part's strengths and modulus read for one load case.

    In a test, a fraction of the yield stress stands for the design stress.
    """
    assessed_case, hottest = allowables.assessed_case, _hottest(allowables)

    def rate(metal: Material, key: str, part: MetalPart) -> Material:
        of = allowables.secondary_of if operating else allowables.primary_of
        allowable = of(metal, key, part)
        stress, temperature = allowable.stress, allowable.temperature
        if assessed_case.category is Category.TEST:
            # With no yield stress, the rule still finds its stresses, and judges none.
            fallback = design_stress(metal, key, assessed_case.design_temperature).stress
            stress = fallback if stress is None else limits.test_pm * stress
        modulus = float(metal.at("youngs_modulus", hottest.get(part, temperature)))
        plain = _with_strengths(metal, stress, temperature)
        return plain.model_copy(update={"youngs_modulus": modulus})

    return _with(allowables.sheet, rate, True)


def _hottest(allowables: Allowables) -> dict[str, float]:
    """Returns each part's highest temperature in the case [°C], or nothing if it gives none."""
    case, sheet = allowables.assessed_case.case, allowables.sheet
    if not case.thermal:
        return {}
    last = max(case.times or [0.0])
    turns = {time for history in case.fluids.values() for time, _ in history if time < last}
    states = [sheet.metal_temperatures(case, at) for at in {0.0, *(case.times or ()), *turns}]
    hottest = {name: max(state[name] for state in states) for name in states[0]}
    return hottest | {"plate": max(hottest["tube_face"], hottest["shell_face"])}


def _with(sheet: Tubesheet, plain: Rate, each_part: bool) -> Tubesheet:
    changed: dict[str, object] = {"material": plain(sheet.material, "material", "plate")}
    for name, side in sheet.sides.items():
        if each_part or side.material:
            metal = plain(sheet.metal_of(name), sheet.material_key(name), name)
            changed[name] = side.model_copy(update={"material": metal})
    if cladding := sheet.cladding:  # which the tubes are welded to
        metal = plain(cladding.material, "plate.cladding.material", "plate")
        cladding = cladding.model_copy(update={"material": metal})
        changed["plate"] = sheet.plate.model_copy(update={"cladding": cladding})
    if tubes := sheet.tubes:
        metals = {}
        if each_part or tubes.material:
            metals["material"] = plain(
                sheet.metal_of("tubes"), sheet.material_key("tubes"), "tubes"
            )
        # The tube's help to its ligament is that of its metal as hot as the plate.
        at_plate = tubes.material_at_plate or (sheet.metal_of("tubes") if each_part else None)
        if at_plate:
            metals["material_at_plate"] = plain(at_plate, "tubes.material_at_plate", "plate")
        changed["tubes"] = tubes.model_copy(update=metals)
    return sheet.model_copy(update=changed)
