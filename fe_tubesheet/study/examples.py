"""The studies that ship with the package."""

import difflib
import tomllib
from pathlib import Path

from ..errors import InputError


def examples() -> dict[str, Path]:
    """Returns the path of each shipped study, by its name."""
    package = Path(__file__).parents[1]
    # A wheel has them inside the package, and a checkout beside it.
    folder = package / "studies" if (package / "studies").is_dir() else package.parent / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def title(example: Path) -> str:
    return tomllib.loads(example.read_text(encoding="utf-8"))["title"]


def write_example(name: str, folder: Path) -> Path:
    """Copies a shipped study into a folder, and returns the copy's path. It overwrites nothing."""
    shipped, name = examples(), name.removesuffix(".toml")
    if name not in shipped:
        near = difflib.get_close_matches(name, shipped, n=1)
        advice = f'Did you mean "{near[0]}"?' if near else f"They are {', '.join(shipped)}."
        raise InputError(f'No shipped study is named "{name}". {advice}')
    # A table or a drawing that the study names is copied with it.
    text = shipped[name].read_text(encoding="utf-8")
    beside = sorted(set(shipped[name].parent.glob("*.*")) - {shipped[name]})
    sources = [shipped[name], *(path for path in beside if f'"{path.name}"' in text)]
    for source in sources:
        if (folder / source.name).exists():
            raise InputError(f"{folder / source.name} is there already, and is left as it is.")
    for source in sources:
        with (folder / source.name).open("xb") as file:
            file.write(source.read_bytes())
    return folder / shipped[name].name
