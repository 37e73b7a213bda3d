"""Flow stress against equivalent plastic strain."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from ..input.omitted import absent, left_open
from ..input.table import ConflictError, Table
from ..input.table_files import OR_FILE, in_unit, read_table_file, refuse_title
from ..input.units import Number, PositiveStress, Strain, Strength, Stress
from .law_tables import (
    NEEDED_BY_LAW,
    NOT_TABLED,
    LawTable,
    Temperatures,
    blended,
    shares,
    with_first_row,
)

_KEYS = {
    "bilinear": ("yield_stress", "plastic_modulus"),
    "ludwik": ("yield_stress", "coefficient", "exponent"),
    "table": ("curve",),
}
_HEADINGS = {
    "plastic_strain": r"(true|eq|equivalent)?plasticstrain|peeq|e(ps)?pl?|εp",
    "stress": r"(true|flow|yield)?stress|sigma|σ",
}
_UNITS = {"plastic_strain": "mm/mm", "stress": "MPa"}
_STRESSES = ("yield_stress", "plastic_modulus", "coefficient")
Curve = tuple[tuple[Strain, PositiveStress], ...]  # εp and σ


class PlasticTable(LawTable):
    """A plastic law's constants against temperature. The flow stress is interpolated linearly.

    Attributes:
        temperature: The rising temperatures. Every other key has a value for each [°C].
        yield_stress: Initial yield stress [MPa].
        plastic_modulus: Slope of the bilinear law against plastic strain [MPa].
        coefficient: Coefficient of Ludwik's law [MPa].
        curve: Pairs of plastic strain [-] and true stress [MPa].
    """

    yield_stress: tuple[Strength, ...] | None = absent(NOT_TABLED)
    plastic_modulus: tuple[Annotated[Stress, Field(ge=0)], ...] | None = absent(NOT_TABLED)
    coefficient: tuple[PositiveStress, ...] | None = absent(NOT_TABLED)
    curve: tuple[Curve, ...] | None = absent(NOT_TABLED)


class Plasticity(Table):
    """A von Mises plastic law.

    Attributes:
        law: "bilinear" is σ = yield_stress + plastic_modulus εp. "ludwik" is εp = ((σ −
            yield_stress)/coefficient)^exponent. "table" follows `curve`.
        hardening: "isotropic", or for the bilinear law "kinematic".
        yield_stress: Initial yield stress [MPa].
        plastic_modulus: Slope of the bilinear law against plastic strain [MPa].
        coefficient: Coefficient of Ludwik's law [MPa].
        exponent: Exponent of Ludwik's law [-].
        curve: Pairs of plastic strain [-] and true stress [MPa], or the name of a file of them.
        by_temperature: The law's constants against temperature.
    """

    law: Literal["bilinear", "ludwik", "table"]
    hardening: Literal["isotropic", "kinematic"] = left_open(
        "Hardening is isotropic. Creep-fatigue is open where that could keep a cycle from "
        "yielding back and forth.",
        "isotropic",
    )
    yield_stress: Strength | None = left_open(NEEDED_BY_LAW)
    plastic_modulus: Stress | None = left_open(NEEDED_BY_LAW)
    coefficient: PositiveStress | None = left_open(NEEDED_BY_LAW)
    exponent: Annotated[Number, Field(ge=1, le=50)] | None = left_open(NEEDED_BY_LAW)
    curve: Annotated[Curve, OR_FILE] | None = left_open(NEEDED_BY_LAW)
    by_temperature: PlasticTable | None = absent("The law is the same at every temperature.")

    @model_validator(mode="before")
    @classmethod
    def _curve_from_file(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, Mapping) or not isinstance(given.get("curve"), str):
            return given
        key = "material.plasticity.curve"
        table = read_table_file(key, given["curve"], info, _HEADINGS, _UNITS)
        if not re.search("(?i)true", table.headings["stress"]):
            refuse_title(
                table,
                re.compile(
                    r"(?i)^(?!.*\btrue\b).*\b(engineering|nominal) (stress|strain|curve)"
                ).search,
                'says that the curve is not of true stress. Give true stress, headed "true stress"',
            )
        strain = in_unit(table, "plastic_strain", "a strain", "mm/mm")
        curve = np.column_stack([strain, in_unit(table, "stress", "a stress", "MPa")]).tolist()
        _check_curve(curve, [f"{table.path}, row {row}" for row in table.rows])
        return {**given, "curve": curve}

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        needed, table = _KEYS[self.law], "material.plasticity"
        others = dict.fromkeys(key for keys in _KEYS.values() for key in keys if key not in needed)
        merged = with_first_row(self, self.by_temperature, table)
        merged.require(table, f'the law "{self.law}"', needed, *others)
        if self.hardening == "kinematic" and self.law != "bilinear":
            raise ConflictError(f'{table}.hardening can be "kinematic" for the bilinear law only')
        if (self.plastic_modulus or 0) < 0:
            raise ConflictError(
                f"{table}.plastic_modulus is negative, so the curve softens. It must be 0 or more"
            )
        for curve in self.curves:
            _check_curve(curve, [f"point {n + 1}" for n in range(len(curve))])
        return self

    @property
    def curves(self) -> tuple[Curve, ...]:
        """The curves of the law "table": a single one, or one for each temperature."""
        if self.by_temperature and self.by_temperature.curve:
            return self.by_temperature.curve
        return () if self.curve is None else (self.curve,)

    def constant(self, name: str, temperature: Temperatures) -> Any:
        """Returns a constant of the law at a temperature [°C], or 0 if the law has no such one."""
        table = self.by_temperature
        if table is None or getattr(table, name) is None:
            return getattr(self, name) or 0.0
        at = table.temperature[-1] if temperature is None else temperature
        return np.interp(at, table.temperature, getattr(table, name))

    def _interpolate_curves(self, values: list[Any], temperature: Temperatures) -> Any:
        if self.by_temperature is None:
            return values[0]
        return blended(shares(self.by_temperature.temperature, temperature), values)

    @property
    def first_yield(self) -> float:
        """The least initial yield stress at any temperature [MPa]."""
        return self.yield_up_to(np.inf)

    @property
    def is_level(self) -> bool:
        """Whether the law is perfectly plastic at every temperature."""
        known = self.by_temperature.temperature if self.by_temperature else (None,)
        return all(np.ptp(self.flow_stress(np.array([0.0, 10.0]), at)) == 0 for at in known)

    def yield_up_to(self, temperature: float) -> float:
        """Returns the least initial yield stress up to a temperature [°C], in MPa.

        A strength that is found in this way never rises with temperature.
        """
        known = self.by_temperature.temperature if self.by_temperature else ()
        passed = [temperature, *(at for at in known if at < temperature)]
        return min(float(self.flow_stress(np.zeros(()), at)) for at in passed)

    def flow_stress(self, strain: np.ndarray, temperature: Temperatures = None) -> np.ndarray:
        """Returns the flow stress [MPa] at each plastic strain, in monotonic loading.

        A tabulated curve is constant beyond its last point.
        """
        if self.curves:
            stresses = [np.interp(strain, *np.transpose(curve)) for curve in self.curves]
            return self._interpolate_curves(stresses, temperature)
        first = self.constant("yield_stress", temperature)
        if self.exponent:
            return first + self.constant("coefficient", temperature) * strain ** (1 / self.exponent)
        return first + self.constant("plastic_modulus", temperature) * strain

    def curve_slope(self, strain: np.ndarray, temperature: Temperatures) -> np.ndarray:
        """Returns the plastic modulus of the law "table" at each plastic strain [MPa]."""
        found = []
        for strains, stresses in map(np.transpose, self.curves):
            slopes = np.append(np.diff(stresses) / np.diff(strains), 0)
            found.append(slopes[np.searchsorted(strains, strain, "right") - 1])
        return self._interpolate_curves(found, temperature)

    def at(self, temperature: float | None) -> Self:
        """Returns the law at one temperature [°C], with no table."""
        if self.by_temperature is None:
            return self
        plain: dict[str, Any] = {"by_temperature": None}
        if self.curves:
            strains = np.unique([strain for curve in self.curves for strain, _ in curve])
            stresses = self.flow_stress(strains, temperature)
            plain["curve"] = tuple(zip(strains.tolist(), stresses.tolist(), strict=True))
        else:
            for name in self.by_temperature.columns:
                plain[name] = float(self.constant(name, temperature))
        return self.model_copy(update=plain)

    def scaled(self, ratio: float) -> Self:
        """Returns the law with every stress multiplied by `ratio`."""

        def times(name: str, value: Any) -> Any:
            if name == "curve":
                return value and tuple((strain, ratio * stress) for strain, stress in value)
            return value and ratio * value

        changed = {name: times(name, getattr(self, name)) for name in (*_STRESSES, "curve")}
        if table := self.by_temperature:
            columns = {n: tuple(times(n, v) for v in row) for n, row in table.columns.items()}
            changed["by_temperature"] = table.model_copy(update=columns)
        return self.model_copy(update=changed)

    @staticmethod
    def level(stress: float) -> "Plasticity":
        """Returns a perfectly plastic law with this yield stress [MPa]."""
        return Plasticity(law="bilinear", yield_stress=stress, plastic_modulus=0)

    def hardened(self) -> "Plasticity | None":
        """Returns a perfectly plastic law at the saturation stress, or None if there is none.

        The law must have no table of temperatures.
        """
        if self.curve:
            return self.level(self.curve[-1][1])
        return self if self.plastic_modulus == 0 else None


def _check_curve(curve: Any, places: list[str]) -> None:
    key = "material.plasticity.curve"
    if not curve or curve[0][0] != 0:
        raise ConflictError(f"{key} must start at a plastic strain of 0, with the yield stress")
    for ((strain, stress), (later, higher)), place in zip(pairwise(curve), places[1:], strict=True):
        if later <= strain:
            raise ConflictError(f"{key}: the plastic strain must rise, and does not at {place}")
        if higher < stress:
            raise ConflictError(
                f"{key} softens at {place}, from {stress:g} to {higher:g} MPa. Give true stress, "
                "up to its peak"
            )
