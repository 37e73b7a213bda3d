"""The parsing of `--set KEY=VALUE`, as any shell may deliver it.

cmd.exe keeps single quotes and removes double quotes. So quotes around the whole setting are
dropped, and a word needs no quotes, even inside a list or a table.
"""

import json
import re
from typing import Any

from ..errors import InputError
from .toml import parsed

# A quoted string, a TOML delimiter, or a run of any other characters.
_TOKEN = re.compile(r"""\s*("(?:[^"\\]|\\.)*"|'[^']*'|[\[\]{},=]|[^\[\]{},=]+)""")


def parse_setting(text: str) -> tuple[str, Any]:
    """Returns the key and the value of KEY=VALUE. A value that is not TOML is read as text."""
    text = text.strip()
    if len(text) > 2 and text[0] == text[-1] == "'" and "'" not in text.partition("=")[0][1:]:
        text = text[1:-1]
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f'--set needs KEY=VALUE, such as plate.thickness=120, not "{text}".')
    if value[0] in "[{":
        value = _with_quotes(key, value)
    elif value[:2] in ("'[", "'{") and value[-2:] in ("]'", "}'") and key != "title":
        value = _with_quotes(key, value[1:-1])
    read = _toml(key, value)
    if read is None and value[0] in "[{\"'":
        raise InputError(f"--set {key}: {value} is not a TOML value.")
    return key, value if read is None else read


def _toml(key: str, value: str) -> Any:
    """Returns the value that the text stands for in TOML, or None if it is not valid TOML."""
    try:
        return parsed(f"value = {value}")["value"]
    except InputError as error:
        raise InputError(f"--set {key}: {error}") from None
    except ValueError:
        return None


def _with_quotes(key: str, value: str) -> str:
    """Returns the text of a list or a table with quotes around each unquoted word."""
    if _toml(key, value) is not None:
        return value
    tokens = [token.strip() for token in _TOKEN.findall(value)]
    is_word = [
        token not in "[]{},=" and following != "=" and _toml(key, token) is None
        for token, following in zip(tokens, [*tokens[1:], ""], strict=True)
    ]
    for word in (token for token, quoted in zip(tokens, is_word, strict=True) if quoted):
        if word[0].isdigit() and (joined := re.search(rf"\d+,{re.escape(word)}", value)):
            raise InputError(
                f"--set {key}: {joined[0]} may be one value or two. Write a number without "
                "commas, and put a space after each comma of the list."
            )
    return " ".join(
        json.dumps(token, ensure_ascii=False) if quoted else token
        for token, quoted in zip(tokens, is_word, strict=True)
    )
