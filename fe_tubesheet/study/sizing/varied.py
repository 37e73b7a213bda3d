"""The key that a search for a size varies, with its starting value and its step."""

import copy
import math
from dataclasses import dataclass

from ...errors import InputError
from ...model.input.units import convert
from ...pipeline.records.outcome import Record
from .. import keys
from ..schema import unit_of

THICKNESS = "plate.thickness"
RELATIVE_STEP_RANGE = 1e-9, 1e3  # the smallest and the largest step, relative to the key's value
INCH, PSI = 25.4, 0.006894757293168


@dataclass(frozen=True)
class Varied:
    """The key that is varied, and its step in the key's unit. The step has the value's sign."""

    key: str
    unit: str
    step: float
    start: int  # in steps

    @classmethod
    def of(cls, tables: Record, key: str, step: str | None) -> "Varied":
        """Returns the key to vary, starting from its value in a resolved study's `tables`.

        `step` is a number in the key's unit, or has a unit of its own. If it is None, a default
        step is used.
        """
        try:
            value = keys.get(copy.deepcopy(tables), key)
        except InputError:
            value = None
        unit = unit_of(tables["kind"], key.lower().split(".")) if value is not None else ""
        if isinstance(value, str) and unit:
            raise InputError(f"{key} cannot be sized, for it is no size or load. Sweep it instead.")
        if isinstance(value, bool) or not isinstance(value, int | float) or not value:
            raise InputError(
                f"--vary needs a key that has a number other than 0 to start from, and {key} has "
                f"{'none' if value is None else repr(value)[:40]}. Give one with --set."
            )
        size = _step(step, unit) if step else _default_step(key, abs(value), unit, tables)
        least, most = (abs(value) * share for share in RELATIVE_STEP_RANGE)
        if step and not least <= size <= most:
            given = f"{value:g} {unit}".strip()
            raise InputError(
                f"--step {step.strip()} is out of all proportion to {key} ({given}). "
                "Give one nearer to 1% of that, or leave it out."
            )
        if isinstance(value, int):
            size = max(round(size), 1)
        start = max(round(abs(value) / size), 1)
        return cls(key, unit, size if value > 0 else -size, start)


def _step(text: str, unit: str) -> float:
    try:
        size = (
            convert(text, "a step of that key", "delta_degC" if unit == "degC" else unit)
            if unit
            else float(text)
        )
    except ValueError as error:
        raise InputError(f"--step {text}: {error}.") from None
    if not 0 < size < math.inf:
        raise InputError(f"--step must be more than 0, and not {text}.")
    return size


def _default_step(key: str, value: float, unit: str, tables: Record) -> float:
    """Returns the default step, in the key's unit.

    It is 1 mm or 1/16 in for a plate's thickness. For any other key it is a power of ten in the
    report's units, of about 1% of the value.
    """
    is_us = tables["report_units"] == "us"
    if key.endswith(THICKNESS):
        return INCH / 16 if is_us else 1.0
    shown = {"mm": INCH, "MPa": PSI}.get(unit, 1.0) if is_us else 1.0
    return shown * 10.0 ** math.floor(math.log10(value / shown / 50))
