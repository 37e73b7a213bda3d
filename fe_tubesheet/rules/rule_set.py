"""The inputs of a rule set, and the interface that it must offer."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ..model.loading.design import Tema, Uhx, Wudt
from ..model.loading.loads import LoadCase
from ..model.tubesheet import Tubesheet
from .calculation import Calculation


@dataclass(frozen=True)
class RuleOptions:
    """The study's tables that only one rule set reads, each under that rule set's name."""

    uhx: Uhx = field(default_factory=Uhx)
    tema: Tema = field(default_factory=Tema)
    wudt: Wudt = field(default_factory=Wudt)


@dataclass(frozen=True)
class Job:
    """The inputs of one calculation: a load case, and the vessel at that case's temperatures.

    The properties of the metals are single values, and not tables against temperature.
    """

    sheet: Tubesheet
    case: LoadCase
    options: RuleOptions
    design_bolt_load: float  # W [N]: the most that any load case needs, or as given
    loosening: str | None = None  # why heat may loosen an expanded joint


@dataclass(frozen=True)
class RuleSet:
    """A design code's method for a tubesheet.

    Attributes:
        title: The code's name, as the report prints it.
        source: A sentence that says where the equations come from.
        missing: Returns the keys that it needs and the study lacks. The last argument says whether
            there is a thermal load.
        calculate: Returns the calculation of one load case.
        uses: Returns the keys that it uses, among those that only some models use.
        relaxes: Returns whether an operating case has higher limits than a design case.
        assumptions: Returns sentences for the report on what it assumes.
    """

    title: str
    source: str
    missing: Callable[[Tubesheet, RuleOptions, bool], list[str]]
    calculate: Callable[[Job], Calculation]
    uses: Callable[[Tubesheet], tuple[str, ...]] = lambda _: ()
    relaxes: Callable[[Tubesheet], bool] = lambda _: False
    assumptions: Callable[[Tubesheet, RuleOptions], list[str]] = lambda *_: []
