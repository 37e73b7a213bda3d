"""UHX's factor of safety against tube buckling, for a finite-element model to use too."""

import warnings
from collections.abc import Sequence

from ...errors import InputError, ResultWarning
from ...model.tubesheet import Tubesheet
from ..basis.load_cases import AssessedLoadCase
from .by_rule import layout_out_of_range
from .rule_sets import Rule, require_rule_inputs


def buckling_factors(
    uhx: Rule, sheet: Tubesheet, assessed_cases: Sequence[AssessedLoadCase]
) -> dict[str, float]:
    """Returns Fs by load case, for those that UHX has the inputs of and is in its range for.

    It does not matter whether the study lists uhx: that must not change a mesh's verdict.
    """
    if not sheet.has_straight_tubes or layout_out_of_range(sheet):
        return {}
    factors = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)  # the rule's own run gives them
        try:
            require_rule_inputs(sheet, assessed_cases, [uhx.name], uhx.options)
        except InputError:
            return {}
        for assessed_case in assessed_cases:
            if assessed_case.case.times or assessed_case.case.passes_differ:
                continue
            calculations = uhx.calculations(sheet, assessed_case)
            if not any(calculation.out_of_range for calculation in calculations):
                factors[assessed_case.case.name] = max(
                    calculation.values["Fs"] for calculation in calculations
                )
    return factors
