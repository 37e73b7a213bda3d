"""A calculation that a checker can follow by hand."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Step:
    symbol: str
    formula: str  # or the key that an input comes from
    value: float
    unit: str


@dataclass(frozen=True)
class Criterion:
    name: str
    value: float
    limit: float
    unit: str
    of_plate: bool  # whether the plate's thickness is chosen by it

    @property
    def utilisation(self) -> float:
        return abs(self.value) / self.limit


@dataclass
class Calculation:
    """Calling it records a step, and gives the value back."""

    steps: list[Step] = field(default_factory=list)
    criteria: list[Criterion] = field(default_factory=list)
    columns: dict[str, float] = field(default_factory=dict)
    # What the rule leaves unchecked, if the plate's own strength is among it.
    unchecked: str | None = None

    def __call__(
        self, symbol: str, formula: str, value: float, unit: str = "", column: str = ""
    ) -> float:
        self.steps.append(Step(symbol, formula, float(value), unit))
        if column:
            self.columns[column] = float(abs(value) if column.endswith("stress") else value)
        return float(value)

    def limit(
        self,
        name: str,
        value: float,
        rule: str,
        limit: float,
        unit: str = "MPa",
        of_plate: bool = True,
    ) -> None:
        self(f"limit, {name}", rule, limit, unit)
        self.criteria.append(Criterion(name, float(value), float(limit), unit, of_plate))

    @property
    def governing(self) -> Criterion:
        return max(self.criteria, key=lambda criterion: criterion.utilisation)
