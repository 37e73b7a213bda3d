"""Inputs that no model answers: a key with no effect, a line, or a load with no design case."""

from collections.abc import Collection, Iterator

from ...calibration import POISSONS_SPREAD, YIELD_AGREEMENT
from ...model.input.plausible import tables_within, unusual_values
from ...model.input.table import Table
from ...model.materials.material import ROOM_TEMPERATURE, Effective, Material
from ...model.methods import MeshModel
from ...model.options import Limits, PartName
from ...model.perforation.layout_notes import layout_doubts
from ...model.tubesheet import Tubesheet
from ...model.vessel.pass_grooves import pass_grooves
from ...model.vessel.sides import SHELL_ONLY, SIDES
from ...rules.registry import RULE_SETS
from ..basis.allowables import is_within, metal_parts
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import Category, is_bounded
from ..checks import Check, Name, Need, not_assessed


def unused(key: str, reason: str, part: PartName = "plate") -> Check:
    """Returns the open check for a key that has no effect."""
    return not_assessed(Need(Name.UNUSED_KEY, part), f"{key} has no effect. {reason}", place=key)


def unusual_materials(study: Table) -> Iterator[Check]:
    """Yields an open check for each property that no metal has, as from a wrong unit."""
    for found in unusual_values(study):
        if found.of_metal:
            need = Need(Name.MATERIAL, "tubes" if found.key.startswith("tubes.") else "plate")
            yield not_assessed(need, str(found), place=found.key)
    for prefix, metal in tables_within(study):
        if isinstance(metal, Material) and _is_allowed_to_yield(metal):
            need = Need(Name.MATERIAL, "tubes" if prefix.startswith("tubes.") else "plate")
            reason = f"{prefix}design_stress is above its yield_stress, which no code allows."
            yield not_assessed(need, reason, place=f"{prefix}design_stress")


def _is_allowed_to_yield(metal: Material) -> bool:
    """Whether its design stress is above its yield stress, at any temperature of its table."""
    for at in metal.by_temperature.temperature if metal.by_temperature else (ROOM_TEMPERATURE,):
        allowed, strength = (
            metal.least_up_to(name, at) for name in ("design_stress", "yield_stress")
        )
        if allowed and strength and allowed > strength:
            return True
    return False


def unconfirmed_layout(sheet: Tubesheet) -> Iterator[Check]:
    """Yields open checks for listed holes that seem incomplete, or off the plate's axis."""
    for doubt in layout_doubts(sheet.holes, sheet.drilling, sheet.pattern):
        yield not_assessed(Need(Name.LAYOUT, "plate"), doubt, place="drilling.holes")
    if sheet.drilling.file_plugged and sheet.has_straight_tubes:
        reason = (
            f"The plugged tubes ({sheet.drilling.file_plugged:,}) are taken to stay the plate as "
            "sound tubes do, and a cut or cold tube does not. Assess that separately, and then "
            'waive the check "layout" in analysis.waive.'
        )
        yield not_assessed(Need(Name.LAYOUT, "plate"), reason, place="drilling.holes")
    offset = sheet.holes.offset
    if offset and not sheet.holes.is_recentred:
        reason = f"The holes are centred on {offset}. Confirm the axis with drilling.origin."
        yield not_assessed(Need(Name.LAYOUT, "plate"), reason, place="drilling.holes")


def untaken_tables(inputs: AssessmentInputs) -> Iterator[Check]:
    """Yields an open check where the models take one value of a property that varies."""
    sheet, hottest = inputs.sheet, inputs.hottest
    for part in metal_parts(sheet) if hottest is not None else ():
        metal = sheet.metal_of(part)
        key = f"{sheet.material_key(part)}.by_temperature"
        if part != "plate" and metal is sheet.material:
            continue
        hot = metal.at("poissons_ratio", hottest) if metal.varies("poissons_ratio") else None
        if hot is not None and abs(hot - metal.poissons_ratio) > POISSONS_SPREAD:
            reason = (
                f"The models take one Poisson's ratio, {metal.poissons_ratio:.3g}, and it reaches "
                f"{hot:.3g}. Give a plain value between the two."
            )
            yield unused(f"{key}.poissons_ratio", reason, part)
        if inputs.history and metal.plasticity and metal.varies("yield_stress"):
            by_law = metal.plasticity.yield_up_to(hottest or 0)
            if (metal.yield_at(hottest) or 0) < YIELD_AGREEMENT * by_law:
                reason = "A history takes the stronger plasticity. Give that of the hot metal."
                yield unused(f"{key}.yield_stress", reason, part)


def unused_keys(inputs: AssessmentInputs, models: Collection[str]) -> Iterator[Check]:
    """Yields an open check for each key that none of the `models` within their range used."""
    yield from _for_some_models(inputs, models)
    if not any(model in models for model in MeshModel):
        for key in _for_meshes_alone(inputs):
            yield unused(key, "Only a finite-element model within its range uses it.")
    yield from _for_no_model(inputs)
    yield from _of_cladding(inputs)


def _for_some_models(inputs: AssessmentInputs, models: Collection[str]) -> Iterator[Check]:
    sheet = inputs.sheet
    by_rules = {key for name in models if name in RULE_SETS for key in RULE_SETS[name].uses(sheet)}
    if sheet.plate.groove and "plate.groove" not in by_rules:
        yield from _unmeshed_groove(sheet, models)
    has_lanes = sheet.drilling.lanes or sheet.drilling.holes
    if sheet.plate.untubed_area and not ("plate.untubed_area" in by_rules or has_lanes):
        yield unused("plate.untubed_area", "Only uhx and en13445 use it. Give drilling.lanes.")
    count = sheet.tubes.count if sheet.tubes else None
    if count not in (None, len(sheet.holes)) and "tubes.count" not in by_rules:
        reason = f"The meshes have a tube in each of their {len(sheet.holes):,} holes."
        yield unused("tubes.count", reason, "tubes")
    uses_constants = any(model in models for model in MeshModel if model is not MeshModel.SOLID)
    if sheet.effective != Effective() and not ("effective" in by_rules or uses_constants):
        yield unused("effective", "Only an equivalent solid, uhx and en13445 use it.")
    for key, table in vars(inputs.rule_options).items():
        if table != type(table)() and key not in models:
            yield unused(key, f"Only the model {key} uses it, within its range.")


def _unmeshed_groove(sheet: Tubesheet, models: Collection[str]) -> Iterator[Check]:
    if sheet.plate.pass_groove is None:
        yield unused("plate.groove_depth", "The meshes have no groove. Add uhx, which deducts it.")
    elif not pass_grooves(sheet):
        reason = "A 3D model needs its width and drilling.lanes. Give them, or add uhx."
        yield unused("plate.pass_groove", reason)
    elif not any(model in models for model in MeshModel if model.has_real_holes):
        reason = "An axisymmetric model has no groove. Add solid_3d, hybrid_3d or uhx."
        yield unused("plate.pass_groove", reason)


def _of_cladding(inputs: AssessmentInputs) -> Iterator[Check]:
    cladding = inputs.sheet.cladding
    if cladding is None:
        return
    table = cladding.material.by_temperature
    heated = [at for case in inputs.cases if case.strained for at in case.temperatures]
    if table and not all(is_within(table, at) for at in heated):
        reason = "It does not reach every temperature of the load cases. Extend it."
        need = Need(Name.MATERIAL, "plate")
        yield not_assessed(need, reason, place="plate.cladding.material.by_temperature")
    cases = {case.name: case for case in inputs.cases}
    if not inputs.limit_cases and any(any(cases[s.load_case].pressures) for s in inputs.history):
        reason = (
            "A history counts the cladding's strength. Set analysis.limit_pressure = true, "
            "for the base metal's own."
        )
        yield not_assessed(
            Need(Name.COLLAPSE, "plate", "base metal"), reason, place="plate.cladding"
        )


def _for_meshes_alone(inputs: AssessmentInputs) -> Iterator[str]:
    sheet = inputs.sheet
    limits = inputs.options.limits
    usual = Limits()
    for name in ("pm", "pm_pb", "p_q_range", "principal_sum", "test_pm_pb", "range_by_yield"):
        if getattr(limits, name) != getattr(usual, name):
            yield f"analysis.limits.{name}"
    is_strained = any(case.strained for case in inputs.cases)
    if sheet.cladding and is_strained:
        yield "plate.cladding"  # under pressure alone it only adds metal
    if sheet.support.on_edge:
        yield "support.at"
    for name, side in sheet.sides.items():
        if side.end_thrust is False:
            yield f"{name}.end_thrust"
        if side.relief_groove:  # under pressure, a fillet or a hub only adds metal
            yield f"{name}.relief_groove"
        if side.hub and sheet.has_straight_tubes and is_strained:
            yield f"{name}.hub"  # a stiffer edge raises the stress from the tubes' growth
    for case in inputs.cases:
        if case.pressure_in_holes != case.tube_side_pressure:
            yield f"load_case.{case.name}.hole_pressure"


def _for_no_model(inputs: AssessmentInputs) -> Iterator[Check]:
    sheet = inputs.sheet
    if sheet.films and not any(case.fluids for case in inputs.cases):
        yield unused("films", "No load case gives tube_side_temperature or shell_side_temperature.")
    for name, side in sheet.gaskets.items():
        complete = side.gasket_width and side.gasket_factor and side.gasket_seating_stress
        if (side.gasket_factor or side.gasket_seating_stress) and not complete:
            key = "gasket_factor" if side.gasket_factor else "gasket_seating_stress"
            reason = (
                "A bolt load needs all of gasket_width, gasket_factor and gasket_seating_stress."
            )
            yield unused(f"{name}.{key}", reason, "gasket")
        of_wall = ("inner_diameter", "outer_diameter", "thickness", "corrosion", *SHELL_ONLY)
        if not side.has_wall and (given_keys := [key for key in of_wall if getattr(side, key)]):
            reason = f"A wall needs {name}.inner_diameter, and its thickness or outer_diameter."
            yield unused(f"{name}.{given_keys[0]}", reason, name)
    for case in inputs.cases:
        for name, given in zip(
            SIDES, (case.channel_temperature, case.shell_temperature), strict=True
        ):
            is_alone = case.plate_temperature is None  # the plate then takes its temperature
            if given is not None and name not in sheet.sides and not is_alone:
                yield unused(f"load_case.{case.name}.{name}_temperature", f"There is no {name}.")


def unplaced_lines(inputs: AssessmentInputs, placed: Collection[str]) -> Iterator[Check]:
    """Yields an open check for each user's line that no model within its range `placed`."""
    for line in inputs.options.lines:
        if line.name not in placed:
            reason = "No model within its range has metal all along it. Add solid_3d."
            yield not_assessed(Need(Name.LINE, "plate"), reason, place=line.name)


def undesigned_loads(inputs: AssessmentInputs) -> Iterator[Check]:
    """Yields an open check for each load that no design case covers.

    An operating case and a test have laxer limits, and do not stand for a design case.
    """
    for name, reason in inputs.unsolved.items():
        yield not_assessed(Need(Name.DESIGN_CASE, "plate", name), reason)
    design_cases = [
        assessed_case.case for assessed_case in inputs.assessed_cases if assessed_case.as_design
    ]
    is_designed = any(any(case.pressures) for case in design_cases)
    if not is_designed and any(
        assessed_case.category is Category.TEST for assessed_case in inputs.assessed_cases
    ):
        reason = (
            'The study has a test, and no design case. Give [design], or a case of type "design".'
        )
        yield not_assessed(Need(Name.DESIGN_CASE, "plate"), reason)
    for assessed_case in inputs.assessed_cases:
        if assessed_case.category is Category.OPERATING and not (
            assessed_case.as_design or assessed_case.covered
        ):
            reason = (
                "No design case covers its pressures at its temperature. "
                "Add one, or leave out its type to have it checked as one."
            )
            yield not_assessed(Need(Name.DESIGN_CASE, "plate", assessed_case.case.name), reason)
    cases = {case.name: case for case in inputs.cases}
    for number, stage in enumerate(inputs.history, 1):
        load = cases[stage.load_case].pressures_times(stage.factor)
        if not is_bounded(load, inputs.cases):
            reason = f"Its factor of {stage.factor:g} goes beyond every load case. Add it as one."
            need = Need(Name.DESIGN_CASE, "plate", stage.load_case)
            yield not_assessed(need, reason, place=f"history.{number}")
