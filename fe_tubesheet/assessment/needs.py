"""The checks that a tubesheet needs of its models, listed before anything is solved.

Closed forms, such as a tube's hoop stress, are always made, and so are not listed here.
"""

from dataclasses import replace
from itertools import product

from .basis.assessment_inputs import AssessmentInputs
from .checks import Need
from .modes.registry import FAILURE_MODES


def needs(inputs: AssessmentInputs) -> list[Need]:
    """Returns the needs of every failure mode, in the order in which a report lists open ones."""
    listed: list[Need] = []
    for condition in inputs.conditions:
        for case, part, mode in product(inputs.assessed_cases, inputs.sheet.parts, FAILURE_MODES):
            for need in mode.case_needs(inputs, case, part):
                listed.append(replace(need, load_case=case.case.name, condition=condition))
        for mode in FAILURE_MODES:
            listed += mode.cycle_needs(inputs, condition)
    for mode in FAILURE_MODES:
        listed += [need for need in mode.study_needs(inputs) if need not in listed]
    return listed
