"""The load cases that one sheet takes on because its exchanger's other sheet needs them."""

from collections.abc import Sequence
from dataclasses import replace

from ...model.loading.loads import BoltedCase, LoadCase
from ...model.tubesheet import Tubesheet
from ...rules.shared.gasket import bolt_load
from .duties import Duty, design_bolt_load


def borrowed_duties(sheet: Tubesheet, own: Sequence[Duty], others: Sequence[Duty]) -> list[Duty]:
    """Those of the other end's bolted cases that this end lacks, each with this end's bolts."""
    names, borrowed = {duty.case.name for duty in own}, []
    for duty in others:
        if duty.case.name in names or not isinstance(duty.case, BoltedCase):
            continue
        # With no bolt load to go by, it is the least that holds the pressure.
        unbolted = LoadCase.model_construct(**duty.case.model_dump(exclude={"bolt_load"}))
        least = bolt_load(sheet, unbolted) if sheet.gaskets else 0.0
        load = design_bolt_load(sheet, own) or least
        borrowed.append(replace(duty, case=duty.case.model_copy(update={"bolt_load": load})))
    return borrowed
