"""Works out a formula from its text, so that the calculation sheet shows exactly what is computed.

The notation is an engineer's. Factors stand side by side, as in 6 M/(μ* h²). There are √( ), ln( ),
min( , ), max( , ), | |, and the powers ², ³, ⁴ and ^¼. A symbol may end in * or ', and one with
other marks in it stands in square brackets, as in [E*/E].
"""

import functools
import math
import re
from collections.abc import Mapping
from types import CodeType

_TOKEN = re.compile(
    r"(?P<number>\d+(?:\.\d+)?)"
    r"|(?P<opening>(?:min|max|ln|√)?\()"
    r"|\[(?P<bracketed>[^\]]+)\]"
    r"|(?P<power>[²³⁴]|\^¼)"
    r"|(?P<symbol>[^\W\d²³⁴¼][^\W²³⁴¼]*(?:,[a-z]+)*[*']?)"
    r"|(?P<mark>\S)"
)
_POWERS = {"²": "**2", "³": "**3", "⁴": "**4", "^¼": "**0.25"}
_MARKS = {"+": "+", "−": "-", "/": "/", ",": ",", ")": ")"}
_FUNCTIONS = {"min": min, "max": max, "ln": math.log, "sqrt": math.sqrt, "abs": abs}


def evaluate(formula: str, values: Mapping[str, float]) -> float:
    """Returns the value of a formula, given the value of each of its symbols.

    Formulas come from the rules' own code, and are never a user's text.

    >>> evaluate("6 |M|/(μ* h²) + √(4)", {"M": -100, "μ*": 0.5, "h": 10})
    14.0
    """
    return float(eval(_compiled(formula), {"__builtins__": _FUNCTIONS, "values": values}))


@functools.cache
def _compiled(formula: str) -> CodeType:
    python: list[str] = []
    after_value, in_bars = False, False
    divides = [False]  # at each depth of brackets: whether this product has had a division
    for token in _TOKEN.finditer(formula):
        kind, text = token.lastgroup, token[token.lastgroup or 0]
        if text == "|":
            in_bars = not in_bars
            kind, text = ("opening", "abs(") if in_bars else ("mark", ")")
        if after_value and kind not in ("power", "mark"):
            if divides[-1]:
                raise ValueError(f"In {formula}, a/b c can be read in two ways.")
            python.append("*")
        if kind == "opening":
            divides.append(False)
        elif text == ")":
            divides.pop()
        elif kind == "mark":
            divides[-1] = text == "/"
        python.append(_in_python(kind, text))
        after_value = text == ")" or kind not in ("opening", "mark")
    return compile("".join(python), formula, "eval")


def _in_python(kind: str | None, text: str) -> str:
    if text == "π":
        return repr(math.pi)
    if kind in ("symbol", "bracketed"):
        return f"values[{text!r}]"
    if kind == "power":
        return _POWERS[text]
    if kind == "mark":
        return _MARKS[text]
    return text.replace("√", "sqrt")
