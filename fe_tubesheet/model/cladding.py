"""A layer of another metal on one face of the plate."""

from typing import Literal

from .material import Material
from .omitted import absent
from .sides import SideName
from .table import Table
from .units import Length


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
