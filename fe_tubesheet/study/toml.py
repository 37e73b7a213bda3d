"""The reading of a TOML file, or of a caller's mapping, into plain dicts and lists."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ..errors import InputError, warn
from ..files.text import decode, in_code_page, read_bytes
from ..pipeline.records.outcome import Record
from . import keys

LARGEST_FILE = 1_000_000
LONGEST_LIST = 500_000
LONGEST_INTEGER = 1024  # bits, as in the largest float
_SURROGATE = re.compile("[\ud800-\udfff]")
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?m)(?:^|[\[{{,])(?:{_KEY_PART}\.){{{10 * keys.DEEPEST}}}")


def _require_bounded(value: Any, key: str = "", depth: int = 0) -> None:
    """Raises an InputError if a value is too deep or too long to copy, or to print in a message."""
    if depth > keys.DEEPEST:
        raise InputError(f'Tables or lists are over {keys.DEEPEST} deep, at "{key[:40]}".')
    if isinstance(value, Mapping):
        for name, entry in value.items():
            _require_bounded(entry, str(name), depth + 1)
    elif isinstance(value, list | tuple | range):
        if value[LONGEST_LIST:]:
            raise InputError(f"{key} has more than {LONGEST_LIST:,} entries.")
        for entry in value:
            _require_bounded(entry, key, depth + 1)
    elif isinstance(value, str) and _SURROGATE.search(value):
        raise InputError(f"{key} has a byte that is no letter in this system's encoding.")
    elif isinstance(value, int) and value.bit_length() > LONGEST_INTEGER:
        raise InputError(f"{key} must be a finite number, and has hundreds of digits.")


def plain(value: Any, under: str = "") -> Any:
    """Returns a copy made of plain dicts and lists, with its keys in lower case.

    A caller's arrays become lists. `under` is the key that holds the value. The names of passes
    keep their letter case.
    """
    _require_bounded(value, under)
    return _plain(value, under)


def _plain(value: Any, under: str = "") -> Any:
    if isinstance(value, Mapping) and keys.holds_names(under):
        return {str(name): _plain(entry) for name, entry in value.items()}
    if isinstance(value, Mapping):
        lowered = {keys.lowered(str(key)): _plain(entry, str(key)) for key, entry in value.items()}
        if len(lowered) < len(value):
            twice = Counter(keys.lowered(str(key)) for key in value).most_common(1)[0][0]
            raise InputError(
                f'The key "{twice}" stands twice in one table, in different letter case.'
            )
        return lowered
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, list | tuple | range):
        return [_plain(entry, under) for entry in value]
    return value.tolist() if hasattr(value, "tolist") else value


def parsed(text: str) -> Record:
    """Returns the tables of TOML text.

    Raises a ValueError if the text is not TOML, and an InputError if it is too deep or too long.
    """
    # The parser's time grows with the square of a key's depth.
    if _DEEP_KEY.search(text):
        raise InputError(f"A key is over {keys.DEEPEST} tables deep.")
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:  # Python's limit on the digits of an integer
        raise InputError("A number has thousands of digits.") from None
    except RecursionError:
        raise InputError(f"Tables or lists are over {keys.DEEPEST} deep.") from None
    _require_bounded(tables)
    return tables


def read_toml(path: Path) -> Record:
    """Returns the tables of a TOML file, or raises an InputError that gives the likely cause."""
    data = read_bytes(path, LARGEST_FILE)
    text, guessed = decode(path, data), in_code_page(data)
    try:
        # Text pasted from a web page or a document may have spaces that TOML does not allow.
        tables = parsed(re.sub("[\u00a0\u202f\u2009]", " ", text).replace("\u200b", ""))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except ValueError as error:
        cause = _likely_cause(text, str(error))
        if guessed:
            cause += " It is not in UTF-8: save it so."
        raise InputError(f"{path}: is not valid TOML: {error}.{cause}") from None
    if guessed and (word := re.search(r"\w{0,20}[^\0-\x7f][^\s'\"]{0,20}", str(tables))):
        warn(
            f'{path} is not in UTF-8, and was read as Western European, as in "{word[0]}". '
            "If that is wrong, save it as UTF-8."
        )
    return tables


def _likely_cause(text: str, error: str) -> str:
    """Returns advice on the line that a TOML error names, or "" if no common mistake fits."""
    at = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(at[1]) - 1][:1000] if at else ""
    causes = {
        r"=\s*[-+]?\d+,\d": "Write decimals with a point, and thousands with no comma.",
        r'\d ?""': "Put a length with an inch mark in single quotes, as in '1 3/4\"'.",
        r"=\s*[-+]?[\d.]+(\s+[^\s#]|[-/°a-df-zA-DF-Z])": (
            'A number with its unit goes in quotes, as in "150 mm".'
        ),
        r"[“”‘’]": 'Use straight quotes: ".',
        r'".*\\': "Write a file's path with / in place of \\.",
        r"(?i)=\s*(true|false)": "Write true and false in lower case.",
        r"=\s*[A-Za-z]": 'A word goes in quotes, as in "BEM".',
    }
    return next((f" {cause}" for rule, cause in causes.items() if re.search(rule, line)), "")
