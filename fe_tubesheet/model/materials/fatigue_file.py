"""Reads a fatigue curve from a table, which may count reversals or give stress ranges."""

import re
from dataclasses import replace

import numpy as np
from pydantic import ValidationInfo

from ...errors import InputError
from ...files.labels import name_and_unit, split_scale
from ...files.tables import Columns
from ..input.table_files import in_unit, read_table_file, refuse_title

_REVERSALS = r"2nf?|(numberof)?reversals(tofailure)?,?(2nf?)?"
_RANGE = r"(stress)?range|(δ|delta)(s|σ|sigma)"
_AMPLITUDE = r"(stress)?amplitude,?(sa)?|alternatingstress|(s|σ|sigma)(a|alt)"
_HEADINGS = {
    "cycles": rf"nf?|(numberof|allowed|allowable)?cycles(tofailure)?,?(nf?)?|{_REVERSALS}",
    "amplitude": rf"{_AMPLITUDE}|{_RANGE}|stress",
}
_PER_UNIT = {"": 1.0, "k": 1e3, "kilo": 1e3, "M": 1e6, "mega": 1e6}
_SAYS_REVERSALS = re.compile(r"\breversals\b|\bhalf[- ]?cycles\b|\b2 ?Nf\b", re.I)
_SAYS_RANGE = re.compile(
    r"\b(stress|strain)[- ]ranges?\b|\branges? of stress|peak[- ]to[- ]peak|double amplitude"
    r"|(Δ|∆|delta[ _]?)(σ|S\b|sigma)|schwingbreite",
    re.I,
)
# These leave a column that is headed only "stress" in doubt.
_MAY_NOT_BE_AMPLITUDE = re.compile(
    r"(?<!temperature )(?<!cycle )\branges?\b|\bmax(imum|\.)? stress|\b(S|σ)_?max\b", re.I
)


def read_fatigue_curve(key: str, name: str, info: ValidationInfo) -> list[list[float]]:
    """Returns rows of cycles and stress amplitude [MPa]."""
    table = read_table_file(key, name, info, _HEADINGS, {"amplitude": "MPa"})
    return np.column_stack([_cycles(table), _amplitudes(table)]).tolist()


def _cycles(table: Columns) -> np.ndarray:
    heading, scaled = table.headings["cycles"], split_scale(table.units["cycles"])
    unit = re.fullmatch(
        r"(?:(k|M|kilo|mega)[- ]?)?(?i:(?:cycles?|nf?|-)|(reversals|half[- ]?cycles|2nf?))?",
        scaled.unit.removesuffix(" to failure"),
    )
    if unit is None or (scaled.has_times_sign and scaled.factor < 1):
        raise InputError(
            f'{table.path}: "{table.units["cycles"]}" in the column "{heading}" is not understood. '
            'Head it "cycles", "cycles [10^3]" or "reversals".'
        )
    are_reversals = bool(unit[2] or re.fullmatch(_REVERSALS, name_and_unit(heading)[0]))
    if not are_reversals:
        refuse_title(
            table,
            _SAYS_REVERSALS.search,
            f'speaks of reversals, and the column is headed "{heading}". Head it "reversals", '
            "or take the word out of the title",
        )
    size = scaled.factor * _PER_UNIT[unit[1] or ""]
    return table.values["cycles"] * size / (2 if are_reversals else 1)


def _amplitudes(table: Columns) -> np.ndarray:
    heading = table.headings["amplitude"]
    unit = table.units["amplitude"]
    words = [name_and_unit(heading)[0], *re.findall(r"range|amplitude", unit.lower())]
    is_range = any(re.fullmatch(_RANGE, word) for word in words)
    is_amplitude = any(re.fullmatch(_AMPLITUDE, word) for word in words)
    advice = 'Head it "stress amplitude" or "stress range", and let the title agree'
    if is_range and is_amplitude:
        raise InputError(f'{table.path}: "{heading}" is both an amplitude and a range. {advice}.')
    if not is_range:
        fault = f'leaves in doubt whether "{heading}" is an amplitude. {advice}'
        refuse_title(table, _SAYS_RANGE.search, fault)
        if not is_amplitude:
            refuse_title(table, _MAY_NOT_BE_AMPLITUDE.search, fault)
    unit = re.sub(r"(?i)range|amplitude", "", unit).strip(" ,")
    table = replace(table, units={"amplitude": unit})
    return in_unit(table, "amplitude", "a stress", "MPa") / (2 if is_range else 1)
