"""The studies that ship with the package."""

import difflib
import tomllib
from pathlib import Path

from ..errors import InputError


def examples() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel has them inside the package, and a checkout beside it.
    folder = package / "studies" if (package / "studies").is_dir() else package.parent / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def title(example: Path) -> str:
    return tomllib.loads(example.read_text(encoding="utf-8"))["title"]


def write_example(name: str, folder: Path) -> Path:
    shipped, name = examples(), name.removesuffix(".toml")
    if name not in shipped:
        near = difflib.get_close_matches(name, shipped, n=1)
        advice = f'Did you mean "{near[0]}"?' if near else f"They are {', '.join(shipped)}."
        raise InputError(f'No shipped study is named "{name}". {advice}')
    target = folder / shipped[name].name
    try:
        with target.open("xb") as file:
            file.write(shipped[name].read_bytes())
    except FileExistsError:
        raise InputError(f"{target} is there already, and is left as it is.") from None
    return target
