"""The kinds of part that an exchanger may have. A new kind is one module, and one entry here."""

from contextlib import suppress

from ..model.input.table import FaultyKeyError
from ..model.tubesheet import Tubesheet
from ..model.vessel.sides import SIDES
from .cylinder import GasketedCylinder, IntegralCylinder
from .expansion_joint import ExpansionJoint
from .flange import Flange
from .part import Part
from .plate import Plate
from .side import SidePart
from .tubes import Bundle

SIDE_PARTS: list[type[SidePart]] = [IntegralCylinder, Flange, GasketedCylinder, ExpansionJoint]


def parts_of(sheet: Tubesheet) -> list[Part]:
    """Returns the plate, the channel's parts, the shell's parts and the tubes, in that order."""
    on_sides = [kind(sheet, name) for name in SIDES for kind in SIDE_PARTS]
    parts = []
    for part in (Plate(sheet), *on_sides, Bundle(sheet)):
        # A sheet with a faulty key is refused, and the other parts' conflicts are named with it.
        with suppress(FaultyKeyError):
            if part.is_present:
                parts.append(part)
    return parts
