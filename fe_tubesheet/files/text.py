"""Reads text files as editors and spreadsheets save them."""

import codecs
from pathlib import Path

from ..errors import InputError

# UTF-32 comes first because its mark starts as UTF-16's does.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """Returns a file's bytes, and raises an InputError if it is unreadable or exceeds `limit`."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(data) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit / 1e6:g} MB.")
    return data


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if data[1::2].count(0) > len(data) / 4:
        return ["utf-16-le"]
    if data[::2].count(0) > len(data) / 4:
        return ["utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]


def in_code_page(data: bytes) -> bool:
    """Whether the text is in a legacy code page, which has to be guessed, and not in Unicode."""
    return "utf-8" in _encodings(data) and data.decode(errors="replace").encode() != data


def decode(path: Path, data: bytes) -> str:
    """Returns a file's text, with "\\n" for every line end.

    A wrong guess of a Windows code page can alter only free text.
    """
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return (
                text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
            )
    raise InputError(f"{path}: is not a text file. Save it as UTF-8.")
