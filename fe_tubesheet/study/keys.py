"""Dotted keys, such as `pattern.pitch` or `load_case.2.hole_pressure`, in a study's tables."""

import copy
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..model.loading.loads import PASS_TABLES, same_name

DEEPEST = 20  # tables and lists inside one another. No study needs half as many
# Either says how large the holes are, so setting one takes the other away.
_ALTERNATIVES = {"hole_diameter": "ligament_efficiency", "ligament_efficiency": "hole_diameter"}


def lowered(key: str) -> str:
    """A plain key in lower case. A dotted one may hold a name, and is lowered as it is followed."""
    return key if "." in key else key.strip().lower()


def holds_names(key: str) -> bool:
    """Whether the keys of this key's table are the user's own text, and not ours."""
    return key.rpartition(".")[2].strip().lower() in PASS_TABLES


def _parts(key: str) -> list[str]:
    """A pass's name comes last, and may have dots of its own."""
    parts = key.split(".")
    if len(parts) > DEEPEST:
        raise InputError(f"The key {key[:40]}... is over {DEEPEST} tables deep.")
    for number, part in enumerate(parts[:-1], 1):
        if holds_names(part):
            return [*parts[:number], ".".join(parts[number:])]
    return parts


def _entries(entries: list[Any], part: str, key: str) -> int | None:
    """The list entry that `part` names or counts from 1, if it does either."""
    for position, entry in enumerate(entries):
        if isinstance(entry, Mapping) and entry.get("name") == part:
            return position
    if not part.isdecimal():
        return None
    if not 1 <= float(part) <= len(entries):
        raise InputError(
            f"{key[:200]}: the entries count from 1 to {len(entries)}, and not {part[:20]}."
        )
    return int(part) - 1


def _places(holder: Any, parts: list[str], key: str) -> list[tuple[Any, Any]]:
    """Each table or list that the key ends in, and the name or position there."""
    part, rest = parts[0], parts[1:]
    slot: str | int | None = lowered(part)
    if isinstance(holder, list):
        slot = _entries(holder, part, key)
        if slot is None:
            if rest and not all(
                isinstance(entry, dict) and lowered(part) in entry for entry in holder
            ):
                raise InputError(f'{key}: no entry of that list is named "{part}".')
            return [place for entry in holder for place in _places(entry, parts, key)]
    elif not isinstance(holder, dict):
        raise InputError(f'{key}: "{part}" comes after a value, which has no keys.')
    elif rest:
        table = holder.setdefault(slot, {})
        if holds_names(part) and isinstance(table, dict):
            return [(table, next((name for name in table if same_name(name, rest[0])), rest[0]))]
    return _places(holder[slot], rest, key) if rest else [(holder, slot)]


def put(tables: dict[str, Any], key: str, value: Any) -> None:
    """A key that skips over a list's entries sets it in all of them."""
    for holder, slot in _places(tables, _parts(key), key):
        holder[slot] = copy.deepcopy(value)
        if slot in _ALTERNATIVES:
            holder.pop(_ALTERNATIVES[slot], None)


def get(tables: dict[str, Any], key: str) -> Any:
    holder, slot = _places(tables, _parts(key), key)[0]
    return holder[slot] if isinstance(holder, list) else holder.get(slot)


def _spelt(key: str) -> str:
    """In lower case, but for the name of a load case, a zone or a pass."""
    parts = _parts(key)
    spelt = [part.lower() for part in parts]
    for number in range(1, len(parts)):
        before = ".".join(spelt[:number])
        is_entry = before in ("load_case", "zone", "drilling.passes") and number < len(parts) - 1
        if is_entry or holds_names(before):
            spelt[number] = parts[number]
    return ".".join(spelt)


def flattened(sweep: Any, prefix: str = "") -> dict[str, Any]:
    """TOML nests a dotted key that has no quotes; a sweep reads the same either way."""
    if not isinstance(sweep, Mapping):
        raise InputError('sweep must be a table, such as "pattern.pitch" = [25, 30].')
    flat: dict[str, Any] = {}
    for key, values in sweep.items():
        nested = isinstance(values, Mapping)
        key = _spelt(f"{prefix}{key}")
        flat |= flattened(values, f"{key}.") if nested else {key: values}
    return flat


def override(tables: dict[str, Any], key: str, value: Any) -> None:
    """Sets a key. One that was swept is then swept no more."""
    key = key.replace('"', "").replace("'", "")
    sweep = tables["sweep"] = flattened(tables.get("sweep", {}))
    if key.startswith("sweep."):
        sweep[key.removeprefix("sweep.")] = value
        return
    put(tables, key, value)
    table, _, last = key.rpartition(".")
    sweep.pop(key, None)
    *path, name = _parts(key)
    if path and holds_names(path[-1]):  # a pass's name may be in another letter case
        for swept in list(sweep):
            if _parts(swept)[:-1] == path and same_name(_parts(swept)[-1], name):
                del sweep[swept]
    sweep.pop(f"{table}.{_ALTERNATIVES.get(last)}", None)
