"""The [sweep] table of a study: its validation, and the points that it defines."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

from ..errors import InputError
from ..model.input.partial import Unread
from ..pipeline.records.outcome import Record
from . import keys

MOST_POINTS = 10_000
MOST_KEYS = 100


def take_sweep(tables: Record, faults: list[str]) -> dict[str, list]:
    """Removes the sweep from the tables, and returns the values of each key that can be swept.

    It adds a sentence to `faults` for whatever is wrong with the sweep.
    """
    try:
        given = keys.flattened(tables.pop("sweep", {}))
    except InputError as error:
        faults.append(str(error))
        return {}
    if len(given) > MOST_KEYS:
        faults.append(f"The sweep has {len(given):,} keys, and the limit is {MOST_KEYS}.")
        return {}
    sweep = {}
    for key, values in given.items():
        if key in ("kind", "title", "report_units") or key.split(".")[0] in ("sweep", "project"):
            faults.append(f"{key} cannot be swept.")
        elif isinstance(values, list) and values:
            sweep[key] = values
        else:
            faults.append(f'sweep."{key}" must be a list of one value or more.')
            with suppress(InputError):
                keys.put(tables, key, Unread())
    if {"pattern.hole_diameter", "pattern.ligament_efficiency"} <= sweep.keys():
        faults.append("Sweep pattern.hole_diameter or pattern.ligament_efficiency, not both.")
    if (count := point_count(sweep)) > MOST_POINTS:
        shown = f"{count:,}" if count < 10**18 else "over 1e18"
        faults.append(f"The sweep has {shown} points, and the limit is {MOST_POINTS:,}.")
        return {key: values[:1] for key, values in sweep.items()}
    return sweep


def point_count(sweep: dict[str, list]) -> int:
    return math.prod(map(len, sweep.values()))


def positions(sweep: dict[str, list]) -> Iterator[tuple[int, ...]]:
    """Yields each point as the index of its value in each swept list.

    The first few points cover every value, starting with the first and the last, so that a bad
    value is found early.
    """
    lengths = [len(values) for values in sweep.values()]
    longest = max(lengths, default=1)
    first = [tuple(min(n, last - 1) for last in lengths) for n in (0, longest, *range(longest))]
    return iter(dict.fromkeys([*first, *itertools.product(*map(range, lengths))]))
