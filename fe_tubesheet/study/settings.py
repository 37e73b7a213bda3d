"""The KEY=VALUE of `--set`, as it arrives from any shell.

cmd.exe passes single quotes on, and takes double quotes away. So quotes round the whole are
dropped, and a word needs none, even inside a list or a table.
"""

import json
import re
from typing import Any

from ..errors import InputError
from .toml import parsed

# Text in quotes, a mark of TOML's, or a run of anything else.
_TOKEN = re.compile(r"""\s*("(?:[^"\\]|\\.)*"|'[^']*'|[\[\]{},=]|[^\[\]{},=]+)""")


def parse_setting(text: str) -> tuple[str, Any]:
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
    try:
        return parsed(f"value = {value}")["value"]
    except InputError as error:
        raise InputError(f"--set {key}: {error}") from None
    except ValueError:
        return None


def _with_quotes(key: str, value: str) -> str:
    """Round each word of a list or a table that has none."""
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
