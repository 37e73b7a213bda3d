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
    """The failure mode that a criterion guards against."""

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
    """One line of the calculation sheet: a symbol, its formula, its value and its source."""

    symbol: str
    formula: str  # or the key that an input comes from
    value: float
    unit: str
    paragraph: str | None
    sources: Backing


@dataclass(frozen=True)
class Assurance:
    """The part of a limit that still holds when an input that could lower it is missing.

    Attributes:
        share: The fraction of the limit that holds whatever the input is [-].
        remedy: A sentence that tells the user what to give.
        is_gap: Whether the rule itself falls short, so that another model can settle the check.
    """

    share: float
    remedy: str
    is_gap: bool = False


@dataclass(frozen=True)
class Limit:
    """An allowable value. If it has an `assurance`, the value is only an upper bound."""

    value: float
    assurance: Assurance | None = None

    @property
    def sure_value(self) -> float:
        """The lower bound of the limit, which holds whatever the missing input is."""
        return self.value * (self.assurance.share if self.assurance else 1.0)


@dataclass(frozen=True)
class Criterion:
    """A computed value and its limit, which have the same unit."""

    name: str
    value: float
    limit: float
    unit: str
    mode: Mode
    part: PartName
    assurance: Assurance | None = None
    note: str | None = None  # a remark that is printed beside the utilisation
    out_of_range: str | None = None  # why this one criterion can neither pass nor fail

    @property
    def utilisation(self) -> float:
        """The magnitude of the value divided by its limit [-]."""
        return abs(self.value) / self.limit


@dataclass
class Calculation:
    """The steps and criteria of one rule set for one load case.

    `values` holds the latest value of each symbol, for the formulas that follow. `columns` holds
    the values that go into the table of results.
    """

    is_asme: bool = False  # whether the steps cite ASME's paragraphs
    operating: bool = False  # whether the limits are an operating case's or a design case's
    steps: list[Step] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)
    criteria: list[Criterion] = field(default_factory=list)
    columns: dict[str, float] = field(default_factory=dict)
    # What the rule leaves unchecked, if that includes the strength of the plate.
    unchecked: str | None = None
    open_checks: dict[str, str] = field(default_factory=dict)  # the plate's, with the reasons
    lacks_load: str | None = None  # why a load that bends the plate is left out
    takes_like_sheets: bool = False  # whether the other end must be this one's mirror image
    has_tube_growth: bool = False  # whether tube-to-shell thermal expansion is included
    has_radial_growth: bool = False  # whether plate-to-cylinder thermal expansion is included
    out_of_range: list[str] = field(default_factory=list)

    def given(self, symbol: str, key: str, value: float, unit: str = "") -> float:
        """Records an input and returns its value. `key` says where it comes from."""
        return self.by(INPUT).read(symbol, key, value, unit)

    def by(self, source: Source) -> "Equations":
        """Returns a recorder of steps that cite `source`."""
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
        """Records the criterion that the magnitude of `symbol` must not exceed `limit`."""
        value = self.values[symbol]
        self.criteria.append(
            Criterion(
                name, value, limit.value, unit, mode, part, limit.assurance, note, out_of_range
            )
        )

    def outside(self, reason: str) -> None:
        """Records that the rule is outside its range of validity, and warns once."""
        if reason not in self.out_of_range:
            self.out_of_range.append(reason)
            warn(reason)


@dataclass(frozen=True)
class Equations:
    """A recorder of a calculation's steps that come from one source.

    Calling it evaluates a formula, records the step and returns the value.
    """

    calculation: Calculation
    source: Source

    def __call__(self, symbol: str, formula: str, unit: str = "", column: str = "") -> float:
        return self.read(symbol, formula, evaluate(formula, self.calculation.values), unit, column)

    def read(self, symbol: str, how: str, value: float, unit: str = "", column: str = "") -> float:
        """Records and returns a value that is read off a curve or a table.

        If `column` is given, the value also goes into that result column, unless it is filled.
        """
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
        """Records the criterion that the magnitude of `symbol` must not exceed `formula`."""
        limit = Limit(self(f"limit, {name}", formula, unit))
        self.calculation.judge(name, symbol, limit, mode, part, unit, note)
