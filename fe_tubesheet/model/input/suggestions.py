"""Suggests the key that a mistyped one stands for, and never one of another physical quantity."""

import difflib
import re
from collections.abc import Collection

# The trade's other names for a key. The first of each entry's keys that the table has is meant.
_SYNONYMS = {
    ("design_stress",): ("allowable_stress", "allowable", "design_strength", "s", "sm"),
    ("youngs_modulus",): ("elastic_modulus", "modulus_of_elasticity", "modulus", "e"),
    ("poissons_ratio",): ("poisson", "nu"),
    ("yield_stress",): ("yield_strength", "yield", "sy", "proof_stress"),
    ("tensile_stress",): ("tensile_strength", "ultimate_strength", "uts", "su"),
    ("expansion",): ("thermal_expansion", "expansion_coefficient", "alpha", "cte"),
    ("conductivity",): ("thermal_conductivity",),
    ("outer_diameter",): ("outside_diameter", "od"),
    ("inner_diameter",): ("inside_diameter", "id", "bore"),
    ("wall", "thickness"): ("thickness", "wall", "wall_thickness"),
    ("corrosion",): ("corrosion_allowance",),
    ("service_class",): ("class", "tema_class"),
    ("pitch",): ("tube_pitch",),
    ("tubes",): ("tube",),
    ("plate",): ("tubesheet",),
}
# Keys that people look for, and that are not quite any of ours.
_HINTS = {
    ("outer_tube_limit", "otl"): (
        "hole_circle_diameter",
        "Subtract one tube's diameter from it, and give that as hole_circle_diameter",
    ),
    ("corrosion", "corrosion_allowance"): (
        "corrosion_tube_side",
        "Give each face its own: corrosion_tube_side and corrosion_shell_side",
    ),
}
LIKENESS = 0.8  # the similarity above which one word is taken as a typing error for another


def _words(key: str) -> list[str]:
    return re.findall(r"[a-z0-9]+", key.lower().replace("'", ""))


def _is_typo(typed: str, word: str) -> bool:
    """Whether `typed` is `word` or a typo for it. Short symbols, like ez and gz, must be exact."""
    if min(len(typed), len(word)) < 4:
        return typed == word
    is_swap = sorted(typed) == sorted(word)
    return is_swap or difflib.SequenceMatcher(None, typed, word).ratio() > LIKENESS


def meant_key(typed: str, known: Collection[str]) -> str | None:
    """Returns the one known key that is a synonym, or differs only by typos or word order."""
    words = _words(typed[:100])
    for keys, names in _SYNONYMS.items():
        if "_".join(words) in names and (found := [key for key in keys if key in known]):
            return found[0]
    near = []
    for key in known:
        key_words = _words(key)
        if "".join(words) == "".join(key_words) or sorted(words) == sorted(key_words):
            return key
        if len(words) == len(key_words) and all(map(_is_typo, words, key_words)):
            near.append(key)
    return near[0] if len(near) == 1 else None


def advice(typed: str, known: Collection[str]) -> str:
    """Returns the advice for an unknown key: a suggestion, a hint, or the list of known keys."""
    if meant := meant_key(typed, known):
        return f'Did you mean "{meant}"?'
    for names, (key, hint) in _HINTS.items():
        if "_".join(_words(typed)) in names and key in known:
            return hint
    return f"The keys here are {', '.join(known)}"
