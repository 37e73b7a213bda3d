"""A calculation that a checker can follow by hand."""

from dataclasses import dataclass, field
from enum import Enum, auto

from ..errors import warn
from ..model.options import PartName
from .formula import evaluate
from .sources import INPUT, Backing, Source

MOMENT = "N mm/mm"

# The result columns that hold a stress without its sign.
MAGNITUDES = (
    "bending_stress",
    "softened_bending_stress",
    "shear_stress",
    "channel_stress",
    "shell_stress",
    "shell_membrane_stress",
)


class Mode(Enum):
    """The way to fail that a criterion guards against."""

    BENDING = auto()  # with the membrane stress, where the rule adds them
    SHEAR = auto()
    AXIAL = auto()
    BUCKLING = auto()
    PULL_OUT = auto()
    FLANGE = auto()
    LEAST_THICKNESS = auto()  # which holds whatever the loads and the layout are
    OTHER = auto()


@dataclass(frozen=True)
class Step:
    symbol: str
    formula: str  # or the key that an input comes from
    value: float
    unit: str
    paragraph: str | None
    sources: Backing


@dataclass(frozen=True)
class Assurance:
    """For a limit that an input would lower: the share of it that holds whatever the input is."""

    share: float
    remedy: str
    is_gap: bool = False  # whether it is the rule that falls short, so that another model can do


@dataclass(frozen=True)
class Limit:
    value: float
    assurance: Assurance | None = None

    @property
    def sure_value(self) -> float:
        """The limit that holds whatever the missing input is."""
        return self.value * (self.assurance.share if self.assurance else 1.0)


@dataclass(frozen=True)
class Criterion:
    name: str
    value: float
    limit: float
    unit: str
    mode: Mode
    part: PartName
    assurance: Assurance | None = None
    note: str | None = None  # to stand beside its utilisation
    out_of_range: str | None = None  # why this one criterion can neither pass nor fail

    @property
    def utilisation(self) -> float:
        return abs(self.value) / self.limit


@dataclass
class Calculation:
    """`values` has the latest value of each symbol, for the formulas that follow."""

    is_asme: bool = False  # whether ASME's paragraphs are its own
    operating: bool = False  # whether it has an operating case's limits, and not a design case's
    steps: list[Step] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)
    criteria: list[Criterion] = field(default_factory=list)
    columns: dict[str, float] = field(default_factory=dict)
    # What the rule leaves unchecked, if the plate's own strength is among it.
    unchecked: str | None = None
    open_checks: dict[str, str] = field(default_factory=dict)  # of the plate, each with its reason
    lacks_load: str | None = None  # why a load that bends the plate is left out
    takes_like_sheets: bool = False  # whether the other end must be this one's mirror image
    has_tube_growth: bool = False  # whether it has the tubes' expansion against the shell's
    has_radial_growth: bool = False  # and the plate's against its cylinders'
    out_of_range: list[str] = field(default_factory=list)

    def given(self, symbol: str, key: str, value: float, unit: str = "") -> float:
        """Records an input."""
        return self.by(INPUT).read(symbol, key, value, unit)

    def by(self, source: Source) -> "Equations":
        return Equations(self, source)

    def judge(
        self,
        name: str,
        symbol: str,
        limit: Limit,
        mode: Mode,
        part: PartName = "plate",
        unit: str = "MPa",
        note: str | None = None,
        out_of_range: str | None = None,
    ) -> None:
        value = self.values[symbol]
        self.criteria.append(
            Criterion(
                name, value, limit.value, unit, mode, part, limit.assurance, note, out_of_range
            )
        )

    def outside(self, reason: str) -> None:
        """The rule does not hold here."""
        if reason not in self.out_of_range:
            self.out_of_range.append(reason)
            warn(reason)


@dataclass(frozen=True)
class Equations:
    """Those of one source. Calling it works a formula out, records the step and gives the value."""

    calculation: Calculation
    source: Source

    def __call__(self, symbol: str, formula: str, unit: str = "", column: str = "") -> float:
        return self.read(symbol, formula, evaluate(formula, self.calculation.values), unit, column)

    def read(self, symbol: str, how: str, value: float, unit: str = "", column: str = "") -> float:
        """Records a value that is read off a curve or a table. A column keeps its first value."""
        calculation, value = self.calculation, float(value)
        paragraph = self.source.paragraph if calculation.is_asme else None
        calculation.steps.append(Step(symbol, how, value, unit, paragraph, self.source.support))
        calculation.values[symbol] = value
        if column:
            calculation.columns.setdefault(column, abs(value) if column in MAGNITUDES else value)
        return value

    def limit(
        self,
        name: str,
        symbol: str,
        formula: str,
        mode: Mode,
        part: PartName = "plate",
        unit: str = "MPa",
        note: str | None = None,
    ) -> None:
        """Holds the size of `symbol` to `formula`."""
        limit = Limit(self(f"limit, {name}", formula, unit))
        self.calculation.judge(name, symbol, limit, mode, part, unit, note)
