"""The passes of a `tubesheet` study: as `check` shows them, and what the models assume of them."""

from collections.abc import Iterator

import numpy as np

from ....assessment.basis.assessment_inputs import AssessmentInputs
from ....model.tubesheet import Tubesheet
from ....pipeline.records.outcome import Record


def pass_facts(sheet: Tubesheet) -> Record:
    passes = sheet.holes.passes
    if passes is None:
        return {}
    counts = zip(passes.names, np.bincount(passes.of_holes), strict=True)
    return {"passes": ", ".join(f"{name} ({count:,} holes)" for name, count in counts)}


def pass_assumptions(inputs: AssessmentInputs) -> Iterator[str]:
    sheet = inputs.sheet
    cases = [case for case in inputs.cases if case.passes_differ]
    if not (cases and any(model.has_real_holes for model in inputs.meshed)):
        return
    yield (
        "Each pass's fluid wets its holes, and the tube-side face and the channel's bore up to "
        "the middle of each lane. The partition plates are not modelled: they carry no load, "
        "conduct no heat and are not checked."
    )
    if "channel" in sheet.cylinders:
        yield (
            "The channel has no flange or cover to keep its far end round as the passes heat it "
            "unequally. The stress that a flange would cause there, and its leakage, are not "
            "checked."
        )
    if sheet.exchanger == "u_tube":
        yield (
            "A U-tube's bend takes up the unequal growth of its two legs, so they put no thermal "
            "load on the plate. The stress that this causes in the bend is not checked."
        )
    if sheet.has_straight_tubes:
        yield (
            "Each half of a pass's tubes is at the mean of the shell's fluid and that pass's at "
            "its own tubesheet, unless pass_tube_temperatures is given. The far tubesheet has the "
            "same passes, equally hot unless a load case's rear says otherwise."
        )
    if sheet.has_straight_tubes and sheet.exchanger != "fixed":
        yield (
            "The floating tubesheet is free to tilt as the passes grow unequally. A guide or a "
            "packing that stops it would load the tubes more."
        )
