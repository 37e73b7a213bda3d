"""The load cases that one sheet takes on because its exchanger's other sheet needs them."""

from collections.abc import Sequence
from dataclasses import replace

from ...model.loading.loads import BoltedCase, LoadCase
from ...model.tubesheet import Tubesheet
from ...rules.shared.gasket import bolt_load
from .load_cases import AssessedLoadCase, design_bolt_load


def borrowed_cases(
    sheet: Tubesheet, cases: Sequence[AssessedLoadCase], others: Sequence[AssessedLoadCase]
) -> list[AssessedLoadCase]:
    """Returns the other end's bolted cases that this end lacks, with this end's bolt load."""
    names, borrowed = {assessed_case.case.name for assessed_case in cases}, []
    for assessed_case in others:
        if assessed_case.case.name in names or not isinstance(assessed_case.case, BoltedCase):
            continue
        # With no bolt load to go by, it is the least that holds the pressure.
        unbolted = LoadCase.model_construct(**assessed_case.case.model_dump(exclude={"bolt_load"}))
        least = bolt_load(sheet, unbolted) if sheet.gaskets else 0.0
        load = design_bolt_load(sheet, cases) or least
        borrowed.append(
            replace(assessed_case, case=assessed_case.case.model_copy(update={"bolt_load": load}))
        )
    return borrowed
