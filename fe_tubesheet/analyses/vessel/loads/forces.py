"""The axial forces on a whole vessel, and the check that a model can carry them."""

from collections.abc import Iterator

import numpy as np

from ....errors import InputError
from ....model.input.table import listed
from ....model.loading.loads import LoadCase
from ....model.tubesheet import Tubesheet
from ....rules.lacking import lacking_wall


def axial_loads(sheet: Tubesheet, case: LoadCase) -> np.ndarray:
    """Returns every force along z on the whole vessel but the support's and the springs' [N]."""
    return np.array([force for part in sheet.parts for force in part.axial_forces(case)])


def _missing_keys(sheet: Tubesheet) -> Iterator[str]:
    if sheet.has_straight_tubes:
        if not sheet.tubes:
            yield from ("tubes.outer_diameter", "tubes.wall")
        if not (sheet.tubes and sheet.tubes.length):
            yield "tubes.length"
        if sheet.exchanger == "fixed":
            yield from lacking_wall(sheet, "shell")
        elif not sheet.shell:
            yield "shell"
        if not sheet.channel:
            yield "channel"
    if sheet.cylinders:
        for name, side in sheet.sides.items():
            if not side.integral and side.bolt_circle_diameter is None:
                yield f"{name}.bolt_circle_diameter"


def _require_balance(sheet: Tubesheet, case: LoadCase) -> None:
    loads = axial_loads(sheet, case)
    if abs(loads.sum()) > 1e-9 * abs(loads).sum():
        raise InputError(
            f'Load case "{case.name}" is out of balance by {loads.sum():,.0f} N, and nothing holds '
            "the plate. Give support.at; or close the vessel with exchanger, a channel and a shell."
        )


def require_vessel(sheet: Tubesheet, cases: list[LoadCase]) -> None:
    """Raises an InputError if the finite-element models cannot hold or load the vessel."""
    is_supported = sheet.support.at != "none"
    faults = []
    if sheet.has_straight_tubes and is_supported:
        faults.append(
            f"The tubes hold the plate of a {sheet.exchanger} exchanger, "
            f'so support.at must be "none", not "{sheet.support.at}".'
        )
    if missing := list(_missing_keys(sheet)):
        faults.append(f"A finite-element model of this vessel needs {listed(missing)}.")
    if faults:
        raise InputError(" ".join(faults))
    if not (is_supported or sheet.has_straight_tubes):
        for case in cases:
            _require_balance(sheet, case)
