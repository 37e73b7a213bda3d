"""Translates TEMA types, layout angles and other trade terms into a study's choices."""

import re
from typing import Any

# A TEMA type is its front head, its shell and its rear head. The last says how the bundle is held.
_TEMA_TYPE = re.compile(r"(?:TEMA[ -]*(?:TYPE )?)?([ABCND])-?([EFGHJKX])-?([LMNPSTUW])")
_REAR_HEADS = {
    **dict.fromkeys("LMN", "fixed"),
    **dict.fromkeys("ST", "floating"),
    "P": "floating_externally_sealed",  # an outside-packed head
    "W": "floating_internally_sealed",  # a sheet in a lantern ring, by UHX's name for it
    "U": "u_tube",
}
_EXCHANGERS = {"fixedtubesheet": "fixed", "floatinghead": "floating", "utubes": "u_tube"}
_LAYOUTS = {30: "triangular", 45: "rotated_square", 60: "rotated_triangular", 90: "square"}
_LAYOUT_ANGLE = re.compile(r"(\D*)(\d\d)(?:\.0*)? ?(?:[°º˚]|deg(?:ree)?s?\.?)?(\D*)")


def squeezed(text: str) -> str:
    """Returns text in lower case without separators, so that "U-tube" equals "u_tube"."""
    return re.sub(r"[\s_()-]", "", text.lower())


def tema_type(given: object) -> str | None:
    """Returns the three letters of a TEMA type, or None if the value is not one."""
    match = _TEMA_TYPE.fullmatch(given.strip().upper()) if isinstance(given, str) else None
    return "".join(match.groups()) if match else None


def tema_letters(given: object) -> str:
    """Returns the three letters of a TEMA type, and refuses anything else."""
    if letters := tema_type(given):
        return letters
    raise ValueError(f'must be a TEMA type such as "BEM", not {given!r}')


def is_fixed_kettle(letters: str | None) -> bool:
    """Whether that TEMA type has a kettle between two fixed tubesheets."""
    return letters is not None and letters[1] == "K" and letters[2] in "LMN"


def has_unlike_heads(letters: str | None) -> bool:
    """Whether that TEMA type is fixed, and only one of its heads is integral with its tubesheet."""
    return (
        letters is not None and letters[2] in "LMN" and (letters[0] in "CN") != (letters[2] == "N")
    )


def exchanger_named(given: Any) -> Any:
    """Returns the kind of exchanger for a TEMA type or a synonym. Other values are unchanged."""
    if letters := tema_type(given):
        return _REAR_HEADS[letters[2]]
    return _EXCHANGERS.get(squeezed(given), given) if isinstance(given, str) else given


def layout_named(given: Any) -> Any:
    """Returns the layout for a TEMA angle, alone or beside a name that agrees with it.

    Other values are unchanged.
    """
    match = _LAYOUT_ANGLE.fullmatch(str(given).strip().lower())
    if not match or int(match[2]) not in _LAYOUTS:
        return given
    layout = _LAYOUTS[int(match[2])]
    name = squeezed(match[1] + match[3])
    return layout if name in ("", squeezed(layout), layout.removeprefix("rotated_")) else given
