"""The headings of a table whose columns are separated only by spaces.

A heading may have several words, or be wrapped over several lines, so the words of a line are not
simply its columns.
"""

import re
from collections.abc import Callable, Sequence

Span = tuple[int, int]  # of characters in a line

# Headings of several words, which are known to be one even among single spaces.
_PHRASES = (
    r"(?:true|path)\s(?:distance|length|position)|arc\slength|distance\salong\spath",
    r"(?:node|element)\s(?:label|number|id)|int\spt|@loc\s\d+",
    r"[xyz]\s(?:location|coordinate|coord)",
    r"(?:von\s)?mises(?:\sstress)?|stress\sintensity|(?:s\.)?(?:max|mid|min)\.?\sprincipal",
    r"(?:stress|sigma|tau)\s(?:[xyz]{2}|[123]{2})(?:\scomponent)?",
)
_UNIT_AFTER = r"(?:\s+[\[(](?![\d.]+[\])])[^\])]+[\])])*"  # "(5)" is a negative number
_WORD = re.compile(rf"(?![\[(])(?:(?:{'|'.join(_PHRASES)})(?!\S)|\S+){_UNIT_AFTER}|\S+", re.I)
_BETWEEN_GAPS = re.compile(r"\S+(?: \S+)*")
_ABAQUS_REMARK = re.compile(r"@Loc \d+|\(Avg: \d+%\)")


def words(line: str) -> list[str]:
    """Returns a line's words. A known phrase counts as one word, with any unit after it."""
    return _WORD.findall(line)


def headings(
    lines: Sequence[str], columns: Sequence[Span], known: Callable[[str], bool]
) -> tuple[list[str] | None, int]:
    """Returns each column's heading, and how many of the last `lines` hold them.

    The lines are those above the first row. The earlier ones may be a title.
    """
    best, most, depth = None, 0, 0
    stacked: list[list[str]] = []
    for line in reversed(lines):
        cells = _cells(line, columns)
        if cells is None:
            break
        stacked.insert(0, cells)
        joined = [_joined(parts, known) for parts in zip(*stacked, strict=True)]
        if (count := sum(map(known, joined))) > most:
            best, most, depth = joined, count, len(stacked)
    return best, depth


def _joined(parts: Sequence[str], known: Callable[[str], bool]) -> str:
    first, *below = [_ABAQUS_REMARK.sub("", part).strip() for part in parts]
    whole = " ".join(filter(None, [first, *below]))
    unit = "".join(below)
    if known(first) and unit and unit[0] not in "[(" and not known(whole):
        return f"{first} [{unit}]"  # which is refused later, if it is no unit
    return whole


def _cells(line: str, columns: Sequence[Span]) -> list[str] | None:
    """Returns a line's text for each column, or None if that is ambiguous."""
    line = re.sub(r"^\s*[#%]", lambda mark: " " * len(mark[0]), line)
    phrases = list(_BETWEEN_GAPS.finditer(line))
    if len(phrases) == len(columns):
        return [phrase[0] for phrase in phrases]
    single = words(line)
    # A column of row numbers has no heading, so a heading of two words would make up the count.
    first_is_bare = len(phrases) > 1 and phrases[0].start() > columns[0][1] + 1
    if len(single) == len(columns) and not first_is_bare:
        return single
    cells = [""] * len(columns)
    for phrase in phrases:
        distances = [abs(sum(phrase.span()) - sum(column)) for column in columns]
        nearest, second = sorted(distances)[:2]
        place = distances.index(nearest)
        if cells[place] or nearest > second / 2:
            return None
        cells[place] = phrase[0]
    return cells
