"""Materials that are read from files of their own, so that a company can keep one library."""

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
class LibraryMaterial:
    """A material that was read from a file: its dotted key, the file, and the properties read."""

    key: str
    path: Path
    names: tuple[str, ...]


def with_source(fault: str, borrowed: list[LibraryMaterial]) -> str:
    """Returns an error's sentence, with the library file added if the faulty key came from one."""
    for material in borrowed:
        if any(fault.startswith(f"{material.key}.{name}") for name in material.names):
            return f"{fault} It is read from {material.path}."
    return fault


def _materials(container: Any, prefix: str = "") -> Iterator[tuple[Record, str, str]]:
    """Yields each table that has a material, with the material's key in it and its dotted key."""
    if isinstance(container, list):
        for number, entry in enumerate(container, 1):
            yield from _materials(entry, f"{prefix}{number}.")
    elif isinstance(container, dict):
        for key, value in container.items():
            if key in MATERIAL_KEYS:
                yield container, key, prefix + key
            elif key not in ("sweep", "drilling"):
                yield from _materials(value, f"{prefix}{key}.")


def name_files(tables: Record) -> None:
    """Turns material = "steel.toml" into a table, whose keys can then be set one by one."""
    for container, key, _ in _materials(tables):
        if isinstance(container[key], str):
            container[key] = {"file": container[key]}


def borrow_materials(
    tables: Record, folder: Path, swept: Record, faults: list[str]
) -> list[LibraryMaterial]:
    """Fills in each material that names a file, and returns what was read from each file.

    A property that the study gives overrides the file's. A sentence is added to `faults` for each
    material that cannot be read.
    """
    name_files(tables)
    borrowed = []
    for container, key, dotted in _materials(tables):
        given = container[key]
        if not isinstance(given, dict) or "file" not in given:
            continue
        container[key] = Unread()
        if {f"{dotted}.file", f"{dotted}.name"} & swept.keys():
            faults.append(f'To sweep over materials, list whole ones under "{dotted}".')
            continue
        try:
            path = _path(given.pop("file"), folder)
            found = _read_material(path, given.get("name"))
        except InputError as error:
            faults.append(f"{dotted}: {error}")
            continue
        _resolve_curve_paths(found, path.parent)
        container[key] = {"name": path.stem} | found | given
        borrowed.append(LibraryMaterial(dotted, path, tuple(found.keys() - given.keys())))
    return borrowed


def _path(name: object, folder: Path) -> Path:
    if not isinstance(name, str) or "\0" in name or not name.lower().endswith(".toml"):
        raise InputError(
            f"{name!r} is not the name of a .toml file. No material is built in: give its "
            "properties, or the file that holds them."
        )
    return folder / name.replace("\\", "/")


def _read_material(path: Path, name: object) -> Record:
    """Returns a material's keys from a file, which holds one material or several by name."""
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
    stored_name = material.get("name")
    if name is not None and stored_name and squeezed(str(stored_name)) != squeezed(str(name)):
        raise InputError(f'{path} holds "{stored_name}", and not "{name}".')
    return material


def _resolve_curve_paths(material: Record, folder: Path) -> None:
    """Makes the path of each curve's file absolute. It is relative to the material's file."""
    for table in (material.get("plasticity"), material.get("fatigue")):
        name = table.get("curve") if isinstance(table, dict) else None
        if isinstance(table, dict) and isinstance(name, str) and "." in name:
            table["curve"] = str(folder.absolute() / name.replace("\\", "/"))
