"""The tube passes of a `tubesheet` study, as the `check` command shows them."""

import numpy as np

from ....model.tubesheet import Tubesheet
from ....pipeline.records.outcome import Record


def pass_facts(sheet: Tubesheet) -> Record:
    passes = sheet.holes.passes
    if passes is None:
        return {}
    counts = zip(passes.names, np.bincount(passes.of_holes), strict=True)
    return {"passes": ", ".join(f"{name} ({count:,} holes)" for name, count in counts)}
