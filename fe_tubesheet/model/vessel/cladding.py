"""A layer of another metal on one face of the plate."""

from typing import Literal

from ..input.omitted import absent
from ..input.table import Table
from ..input.units import Length
from ..materials.material import Material
from .sides import SideName


class Cladding(Table):
    """A layer of another metal on one face of the plate.

    Attributes:
        thickness: Thickness, in addition to the plate's, which is that of the base metal [mm].
        material: The cladding's material.
        side: The side whose face is clad.
    """

    thickness: Length
    material: Material
    side: Literal["tube", "shell"] = absent(
        "The shell side is not clad: the cladding is on the tube side.", "tube"
    )

    @property
    def face(self) -> SideName:
        return "channel" if self.side == "tube" else "shell"
