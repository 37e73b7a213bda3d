"""The source of each group of equations, and how many sources agree on it.

None is verified against a standard's own text. The two public programs that serve as sources are
thepvguy/calctoys and GianFossi/LancioNET10.
"""

from dataclasses import dataclass
from enum import StrEnum


class Backing(StrEnum):
    """The strength of the evidence for an equation."""

    TWO = "two"  # sources that agree
    ONE = "one"
    MEMORY = "memory"  # no source at all
    OURS = "ours"  # statics, or our own choice where the sources are silent
    INPUT = "input"


@dataclass(frozen=True)
class Source:
    """The evidence for a group of equations, and the paragraph that they belong to."""

    support: Backing
    paragraph: str | None = None  # of ASME VIII-1


INPUT = Source(Backing.INPUT)
OURS = Source(Backing.OURS)

PERFORATED_PLATE = Source(Backing.TWO, "UHX-11")
U_TUBE = Source(Backing.TWO, "UHX-12")
FIXED = Source(Backing.TWO, "UHX-13")
FLOATING = Source(Backing.TWO, "UHX-14")
FLANGED_EXTENSION = Source(Backing.TWO, "UHX-9")
BOLT_LOAD_OF_CASE = Source(Backing.ONE)  # calctoys
DESIGN_BOLT_LOAD = Source(Backing.TWO, "Appendix 2")
BUCKLING_FACTOR = Source(Backing.ONE, "UHX-13")  # calctoys lacks the cap
RADIAL_GROWTH = Source(Backing.ONE, "UHX-13")  # LancioNET10
HEMISPHERE = Source(Backing.MEMORY)  # membrane theory; that UHX has it is from memory
SHEAR_UNDER_YIELD = Source(Backing.MEMORY)  # of recent editions
JOINT_LOAD = Source(Backing.ONE)  # calctoys
WELDED_JOINT = Source(Backing.ONE, "UW-20")  # LancioNET10
WELD_ON_CLADDING = Source(Backing.MEMORY, "UW-20")
WELD_WITH_HEAT = Source(Backing.MEMORY, "UW-20")
EXPANDED_JOINT = Source(Backing.MEMORY, "Appendix A")

CELAREK_AND_TALAGA = Source(Backing.ONE)
TEMA = Source(Backing.TWO)  # published calculation sheets
TEMA_PRESSURES = Source(Backing.ONE)  # LancioNET10
TEMA_LEAST_THICKNESS = Source(Backing.MEMORY)
