"""Keeps a table on the page: one that is too wide goes on in a second table."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..report_parts import ReportTable

PAGE = 128  # digits across a printed page, at a table's size of type
PADDING = 2.2  # of a cell, in digits
LONGEST_WORD = 22  # letters. A longer one may break
NUMBER = re.compile(r"[-+±<]?[\d,.]+(e[-+]\d+|×10\S+)?[%°]?([ \u00a0][^\s]{1,12})?( \(\S{1,9}\))?")


def is_number(text: str) -> bool:
    """Whether the text is a number, perhaps with a unit or an error, that must not wrap."""
    return bool(NUMBER.fullmatch(text))


def _least_width(texts: list[str]) -> float:
    """Returns a column's least width, in digits. Sentences wrap, but not into a thin column."""
    widths = [0.0]
    for text in texts:
        if is_number(text):
            widths.append(len(text))
        else:
            longest = max(map(len, text.split(" ")))
            widths.append(max(min(longest, LONGEST_WORD), min(len(text) / 3, LONGEST_WORD)))
    return max(widths) + PADDING


def fitted(table: ReportTable) -> Iterator[ReportTable]:
    """Yields the table in parts that fit the page. Each repeats the columns that name the rows."""
    columns = [list(column) for column in zip(table.header, *table.rows, strict=True)]
    widths = [_least_width(column) for column in columns]
    if sum(widths) <= PAGE:
        yield table
        return
    named = max(table.text_columns, 1) if table.text_columns < len(columns) else 1
    while named > 1 and sum(widths[:named]) > 0.6 * PAGE:
        named -= 1
    parts: list[list[int]] = [[]]
    for number in range(named, len(columns)):
        if parts[-1] and sum(widths[n] for n in (*range(named), *parts[-1], number)) > PAGE:
            parts.append([])
        parts[-1].append(number)
    for part in parts:
        kept = [*range(named), *part]
        yield replace(
            table,
            title=table.title if part is parts[0] else f"{table.title}, continued",
            header=[table.header[n] for n in kept],
            rows=[[row[n] for n in kept] for row in table.rows],
            note=table.note if part is parts[-1] else "",
            text_columns=sum(n < table.text_columns for n in kept),
        )
