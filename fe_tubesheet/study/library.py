"""Materials that stand in files of their own, so that a company can keep one library."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..model.input.partial import Unread
from ..model.input.words import squeezed
from ..model.materials.material import Material
from ..pipeline.records.outcome import Record
from .toml import plain, read_toml

MATERIAL_KEYS = ("material", "material_at_plate")


@dataclass(frozen=True)
class Borrowed:
    """The properties of one of the study's materials that came from a file."""

    key: str
    path: Path
    names: tuple[str, ...]


def with_source(fault: str, borrowed: list[Borrowed]) -> str:
    """An error's sentence, and the file that its key stands in if that is not the study."""
    for material in borrowed:
        if any(fault.startswith(f"{material.key}.{name}") for name in material.names):
            return f"{fault} It is read from {material.path}."
    return fault


def _materials(holder: Any, prefix: str = "") -> Iterator[tuple[Record, str, str]]:
    """Each table that has a material, the material's key there, and its dotted key."""
    if isinstance(holder, list):
        for number, entry in enumerate(holder, 1):
            yield from _materials(entry, f"{prefix}{number}.")
    elif isinstance(holder, dict):
        for key, value in holder.items():
            if key in MATERIAL_KEYS:
                yield holder, key, prefix + key
            elif key not in ("sweep", "drilling"):
                yield from _materials(value, f"{prefix}{key}.")


def name_files(tables: Record) -> None:
    """Turns material = "steel.toml" into a table, whose keys can then be set one by one."""
    for holder, key, _ in _materials(tables):
        if isinstance(holder[key], str):
            holder[key] = {"file": holder[key]}


def borrow_materials(
    tables: Record, folder: Path, swept: Record, faults: list[str]
) -> list[Borrowed]:
    """Fills in each material that names a file. What the study gives beside the name stands.

    It adds a sentence to `faults` for each that cannot be read.
    """
    name_files(tables)
    borrowed = []
    for holder, key, dotted in _materials(tables):
        own = holder[key]
        if not isinstance(own, dict) or "file" not in own:
            continue
        holder[key] = Unread()
        if {f"{dotted}.file", f"{dotted}.name"} & swept.keys():
            faults.append(f'To sweep over materials, list whole ones under "{dotted}".')
            continue
        try:
            path = _path(own.pop("file"), folder)
            found = _entry(path, own.get("name"))
        except InputError as error:
            faults.append(f"{dotted}: {error}")
            continue
        _move_curve(found, path.parent)
        holder[key] = {"name": path.stem} | found | own
        borrowed.append(Borrowed(dotted, path, tuple(found.keys() - own.keys())))
    return borrowed


def _path(name: object, folder: Path) -> Path:
    if not isinstance(name, str) or "\0" in name or not name.lower().endswith(".toml"):
        raise InputError(
            f"{name!r} is not the name of a .toml file. No material is built in: give its "
            "properties, or the file that holds them."
        )
    return folder / name.replace("\\", "/")


def _entry(path: Path, name: object) -> Record:
    """A file holds one material's keys, or a table for each material under its name."""
    content = read_toml(path)
    if any(key.lower() in Material.model_fields for key in content):
        return _checked(path, plain(content), name)
    if [key.lower() for key in content] == ["material"]:
        return _checked(path, plain(content)["material"], name)
    names = ", ".join(f'"{key}"' for key in content) or "none"
    wanted = [key for key in content if name is None or squeezed(key) == squeezed(str(name))]
    if len(wanted) != 1:
        fault = "Give the name of one" if name is None else f'Not exactly one is "{name}"'
        raise InputError(f"{path} has the materials {names}. {fault}.")
    return {"name": wanted[0]} | _checked(path, plain(content[wanted[0]]), None)


def _checked(path: Path, material: Any, name: object) -> Record:
    if not isinstance(material, dict):
        raise InputError(f"{path}: a material must be a table of keys, not {material!r}.")
    its_own = material.get("name")
    if name is not None and its_own and squeezed(str(its_own)) != squeezed(str(name)):
        raise InputError(f'{path} holds "{its_own}", and not "{name}".')
    return material


def _move_curve(material: Record, folder: Path) -> None:
    """A curve's file is beside the material that names it."""
    for table in (material.get("plasticity"), material.get("fatigue")):
        name = table.get("curve") if isinstance(table, dict) else None
        if isinstance(table, dict) and isinstance(name, str) and "." in name:
            table["curve"] = str(folder.absolute() / name.replace("\\", "/"))
