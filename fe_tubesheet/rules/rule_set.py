"""What a rule set is given, and what it must offer."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ..model.loading.design import Tema, Uhx, Wudt
from ..model.loading.loads import LoadCase
from ..model.tubesheet import Tubesheet
from .calculation import Calculation


@dataclass(frozen=True)
class RuleOptions:
    """The study's tables that only one rule set reads. Each has that rule set's name."""

    uhx: Uhx = field(default_factory=Uhx)
    tema: Tema = field(default_factory=Tema)
    wudt: Wudt = field(default_factory=Wudt)


@dataclass(frozen=True)
class Job:
    """One load case of a vessel whose metals have plain properties, as hot as that case is."""

    sheet: Tubesheet
    case: LoadCase
    options: RuleOptions
    design_bolt_load: float  # W: the most that any load case needs, or as given
    loosening: str | None = None  # why heat may loosen an expanded joint


@dataclass(frozen=True)
class RuleSet:
    title: str
    source: str  # a sentence
    missing: Callable[[Tubesheet, RuleOptions, bool], list[str]]  # its keys; with thermal load?
    calculate: Callable[[Job], Calculation]
    # Those of the keys that only some models use, which it does.
    uses: Callable[[Tubesheet], tuple[str, ...]] = lambda _: ()
    # Whether an operating case has laxer limits than a design case.
    relaxes: Callable[[Tubesheet], bool] = lambda _: False
    assumptions: Callable[[Tubesheet, RuleOptions], list[str]] = lambda *_: []
