"""The materials of a vessel's deck."""

from collections.abc import Iterator
from enum import Enum

import numpy as np

from ..fem.nonlinear.mises import MisesLaw
from ..model.materials.material import Material
from .cards import comment, line
from .laws import has_tiny_coefficient, inelastic_cards

ROWS_BETWEEN = 13


class Variant(Enum):
    """The effects of temperature on a metal in an elastic step. The value is its name's suffix."""

    PLAIN = ""  # the plain modulus
    HOT = "_HOT"  # the modulus of the table
    HOT_UNSTRAINED = "_HOT_UNSTRAINED"  # likewise, with no thermal strain


def history_expansion(metal: Material) -> float:
    """Returns the single expansion coefficient of a history's deck [1/K].

    It is the largest of the metal's table, or else its plain value.
    """
    if metal.by_temperature and metal.by_temperature.expansion:
        return max(metal.by_temperature.expansion, key=abs)
    return metal.expansion or 0.0


def _heading(name: str, metal: Material) -> Iterator[str]:
    if metal.name:
        yield comment(f"{name}: {metal.name}")
    yield f"*MATERIAL, NAME={name}"


def elastic_metal(name: str, metal: Material, assembly: float, variant: Variant) -> Iterator[str]:
    """Yields the material cards of a metal in an elastic deck."""
    table = metal.by_temperature.temperature if metal.by_temperature else ()
    yield from (*_heading(name + variant.value, metal), "*ELASTIC")
    if metal.varies("youngs_modulus") and variant is not Variant.PLAIN:
        # Our own solution keeps the plain Poisson's ratio, even where that has a table.
        yield from (line(metal.at("youngs_modulus", at), metal.poissons_ratio, at) for at in table)
    else:
        yield line(metal.youngs_modulus, metal.poissons_ratio)
    if metal.has("expansion") and variant is not Variant.HOT_UNSTRAINED:
        yield f"*EXPANSION, ZERO={line(assembly)}"
        if metal.varies("expansion"):
            yield from (line(metal.at("expansion", at), at) for at in table)
        else:
            yield line(metal.at("expansion", assembly))


def _rows(metal: Material, assembly: float, law: MisesLaw) -> list[tuple[float, float]]:
    """Returns the temperatures of the law's tables, each with its equivalent in the deck [°C].

    The equivalent gives the same thermal strain with the deck's single expansion coefficient.
    """
    table = law.plasticity.by_temperature if law.plasticity else None
    known = {at for at, _ in law.softening} | set(table.temperature if table else ())
    if not (known and metal.varies("expansion") and history_expansion(metal)):
        return [(at, at) for at in sorted(known)]
    # The mapping is not linear, so the deck needs rows in between.
    between = np.linspace(min(known), max(known), ROWS_BETWEEN).round()
    true = np.array(sorted(known | {at for at in between if min(known) < at < max(known)}))
    strain = metal.tabled("expansion", true) * (true - assembly)
    in_deck = assembly + strain / history_expansion(metal)
    return list(zip(true.tolist(), in_deck.tolist(), strict=True))


def inelastic_metal(name: str, metal: Material, assembly: float, law: MisesLaw) -> Iterator[str]:
    """Yields the material cards of a metal in a history's deck.

    The modulus and the plasticity depend on temperature, and the creep does not.
    """
    yield from _heading(name, metal)
    rows = _rows(metal, assembly, law)
    softened = [
        (float(np.interp(true, *np.transpose(law.softening))) if law.softening else 1.0, in_deck)
        for true, in_deck in rows
    ]
    if has_tiny_coefficient(law.creep) and not law.plasticity:
        yield comment("Isotropic. As ORTHO, CalculiX keeps a Norton coefficient below 1e-20.")
        yield "*ELASTIC, TYPE=ORTHO"
        for ratio, at in softened or [(1.0, 0.0)]:
            lame = ratio * (law.bulk - 2 * law.shear / 3)
            shear = ratio * law.shear
            normal = lame + 2 * shear
            # A line holds at most 132 characters.
            terms = (normal, lame, normal, lame, lame, normal, shear, shear)
            yield from (",".join(f"{term:.8e}" for term in terms), line(shear, at))
    elif softened:
        yield from ("*ELASTIC", *(line(ratio * law.modulus, law.nu, at) for ratio, at in softened))
    else:
        yield from ("*ELASTIC", line(law.modulus, law.nu))
    if metal.has("expansion"):
        yield from (f"*EXPANSION, ZERO={line(assembly)}", line(history_expansion(metal)))
    yield from inelastic_cards(law, rows)
