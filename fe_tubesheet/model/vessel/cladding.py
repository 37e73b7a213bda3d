"""A layer of another metal on one face of the plate."""

from typing import Literal

from ..input.omitted import absent
from ..input.table import Table
from ..input.units import Length
from ..materials.material import Material
from .sides import SideName


class Cladding(Table):
    """Its `thickness` is over and above the plate's, which is the base metal's alone."""

    thickness: Length
    material: Material
    side: Literal["tube", "shell"] = absent(
        "The shell side is not clad: the cladding is on the tube side.", "tube"
    )

    @property
    def face(self) -> SideName:
        return "channel" if self.side == "tube" else "shell"
