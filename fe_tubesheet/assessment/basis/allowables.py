"""The stress that a part is allowed in a load case, and the temperature that it is taken at."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...analyses.vessel.stresses import Span
from ...calibration import TABLE_OVERRUN
from ...model.loading.loads import LoadCase
from ...model.materials.material import ByTemperature, Material
from ...model.options import Limits
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import MetalPart
from .load_cases import AssessedLoadCase, Category

Temperatures = Mapping[MetalPart, Span]

# The codes' first column serves for all of this range, so a table that starts in it does too.
AMBIENT = Span(-30.0, 40.0)


@dataclass(frozen=True)
class Allowable:
    """The design stress, or in a test the yield stress [MPa], at a temperature [°C]."""

    stress: float | None
    temperature: float | None = None
    lacking: str = ""  # why there is none
    doubt: str | None = None  # why it may be too high


def metal_parts(sheet: Tubesheet) -> list[MetalPart]:
    """Returns the names of the described parts that have an allowable stress."""
    parts: list[MetalPart] = ["plate", *sheet.walls]
    return [*parts, "tubes"] if sheet.tubes else parts


def is_within(table: ByTemperature, temperature: float) -> bool:
    """Whether a table of properties covers a temperature [°C]."""
    first, last = table.temperature[0], table.temperature[-1]
    if first <= AMBIENT.hottest:
        first = min(first, AMBIENT.coldest)
    return first - TABLE_OVERRUN <= temperature <= last + TABLE_OVERRUN


def _past_table(key: str, table: ByTemperature, temperature: float) -> str | None:
    if is_within(table, temperature):
        return None
    return (
        f"{key}.by_temperature runs from {table.temperature[0]:.4g} to "
        f"{table.temperature[-1]:.4g} °C, and is needed at {temperature:.4g} °C. Extend the table."
    )


def design_stress(metal: Material, key: str, temperature: float | None) -> Allowable:
    """Returns the metal's least design stress up to a temperature [°C].

    Taking the least means that heat never raises a limit. `key` is the material's, for messages.
    """
    table, plain = metal.by_temperature, metal.design_stress
    if table is None or table.design_stress is None:
        doubt = _past_yield_table(metal, key, temperature)  # buckling's limits rest on it
        return Allowable(plain, temperature, f"Give {key}.design_stress.", doubt)
    if temperature is None:
        lacking = f"Give design.temperature, to look up {key}.by_temperature by."
        return Allowable(plain, None, lacking)
    least = metal.least_up_to("design_stress", temperature)
    return Allowable(least, temperature, doubt=_past_table(key, table, temperature))


def _past_yield_table(metal: Material, key: str, temperature: float | None) -> str | None:
    if temperature is None or not (metal.by_temperature and metal.varies("yield_stress")):
        return None
    return _past_table(key, metal.by_temperature, temperature)


def part_temperatures(sheet: Tubesheet, case: LoadCase, conducted: Temperatures) -> Temperatures:
    """Returns each part's range of temperature, from conduction or as given [°C].

    A part with neither may be anywhere in the load case's range.
    """
    if not case.thermal:
        return {}
    given: dict[MetalPart, tuple[float | None, ...]] = {
        "plate": case.plate_temperature or (None,),
        "channel": (case.channel_temperature,),
        "shell": (case.shell_temperature,),
        "tubes": tuple(case.given_tube_temperatures),
    }
    spans = {}
    for part in metal_parts(sheet):
        values = [value for value in given[part] if value is not None] or case.temperatures
        spans[part] = Span(min(values), max(values))
        if case.fluids and part in conducted:
            spans[part] = conducted[part]
    return spans


@dataclass(frozen=True)
class Allowables:
    """The allowable stresses in one load case. `temperatures` has each part's range [°C]."""

    sheet: Tubesheet
    assessed_case: AssessedLoadCase
    temperatures: Temperatures

    @classmethod
    def of(
        cls,
        sheet: Tubesheet,
        assessed_case: AssessedLoadCase,
        conducted: Temperatures | None = None,
    ) -> "Allowables":
        return cls(
            sheet, assessed_case, part_temperatures(sheet, assessed_case.case, conducted or {})
        )

    def primary(self, part: MetalPart) -> Allowable:
        """Returns a part's allowable for the stress from pressure and bolt load."""
        return self.primary_of(self.sheet.metal_of(part), self.sheet.material_key(part), part)

    def primary_of(self, metal: Material, key: str, part: MetalPart) -> Allowable:
        """Returns the primary allowable of any metal that is as hot as `part`."""
        if self.assessed_case.category is Category.TEST:
            lacking = f"A test's limits need {key}.yield_stress."
            hottest = self._own_temperature(part)
            at = self.sheet.assembly_temperature if hottest is None else hottest
            return Allowable(
                metal.yield_at(at), hottest, lacking, _past_yield_table(metal, key, at)
            )
        if self.assessed_case.category is Category.BOLT_UP:
            if metal.design_stress_cold:
                return Allowable(metal.design_stress_cold)
            # A table that starts above the assembly temperature errs on the safe side.
            cold = design_stress(metal, key, self.sheet.assembly_temperature)
            return Allowable(cold.stress, None, cold.lacking)
        if self.assessed_case.as_design:
            return design_stress(metal, key, self.assessed_case.design_temperature)
        return design_stress(metal, key, self._operating_temperature(part))

    def secondary(self, part: MetalPart) -> Allowable:
        """Returns a part's allowable for the stress that includes the thermal load.

        In an operating case it is taken at the part's own temperature.
        """
        return self.secondary_of(self.sheet.metal_of(part), self.sheet.material_key(part), part)

    def secondary_of(self, metal: Material, key: str, part: MetalPart) -> Allowable:
        if self.assessed_case.category is not Category.OPERATING:
            return self.primary_of(metal, key, part)
        return design_stress(metal, key, self._operating_temperature(part))

    def _own_temperature(self, part: MetalPart) -> float | None:
        return self.temperatures[part].hottest if part in self.temperatures else None

    def _operating_temperature(self, part: MetalPart) -> float | None:
        hottest = self._own_temperature(part)
        return self.assessed_case.design_temperature if hottest is None else hottest

    @property
    def doubt(self) -> str | None:
        """The reason to doubt every stress of the case, if any part is outside its table."""
        for part, span in self.temperatures.items():
            if table := self.sheet.metal_of(part).by_temperature:
                key = self.sheet.material_key(part)
                if past := _past_table(key, table, span.hottest) or _past_table(
                    key, table, span.coldest
                ):
                    return past
        return None


def range_limit(allowables: Allowables, part: MetalPart, limits: Limits) -> float | None:
    """Returns the limit on the range of P+Q, S_PS [MPa], or None with no allowable.

    By the yield stress it is twice the hot value, which is at most Sy(cold) + Sy(hot).
    """
    allowable = allowables.secondary(part)
    if limits.range_by_yield:
        stress = allowables.sheet.metal_of(part).yield_at(allowable.temperature)
        return 2 * stress if stress else None
    if allowables.assessed_case.category is Category.TEST:  # whose allowable is the yield stress
        metal = allowables.sheet.metal_of(part)
        key = allowables.sheet.material_key(part)
        allowable = design_stress(metal, key, allowables.assessed_case.design_temperature)
    return limits.p_q_range * allowable.stress if allowable.stress else None
