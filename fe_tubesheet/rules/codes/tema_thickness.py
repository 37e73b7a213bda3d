"""TEMA's minimum thickness of a tubesheet with expanded joints: R-, C- and B-7.11.

It is partly from one public program, and is not verified against TEMA. Units are mm.
"""

import numpy as np

from ...model.loading.design import TemaClass
from .. import sources
from ..calculation import Assurance, Calculation, Limit, Mode
from ..rule_set import Job

NAME = "least thickness"
LEAST_WHOLE_THICKNESS = 19.05  # with the corrosion allowances, in classes R and B
# In classes C and B, against the tube's outside diameter. It is 0.75 of that up to 1 in.
TUBE_DIAMETERS = (0.0, 25.4, 31.75, 38.1, 50.8)
THICKNESSES = (0.0, 19.05, 22.225, 25.4, 31.75)
NEEDS_CLASS = "TEMA's least thickness is that of class C, and R's is more. Give tema.service_class."


def least_thickness(service_class: TemaClass, tube_diameter: float, corrosion: float) -> float:
    """Returns the minimum thickness [mm] without the corrosion allowances.

    `corrosion` is the sum of those allowances [mm].

    >>> [round(least_thickness(name, 25.4, 6), 2) for name in "RCB"]
    [25.4, 19.05, 19.05]
    """
    thickness = tube_diameter
    if service_class != "R":
        thickness = float(np.interp(tube_diameter, TUBE_DIAMETERS, THICKNESSES))
        thickness *= max(tube_diameter / TUBE_DIAMETERS[-1], 1)  # in proportion, past the table
    if service_class == "C":
        return thickness
    return max(thickness, LEAST_WHOLE_THICKNESS - corrosion)


def check_least_thickness(job: Job, calc: Calculation) -> None:
    """Checks the thickness h against TEMA's minimum, unless the tubes are only welded."""
    sheet, given = job.sheet, job.options.tema.service_class
    tubes = sheet.tubes
    assert tubes
    if tubes.joint and tubes.joint.type == "welded":
        return
    least = least_thickness(given or "C", tubes.outer_diameter, sheet.plate.corrosion)
    most = least_thickness(given or "R", tubes.outer_diameter, sheet.plate.corrosion)
    if not (tubes.joint or tubes.expanded_length):
        if sheet.thickness < most:
            reason = "The plate may be too thin for TEMA, if its tubes are expanded."
            calc.open_checks[NAME] = f"{reason} Give tubes.joint."
        return
    how = f"for expanded joints in class {given or 'C'}, less both corrosion allowances"
    calc.by(sources.TEMA_LEAST_THICKNESS).read("T,min", how, least, "mm")
    assurance = None if given else Assurance(least / most, NEEDS_CLASS)
    # A plate that is drawn at the very limit must not fail by the rounding of its units.
    limit = Limit(sheet.thickness * (1 + 1e-9), assurance)
    calc.judge(NAME, "T,min", limit, Mode.LEAST_THICKNESS, unit="mm")
