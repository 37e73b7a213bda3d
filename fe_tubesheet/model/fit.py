"""The check that the parts of a tubesheet fit together. It names every conflict at once."""

from functools import partial
from typing import TYPE_CHECKING

from .input.table import ConflictError, all_of
from .vessel.sides import SIDES

if TYPE_CHECKING:
    from .tubesheet import Tubesheet

SAME_DIAMETER = 1e-6  # of the plate's diameter: closer diameters differ by a unit's rounding
LEAST_CLEARANCE = 1e-3  # of the pitch, between a hole and a bore or the edge
# Whether the shell and the channel are integral.
CONFIGURATIONS = {"a": (1, 1), "b": (1, 0), "c": (1, 0), "d": (0, 0), "e": (0, 1), "f": (0, 1)}


def require_fit(sheet: "Tubesheet") -> None:
    """Raises one ConflictError, with a line for each conflict between the sheet's keys."""
    parts = sheet.parts
    of_exchanger = [partial(_require_configuration, sheet), partial(_require_support, sheet)]
    all_of([*of_exchanger, *(check for part in parts for check in part.conflicts())])
    # A junction or a groove is drawn on a plate, a wall and holes that are sound.
    all_of([check for part in parts for check in part.detail_conflicts()])


def _require_configuration(sheet: "Tubesheet") -> None:
    if sheet.configuration is None:
        return
    faults = []
    for name, integral in zip(SIDES[::-1], CONFIGURATIONS[sheet.configuration], strict=True):
        if name in sheet.sides and sheet.sides[name].integral != integral:
            has = f"an integral {name}, with no" if integral else f"a gasketed {name}, with"
            faults.append(f"{has} {name}.gasket_diameter")
    if faults:
        raise ConflictError(f'configuration "{sheet.configuration}" has {"; and ".join(faults)}')


def _require_support(sheet: "Tubesheet") -> None:
    support, held = sheet.support, sheet.support.side
    if held and held not in (sheet.gaskets if support.on_gasket else sheet.cylinders):
        where = "gasket" if support.on_gasket else "end"
        lacking = f"no [{held}]" if held not in sheet.sides else f"no {where} on that side"
        raise ConflictError(
            f'support.at is "{support.at}", but there is {lacking}, so nothing holds '
            "the plate. Add one, or support the plate's edge"
        )
