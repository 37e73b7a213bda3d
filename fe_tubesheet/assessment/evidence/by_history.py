"""The inputs that a history of load needs for creep-fatigue, and the ranges of its laws."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...analyses.local_history import Exposure
from ...calibration import BLACKBURN_SPREAD, CREEP_LAW_SPREAD, TABLE_OVERRUN
from ...model.materials.fatigue import NO_LOAD, occurrences
from ...model.materials.material import Material
from ...model.methods import MeshModel
from ...model.options import PartName
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition, in_condition
from ...model.vessel.pass_grooves import pass_grooves
from ..basis.allowables import AMBIENT
from ..basis.assessment_inputs import AssessmentInputs
from ..checks import Check, Name, Need, Status, not_assessed
from ..life.creep_fatigue import Assessed, creep_fatigue_check
from ..life.unmeshed import counterbore_step, unmeshed_groove, unstrained_temperatures

CLADDING = "Creep-fatigue is assessed in the base metal only. Assess the cladding, and waive this."
WITHIN_ESR = "The margin is smaller than an ESR plate's own error."


def _parts(sheet: Tubesheet) -> list[PartName]:
    return ["plate", *sheet.cylinders]


def has_curves(sheet: Tubesheet) -> bool:
    return any(sheet.metal_of(part).creep_fatigue for part in _parts(sheet))


def _takes_time(inputs: AssessmentInputs) -> bool:
    return any(stage.ramp or stage.hold for stage in inputs.history)


def _without_temperature(inputs: AssessmentInputs) -> str | None:
    """Returns what to give, if a stage has pressure and no temperature.

    A load case with no temperature leaves the metal cold, which is right only with no load.
    """
    cases = {case.name: case for case in inputs.cases}
    for stage in inputs.history:
        case = cases[stage.load_case]
        if not case.thermal and stage.factor and any(case.pressures):
            return f'Load case "{case.name}" has no temperature. Give its plate_temperature.'
    return None


def lacking(inputs: AssessmentInputs, part: PartName) -> str | None:
    """Returns why a part's creep-fatigue cannot be worked out at all, or None."""
    if inputs.sheet.metal_of(part).creep_fatigue is None:
        key = inputs.sheet.material_key(part)
        return f"Creep damage is not covered. Give the curves of {key}.creep_fatigue."
    if not inputs.history:
        return "It is found from a history of load. Give one."
    if not _takes_time(inputs):
        return "No stage of the history takes any time. Give a hold."
    staged = {stage.load_case for stage in inputs.history}
    if not any(case.thermal for case in inputs.cases if case.name in staged):
        return "The history's load cases have no temperature. Give their plate_temperature."
    return _without_temperature(inputs)


def has_damage(inputs: AssessmentInputs) -> bool:
    """Whether any part's creep-fatigue can be worked out."""
    return not all(lacking(inputs, part) for part in _parts(inputs.sheet))


def history_conditions(inputs: AssessmentInputs) -> list[Condition]:
    """Returns the conditions to solve a history in.

    The corroded vessel collapses first, but the new one is stiffer and may take more damage.
    """
    return inputs.conditions if has_damage(inputs) else inputs.conditions[:1]


def creep_fatigue_needs(inputs: AssessmentInputs) -> list[Need]:
    """Returns the needs of a study that has the curves, a repeated cycle, or creep."""
    sheet = inputs.sheet
    creeps = _takes_time(inputs) and any(sheet.metal_of(part).creep for part in _parts(sheet))
    if not (creeps or inputs.repeat or has_curves(sheet)):
        return []
    a_model = "Add an equivalent plate or solid_3d to analysis.models."
    needs = [
        Need(Name.CREEP_FATIGUE, part, None, condition, lacking(inputs, part) or a_model)
        for condition in history_conditions(inputs)
        for part in _parts(sheet)
    ]
    if sheet.cladding and has_curves(sheet):
        needs.append(Need(Name.CLADDING_FATIGUE, "plate", None, inputs.conditions[0], CLADDING))
    return needs


def _past(key: str, known: Sequence[float], coldest: float, hottest: float) -> Iterator[str]:
    first = min(known[0], AMBIENT.coldest) if known[0] <= AMBIENT.hottest else known[0]
    for reached in (hottest, coldest):
        if not first - TABLE_OVERRUN <= reached <= known[-1] + TABLE_OVERRUN:
            yield (
                f"{key}.by_temperature runs from {known[0]:.4g} to {known[-1]:.4g} °C, and the "
                f"history needs it at {reached:.4g} °C. Extend the table."
            )


def past_laws(metal: Material, key: str, exposure: Exposure) -> Iterator[str]:
    """Yields a reason for each law whose range of temperature the metal leaves."""
    coldest = exposure.coldest
    hottest = exposure.hottest
    creep = metal.creep
    if metal.plasticity and metal.plasticity.by_temperature:
        known = metal.plasticity.by_temperature.temperature
        yield from _past(f"{key}.plasticity", known, coldest, hottest)
    if metal.by_temperature and metal.varies("youngs_modulus"):
        yield from _past(key, metal.by_temperature.temperature, coldest, hottest)
    if not (creep and exposure.takes_time and creep.acts(hottest)):
        return
    coldest = max(coldest, creep.negligible_below or coldest)
    if creep.by_temperature:
        for reason in _past(f"{key}.creep", creep.by_temperature.temperature, coldest, hottest):
            is_cold = hottest <= creep.by_temperature.temperature[-1] + TABLE_OVERRUN
            yield f"{reason} Or give {key}.creep.negligible_below." if is_cold else reason
    elif creep.temperature is not None:
        apart = max(hottest - creep.temperature, creep.temperature - coldest)
        if apart > BLACKBURN_SPREAD:
            yield (
                f"{key}.creep is for {creep.temperature:.4g} °C, and the metal creeps from "
                f"{coldest:.4g} to {hottest:.4g} °C. Give {key}.creep.by_temperature."
            )


def law_doubt(inputs: AssessmentInputs, exposures: Sequence[Exposure]) -> str | None:
    """Returns the first reason to doubt any part's laws, which shape the stress in all parts."""
    sheet = inputs.sheet
    for exposure in exposures:
        metal = sheet.metal_of(exposure.part)
        key = sheet.material_key(exposure.part)
        if reason := next(past_laws(metal, key, exposure), None):
            return reason
        is_tabled = metal.plasticity and metal.plasticity.by_temperature
        if is_tabled or (metal.creep and metal.creep.depends_on_temperature):  # noqa: SIM102
            if reason := _without_temperature(inputs):
                return reason
    return None


def plain_creep_doubt(sheet: Tubesheet, exposures: Sequence[Exposure]) -> str | None:
    """Returns a doubt if a creep law for one temperature acts over a wide range of them.

    Such a law would relax the colder metal too soon.
    """
    creeping: dict[str, list[float]] = {}
    for exposure in exposures:
        creep = sheet.metal_of(exposure.part).creep
        is_plain = creep and creep.by_temperature is None
        if creep and is_plain and exposure.takes_time and creep.acts(exposure.hottest):
            coldest = max(exposure.coldest, creep.negligible_below or exposure.coldest)
            reached = creeping.setdefault(sheet.material_key(exposure.part), [])
            reached += [coldest, exposure.hottest]
    for key, reached in creeping.items():
        if max(reached) - min(reached) > CREEP_LAW_SPREAD:
            return (
                f"{key}.creep is for one temperature, and acts from {min(reached):.4g} to "
                f"{max(reached):.4g} °C. Give its by_temperature, or its negligible_below."
            )
    return None


def _cycles_left_out(inputs: AssessmentInputs) -> str | None:
    """Returns a doubt if the study has cycles whose damage the history does not include."""
    counts: dict[str, int] = {}
    first, last = inputs.repeat.stages if inputs.repeat else (0, 0)
    for number, stage in enumerate(inputs.history, 1):
        times = inputs.repeat.count if inputs.repeat and first <= number <= last else 1
        counts[stage.load_case] = counts.get(stage.load_case, 0) + times * (stage.factor >= 1)
    for state, count in occurrences(inputs.cycles).items():
        if state != NO_LOAD and count > counts.get(state, 0):
            return (
                f'The study\'s cycles reach "{state}" more often than its history does, and their '
                "damage is not added to the history's."
            )
    return None


def _unseen_corner(sheet: Tubesheet, part: PartName, has_real_holes: bool) -> str | None:
    if part != "plate":
        return None
    is_meshed = has_real_holes and bool(pass_grooves(sheet))
    return counterbore_step(sheet) or unmeshed_groove(sheet, is_meshed)


def creep_fatigue_checks(
    inputs: AssessmentInputs,
    model: str,
    assessed: Sequence[Assessed],
    condition: Condition,
    is_estimated: bool,
    doubts: Sequence[str | None],
) -> Iterator[Check]:
    """Yields a check for each part that has its curves.

    `assessed` is empty if the history was not followed to its end.
    """
    sheet, has_real_holes = in_condition(inputs.sheet, condition), model == MeshModel.SOLID
    staged = {stage.load_case for stage in inputs.history}
    unstrained = unstrained_temperatures(case for case in inputs.cases if case.name in staged)
    is_beside_3d = not has_real_holes and MeshModel.SOLID in inputs.meshed
    for part in (part for part in _parts(sheet) if not lacking(inputs, part)):
        need = Need(Name.CREEP_FATIGUE, part, None, condition)
        in_part = [local for local in assessed if local.counter.history.part == part]
        if not in_part:
            yield not_assessed(need, "The history was not followed to its end.", model)
            continue
        check = creep_fatigue_check(need, model, in_part, sheet.material_key(part), is_estimated)
        for doubt in (*doubts, unstrained, _unseen_corner(sheet, part, has_real_holes)):
            check = check.downgraded_if(doubt)
        check = check.downgraded_if(_cycles_left_out(inputs), Status.NOT_ASSESSED)
        if not has_real_holes and check.status is Status.TOO_CLOSE:
            check = check.open_for_lack_of(
                WITHIN_ESR if is_beside_3d else f"{WITHIN_ESR} Add solid_3d."
            )
        if is_beside_3d:
            # The real holes decide. The plate can neither settle their doubts nor add its own.
            check = replace(check, covers=(), is_gap=True)
        yield check
