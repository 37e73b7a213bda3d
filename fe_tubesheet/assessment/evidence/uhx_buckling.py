"""UHX's factor of safety against tube buckling, for a finite-element model to use too."""

import warnings
from collections.abc import Sequence

from ...errors import InputError, ResultWarning
from ...model.tubesheet import Tubesheet
from ..basis.duties import Duty
from .by_rule import layout_out_of_range
from .rule_sets import Rule, require_rule_inputs


def buckling_factors(uhx: Rule, sheet: Tubesheet, duties: Sequence[Duty]) -> dict[str, float]:
    """Returns Fs by load case, for those that UHX has the inputs of and is in its range for.

    It does not matter whether the study lists uhx: that must not change a mesh's verdict.
    """
    if not sheet.has_straight_tubes or layout_out_of_range(sheet):
        return {}
    factors = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)  # the rule's own run gives them
        try:
            require_rule_inputs(sheet, duties, [uhx.name], uhx.options)
        except InputError:
            return {}
        for duty in duties:
            if duty.case.times or duty.case.passes_differ:
                continue
            calculations = uhx.calculations(sheet, duty)
            if not any(calculation.out_of_range for calculation in calculations):
                factors[duty.case.name] = max(each.values["Fs"] for each in calculations)
    return factors
