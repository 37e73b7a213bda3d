"""Dotted keys, such as `pattern.pitch` or `load_case.2.hole_pressure`, in a study's tables."""

import copy
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..model.loading.loads import PASS_TABLES, same_name

DEEPEST = 20  # levels of nested tables and lists. No study needs half as many
# Either key gives the size of the holes, so setting one removes the other.
_ALTERNATIVES = {"hole_diameter": "ligament_efficiency", "ligament_efficiency": "hole_diameter"}


def lowered(key: str) -> str:
    """Returns a plain key in lower case. A dotted key may hold a name, and is left unchanged."""
    return key if "." in key else key.strip().lower()


def holds_names(key: str) -> bool:
    """Whether the keys of this key's table are names that the user chose, such as a pass's."""
    return key.rpartition(".")[2].strip().lower() in PASS_TABLES


def _parts(key: str) -> list[str]:
    """Returns a key split at its dots. A pass's name comes last, and may itself contain dots."""
    parts = key.split(".")
    if len(parts) > DEEPEST:
        raise InputError(f"The key {key[:40]}... is over {DEEPEST} tables deep.")
    for number, part in enumerate(parts[:-1], 1):
        if holds_names(part):
            return [*parts[:number], ".".join(parts[number:])]
    return parts


def _entry_index(entries: list[Any], part: str, key: str) -> int | None:
    """Returns the index of the entry that `part` names or numbers from 1, or else None."""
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


def _locations(container: Any, parts: list[str], key: str) -> list[tuple[Any, Any]]:
    """Returns each table or list that a key leads to, with the name or the index in it."""
    part, rest = parts[0], parts[1:]
    slot: str | int | None = lowered(part)
    if isinstance(container, list):
        slot = _entry_index(container, part, key)
        if slot is None:
            if rest and not all(
                isinstance(entry, dict) and lowered(part) in entry for entry in container
            ):
                raise InputError(f'{key}: no entry of that list is named "{part}".')
            return [place for entry in container for place in _locations(entry, parts, key)]
    elif not isinstance(container, dict):
        raise InputError(f'{key}: "{part}" comes after a value, which has no keys.')
    elif rest:
        table = container.setdefault(slot, {})
        if holds_names(part) and isinstance(table, dict):
            return [(table, next((name for name in table if same_name(name, rest[0])), rest[0]))]
    return _locations(container[slot], rest, key) if rest else [(container, slot)]


def put(tables: dict[str, Any], key: str, value: Any) -> None:
    """Sets a dotted key. A key that names no entry of a list is set in every entry."""
    for container, slot in _locations(tables, _parts(key), key):
        container[slot] = copy.deepcopy(value)
        if slot in _ALTERNATIVES:
            container.pop(_ALTERNATIVES[slot], None)


def get(tables: dict[str, Any], key: str) -> Any:
    """Returns the value of a dotted key. If it leads to several entries, this is the first."""
    container, slot = _locations(tables, _parts(key), key)[0]
    return container[slot] if isinstance(container, list) else container.get(slot)


def _normalised(key: str) -> str:
    """Returns a key in lower case, except for the name of a load case, a zone or a pass."""
    parts = _parts(key)
    normalised = [part.lower() for part in parts]
    for number in range(1, len(parts)):
        before = ".".join(normalised[:number])
        is_entry = before in ("load_case", "zone", "drilling.passes") and number < len(parts) - 1
        if is_entry or holds_names(before):
            normalised[number] = parts[number]
    return ".".join(normalised)


def flattened(sweep: Any, prefix: str = "") -> dict[str, Any]:
    """Returns a sweep's values by dotted key. TOML nests a dotted key that has no quotes."""
    if not isinstance(sweep, Mapping):
        raise InputError('sweep must be a table, such as "pattern.pitch" = [25, 30].')
    flat: dict[str, Any] = {}
    for key, values in sweep.items():
        nested = isinstance(values, Mapping)
        key = _normalised(f"{prefix}{key}")
        flat |= flattened(values, f"{key}.") if nested else {key: values}
    return flat


def override(tables: dict[str, Any], key: str, value: Any) -> None:
    """Sets a dotted key as `--set` does, and removes it from the sweep if it was swept."""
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
