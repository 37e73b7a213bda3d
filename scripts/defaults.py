"""Prints the manual's table of defaults: python scripts/defaults.py > docs/defaults.md"""

import sys
from collections.abc import Iterator

from fe_tubesheet.model.input.omitted import Omission
from fe_tubesheet.model.input.table import Table
from fe_tubesheet.study.defaults import OptionalKey, optional_keys
from fe_tubesheet.study.kinds import KINDS, inputs_of

INTRODUCTION = """\
# Keys that are left out

Saying less never passes more. Each optional key declares which of three things happens without it,
and this page is made from those declarations.

| Left out, it is | Meaning |
|---|---|
| Absent | The exchanger has no such feature, or the study makes no such request |
| Worst | The worst value that is plausible is taken, and the report prints it |
| Open | Its checks cannot pass, and their reason names the key; or the study is refused |

The program cannot know of a feature that the study does not mention. Compare the report's design
data with the drawing, above all for corrosion, vacuum, a part of another metal and the tube layout.
A table that may stand in several places, such as a material, is listed at the first of them.
"""
WORDS = {Omission.ABSENT: "Absent", Omission.WORST: "Worst", Omission.OPEN: "Open"}


def _owner(key: OptionalKey) -> type[Table]:
    """Returns the class that defines a key, which other tables may inherit."""
    return next(
        each for each in key.table.__mro__ if key.name in vars(each).get("__annotations__", {})
    )


def _rows(keys: list[OptionalKey]) -> Iterator[str]:
    """Yields a row for each group of one table's keys that declare the same."""
    groups: dict[tuple[tuple[str, ...], str, str], list[str]] = {}
    for key in keys:
        assert key.declared
        group = key.path, WORDS[key.declared.omission], key.declared.meaning
        groups.setdefault(group, []).append(f"`{key.name}`")
    paths = list(dict.fromkeys(key.path for key in keys))
    for (path, word, meaning), names in sorted(groups.items(), key=lambda g: paths.index(g[0][0])):
        table = f"`{'.'.join(path)}`" if path else ""
        text = meaning.replace("*", r"\*")
        yield f"| {table} | {', '.join(names)} | {word} | {text} |"


def page() -> str:
    lines, seen = [INTRODUCTION], set()
    for kind in sorted(KINDS, key=lambda kind: kind != "tubesheet"):
        keys = []
        for key in optional_keys(inputs_of(kind)):
            is_of_rear = key.path[:1] == ("rear",) and len(key.path) > 1  # which are the front's
            if not is_of_rear and (_owner(key), key.name) not in seen:
                seen.add((_owner(key), key.name))
                keys.append(key)
        if keys:
            lines += [f"## {kind}\n", "| Table | Key | Left out | Meaning |", "|---|---|---|---|"]
            lines += [*_rows(keys), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
