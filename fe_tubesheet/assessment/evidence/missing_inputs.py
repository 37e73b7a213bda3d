"""Inputs that a study leaves out, and the checks that cannot pass without them.

The models still run, on a stand-in for each such input. The checks themselves are left open, and
not some further one, so that no waiver of another check can put the stand-in to use.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ...model.input.words import has_unlike_heads, is_fixed_kettle
from ...model.loading.loads import BoltedCase, LoadCase
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import SIDES
from ..basis.allowables import metal_parts
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import Category
from ..checks import CYCLIC, FORMULA, Check, Name, Need, Status, not_assessed
from ..modes.gasket import low_bolt_load, unknown_bolt_load

TABLED_FOR_DESIGN = ("design_stress", "yield_stress", "youngs_modulus")


@dataclass(frozen=True)
class MissingInput:
    """A missing input. `reason` names its keys, and `affects` picks the dependent checks."""

    reason: str
    affects: Callable[[Check], bool]


def with_inputs_missing(checks: Sequence[Check], inputs: AssessmentInputs) -> list[Check]:
    """Returns the checks, with a pass undone wherever it rests on an input that is missing."""
    found = list(checks)
    for missing in _missing_inputs(inputs):
        found = [
            check.downgraded_if(missing.reason, Status.NOT_ASSESSED)
            if missing.affects(check)
            else check
            for check in found
        ]
    return found


def _by_models(check: Check) -> bool:
    """Whether it rests on an analysis of the vessel, and not on a closed form for one wall."""
    return check.model != FORMULA


def _in_cases(cases: Sequence[LoadCase]) -> Callable[[Check], bool]:
    """Returns a test for the models' checks of these load cases, and of cycles of load cases."""
    names = {case.name for case in cases}

    def affects(check: Check) -> bool:
        is_named = check.subject.load_case in names
        return _by_models(check) and bool(names) and (is_named or check.subject.check in CYCLIC)

    return affects


def _missing_inputs(inputs: AssessmentInputs) -> Iterator[MissingInput]:
    sheet, cases = inputs.sheet, [assessed_case.case for assessed_case in inputs.assessed_cases]
    if reason := unknown_bolt_load(sheet):
        yield MissingInput(reason, _by_models)
    elif reason := low_bolt_load(sheet, inputs.assessed_cases):
        yield MissingInput(reason, _in_cases([c for c in cases if isinstance(c, BoltedCase)]))
    if reason := undescribed_kettle(sheet):
        yield MissingInput(reason, _by_models)
    for key in (key for part in sheet.parts for key in part.missing_keys()):
        affects = _in_cases(list(filter(key.matters_in, cases))) if key.matters_in else _by_models
        yield MissingInput(key.reason, affects)
    if sheet.exchanger == "fixed":
        for case in cases:
            if reason := _unknown_growth(inputs, case):
                yield MissingInput(reason, _in_cases([case]))
    yield from _design_temperature(inputs)


def undescribed_kettle(sheet: Tubesheet) -> str | None:
    """Returns why a fixed kettle cannot pass: its shell is not the cylinder that is solved."""
    if not is_fixed_kettle(sheet.tema_type):
        return None
    return (
        f"A {sheet.tema_type} exchanger has a kettle's cones between its tubesheets. They are not "
        "modelled: the shell is taken as one plain cylinder."
    )


def _unknown_growth(inputs: AssessmentInputs, case: LoadCase) -> str | None:
    """Returns what to give, if a heated case does not say how hot the tubes and the shell are."""
    if not case.strained:
        return None
    has_tubes = bool(case.given_tube_temperatures)
    if case.fluids:
        wetted = case.fluid_temperatures(0)
        if not all(side in wetted for side in SIDES):
            keys = "both tube_side_temperature and shell_side_temperature"
        elif not (has_tubes or inputs.sheet.tube_side_share is not None):
            keys = "tube_temperature, or give films"
        else:
            return None
    elif has_tubes and case.shell_temperature is not None:
        return None
    else:
        keys = "both tube_temperature and shell_temperature"
    return f"A fixed exchanger is loaded by its tubes' growth against its shell's. Give {keys}."


def _design_temperature(inputs: AssessmentInputs) -> Iterator[MissingInput]:
    """Yields the design temperature as missing, if design cases need it to read a table.

    A table may fall further than the temperatures of the other load cases show.
    """
    sheet = inputs.sheet
    tabled = [
        sheet.material_key(part)
        for part in metal_parts(sheet)
        if any(map(sheet.metal_of(part).varies, TABLED_FOR_DESIGN))
    ]
    names = {
        assessed_case.case.name
        for assessed_case in inputs.assessed_cases
        if assessed_case.listed
        and assessed_case.category is Category.DESIGN
        and not assessed_case.case.thermal
    }
    if tabled and not inputs.has_design_temperature:
        reason = (
            f"Nothing says at what temperature to read {tabled[0]}.by_temperature. Give "
            'design.temperature; or give the load case a plate_temperature and the type "design".'
        )
        yield MissingInput(reason, lambda check: check.subject.load_case in names)


def undescribed_parts(inputs: AssessmentInputs) -> Iterator[Check]:
    """Yields an open check for each thing that the exchanger must have, and the study lacks."""
    sheet = inputs.sheet
    for name in SIDES if sheet.exchanger and not sheet.support.on_edge else ():
        if name not in sheet.sides:
            reason = f"The exchanger has a {name}, and it is not described. Give [{name}]."
            yield not_assessed(Need(Name.JUNCTION, name), reason)
    if sheet.exchanger == "fixed" and not any(case.strained for case in inputs.cases):
        reason = (
            "No load case has the tubes' growth against the shell's. Give design.tube_temperature "
            "and design.shell_temperature, or a load case with both."
        )
        yield not_assessed(Need(Name.DIFFERENTIAL_EXPANSION, "shell"), reason)
    if not inputs.other_end and (unlike := undescribed_rear(sheet)):
        yield not_assessed(Need(Name.SECOND_SHEET, "plate"), unlike)
    if inputs.is_rear and (sheet.tema_type or "").endswith("N") and "channel" in sheet.gaskets:
        reason = "A rear head of type N is integral with its tubesheet. Give rear.channel its wall."
        yield not_assessed(Need(Name.SECOND_SHEET, "plate"), reason)


def undescribed_rear(sheet: Tubesheet) -> str | None:
    """Returns why a fixed exchanger needs [rear], if its TEMA type has two unlike heads."""
    if not has_unlike_heads(sheet.tema_type):
        return None
    return (
        f"The two heads of a {sheet.tema_type} exchanger differ, and both tubesheets are taken as "
        "the one that the study describes. Describe the other under [rear]."
    )
