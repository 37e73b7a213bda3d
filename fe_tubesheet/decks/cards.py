"""Keyword cards, in mm, N, MPa, °C and hours."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ..errors import warn
from ..fem.mises import MisesLaw
from ..model.material import Material
from ..model.plasticity import Plasticity

LARGEST_STRAIN = 1.0


def comment(text: str) -> str:
    """One line of plain ASCII, so that nothing in it can be read as a keyword."""
    plain = text.encode("ascii", "replace").decode()
    return "** " + "".join(letter if letter.isprintable() else " " for letter in plain)[:120]


def line(*values: float | np.integer) -> str:
    # CalculiX reads no more than 20 characters of a number, and needs a point in some.
    return ", ".join(str(v) if isinstance(v, int | np.integer) else f"{v:.11e}" for v in values)


def members(numbers: np.ndarray) -> Iterator[str]:
    """From indices, which count from 0."""
    return (line(*numbers[first : first + 10] + 1) for first in range(0, len(numbers), 10))


def _hardening(law: Plasticity) -> Iterable[tuple[float, float]]:
    if law.curve:
        strains = [strain for strain, _ in law.curve]
    else:
        strains = [0.0, *np.geomspace(1e-7, 0.5, 80)] if law.law == "ludwik" else [0.0]
    strains = [*strains, max(LARGEST_STRAIN, 2 * strains[-1])]
    return zip(law.flow_stress(np.array(strains)), map(float, strains), strict=True)


def inelastic_cards(law: MisesLaw) -> Iterator[str]:
    if law.plasticity:
        yield "*PLASTIC" + ", HARDENING=KINEMATIC" * (law.plasticity.hardening == "kinematic")
        yield from (line(*point) for point in _hardening(law.plasticity))
    if law.creep and law.creep.law == "norton":
        b, exponent = law.creep.norton
        yield from ("*CREEP", line(math.pow(b, exponent), float(exponent), 0.0))
    elif law.creep and law.creep.rupture:
        warn("Blackburn's law has no keyword, so the cards give it only as a comment.")
        rupture = law.creep.rupture
        yield comment(
            "Blackburn creep needs a user routine. Only the rupture curve depends on the ESR:"
        )
        yield comment(f"a = {rupture.a:.8g}, b = {rupture.b:.8g}, c = {rupture.c:.8g}")


def equivalent_cards(law: MisesLaw, remark: str) -> str:
    modulus, nu, notes = law.modulus, law.nu, [remark, "Units: mm, N, MPa and hours."]
    if nu > 0.49:
        modulus, nu = modulus * (1 - 0.49) / (1 - nu), 0.49
        notes.append(f"nu* is {law.nu:.4f}, which these programs refuse. E*/(1 - nu*) is kept.")
        warn(f"ν* is {law.nu:.3f}, so the material cards have 0.49, with E*/(1 − ν*) kept.")
    cards = [*map(comment, notes), "*MATERIAL, NAME=EQUIVALENT", "*ELASTIC", line(modulus, nu)]
    return "\n".join([*cards, *inelastic_cards(law), ""])


def metal_cards(name: str, metal: Material, assembly: float, law: MisesLaw | None) -> Iterator[str]:
    """With `law`, it is inelastic and has its plain modulus."""
    table = metal.by_temperature.temperature if metal.by_temperature else ()
    yield from (f"*MATERIAL, NAME={name}", "*ELASTIC")
    if metal.varies("youngs_modulus") and not law:
        yield from (line(metal.at("youngs_modulus", at), metal.poissons_ratio, at) for at in table)
    else:
        yield line(metal.youngs_modulus, metal.poissons_ratio)
    if metal.has("expansion"):
        yield f"*EXPANSION, ZERO={line(assembly)}"
        if metal.varies("expansion"):
            yield from (line(metal.at("expansion", at), at) for at in table)
        else:
            yield line(metal.expansion or 0.0)
    if law:
        yield from inelastic_cards(law)
