"""Numbers in a table's cells, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable

_SPACES = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # as East Asian keyboards type
_SHAPE = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]+(?:[eEdD][-+]?\d+)?")
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")  # most cells, which need no tidying


def tidy(cell: str) -> str:
    """Returns a cell with a spreadsheet's minus signs, brackets and thousands spaces made plain."""
    cell = cell.translate(_FULL_WIDTH)
    text = _SPACES.sub("", re.sub(r"\s", " ", cell).strip().removeprefix("'")).replace("−", "-")
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


def is_number(cell: str | float) -> bool:
    return isinstance(cell, float) or bool(_PLAIN.fullmatch(cell) or _SHAPE.fullmatch(tidy(cell)))


def in_figures(text: str, is_inches: bool) -> str | float:
    """Rewrites a power of ten, or a fraction of an inch, as a plain number. Other text is kept.

    >>> in_figures("2,5 x 10^6", False), in_figures("1 3/4", True)
    ('2,5e6', 1.75)
    """
    if power := re.fullmatch(r"(?:([-+]?[\d.,]+) ?[xX×*·] ?)?10(?:\^|\*\*)([-+]?\d+)", text):
        return f"{power[1] or 1}e{power[2]}"
    fraction = re.fullmatch(r"(-?)(?:(\d+)[ -])?(\d+)/(\d+)", text)
    if is_inches and fraction and int(fraction[3]) < int(fraction[4]):
        size = int(fraction[2] or 0) + int(fraction[3]) / int(fraction[4])
        return -size if fraction[1] else size
    return text


def read_number(cell: str, mark: str) -> float | None:
    """Returns a cell's number with `mark` as the decimal mark, or None if that does not fit."""
    if (plain := _PLAIN.fullmatch(cell)) and (mark == "." or not plain[1]):
        return float(cell)
    decimal, group = re.escape(mark), re.escape(",."[mark == ","])
    text = tidy(cell)
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+)"
    if not (
        is_number(text) and re.fullmatch(rf"[-+]?{whole}(?:{decimal}\d*)?(?:[a-zA-Z].*)?", text)
    ):
        return None
    return float(re.sub(group, "", text).replace(mark, ".").lower().replace("d", "e"))


def decimal_mark(cells: Iterable[tuple[int, str]], semicolons: bool) -> str:
    """Returns the decimal mark that fits all the cells, which are given with their row numbers.

    1,234 alone is ambiguous, so another cell or the separator must settle it. Raises a ValueError
    if nothing does, or if the cells disagree.
    """
    proof: dict[str, tuple[int, str]] = {}
    doubt: dict[str, tuple[int, str]] = {}
    for row, cell in cells:
        point, comma = read_number(cell, "."), read_number(cell, ",")
        if point is None and comma is None:
            raise ValueError(f'row {row}: "{cell[:40]}" is not a number')
        if point is None or comma is None:
            proof.setdefault("," if point is None else ".", (row, cell))
        elif point != comma:
            doubt.setdefault("," if "," in cell else ".", (row, cell))
    if len(proof) == 2:
        (one, first), (other, second) = proof["."], proof[","]
        raise ValueError(
            f'row {one} has a decimal point ("{first}") and row {other} a decimal comma '
            f'("{second}"). Use one of them throughout'
        )
    if proof:
        return next(iter(proof))
    usual, unusual = (",", ".") if semicolons else (".", ",")
    if unusual in doubt:
        row, cell = doubt[unusual]
        raise ValueError(
            f'row {row}: in "{cell}", "{unusual}" may mark decimals or thousands. Save the table '
            "without separators between thousands, and with other than three decimals"
        )
    return usual
