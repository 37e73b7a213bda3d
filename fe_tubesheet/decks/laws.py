"""The cards of plasticity and creep, with warnings where CalculiX 2.20 reads them differently."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import warn
from ..fem.nonlinear.mises import MisesLaw
from ..model.materials.creep import Creep
from ..model.materials.plasticity import Plasticity
from .cards import comment, comments, line

LARGEST_STRAIN = 1.0
MOST_POINTS = 200  # CalculiX resamples a longer curve evenly, which loses its knee
CURVE_TOLERANCE = 0.005  # of the flow stress
LEAST_COEFFICIENT = 1e-20  # its isotropic Norton law raises a smaller one to this

CREEP_ABOVE_YIELD = (
    "With plasticity, CalculiX lets only the stress above yield creep, and nothing flow faster "
    "than that creep. It has no card for the two laws together, so its strains will differ."
)
KINEMATIC_NEEDS_NLGEOM = "CalculiX's kinematic hardening is right only in a step with NLGEOM."


def is_kinematic(law: Plasticity | None) -> bool:
    """Whether the yield surface moves: the hardening is kinematic, and not zero."""
    return law is not None and law.hardening == "kinematic" and not law.is_level


def norton_coefficient(creep: Creep) -> float:
    """Returns A in Norton's rate A σ^m, for MPa and hours."""
    return math.pow(*creep.norton)


def has_tiny_coefficient(creep: Creep | None) -> bool:
    if creep is None or creep.law != "norton":
        return False
    return norton_coefficient(creep) < LEAST_COEFFICIENT


def _thinned(strains: np.ndarray, stresses: np.ndarray) -> np.ndarray:
    """Returns a mask of the curve's points to keep, adding the worst-fitted up to MOST_POINTS."""
    kept = np.zeros(len(strains), dtype=bool)
    kept[[0, -1]] = True
    while True:
        error = abs(np.interp(strains, strains[kept], stresses[kept]) / stresses - 1)
        if kept.sum() == MOST_POINTS or not error.any():
            break
        kept[error.argmax()] = True
    if error.max() > CURVE_TOLERANCE:
        warn(
            f"CalculiX takes {MOST_POINTS} points of a plastic curve. With those, the cards' flow "
            f"stress is up to {error.max():.1%} from the table's."
        )
    return kept


def _hardening(law: Plasticity, *temperature: float) -> Iterator[str]:
    if law.curve:
        points = [strain for strain, _ in law.curve]
    else:
        points = [0.0, *np.geomspace(1e-7, 0.5, 80)] if law.law == "ludwik" else [0.0]
    strains = np.array([*points, max(LARGEST_STRAIN, 2 * points[-1])])
    if len(strains) > MOST_POINTS:
        strains = strains[_thinned(strains, law.flow_stress(strains))]
    return (
        line(*point, *temperature) for point in zip(law.flow_stress(strains), strains, strict=True)
    )


def inelastic_cards(law: MisesLaw, rows: Sequence[tuple[float, float]] = ()) -> Iterator[str]:
    """Yields the cards of a law's plasticity and creep.

    `rows` are pairs of a true temperature and the one that stands for it in the deck [°C].
    """
    if law.plasticity:
        yield "*PLASTIC, HARDENING=KINEMATIC" if is_kinematic(law.plasticity) else "*PLASTIC"
        if law.plasticity.by_temperature and rows:
            for true, in_deck in rows:
                yield from _hardening(law.plasticity.at(true), in_deck)
        else:
            yield from _hardening(law.plasticity.at(None))
    if law.creep and law.creep.law == "norton":
        _, exponent = law.creep.norton
        yield from ("*CREEP", line(norton_coefficient(law.creep), float(exponent), 0.0))
    elif law.creep:
        warn("Blackburn's law has no keyword, so the cards give it only as a comment.")
        rupture = law.creep.rupture
        if rupture is None:
            return
        yield comment(
            "Blackburn creep needs a user routine. Only the rupture curve depends on the ESR:"
        )
        yield comment(f"a = {rupture.a:.8g}, b = {rupture.b:.8g}, c = {rupture.c:.8g}")


def _cautions(law: MisesLaw) -> Iterator[str]:
    """Yields the warnings for a user who puts the cards into another deck."""
    if is_kinematic(law.plasticity):
        yield KINEMATIC_NEEDS_NLGEOM
    if law.plasticity and law.creep:
        yield CREEP_ABOVE_YIELD
    if has_tiny_coefficient(law.creep):
        yield (
            f"CalculiX raises a Norton coefficient below {LEAST_COEFFICIENT:g} to that value, "
            "unless the elastic constants are given as TYPE=ORTHO."
        )


def equivalent_cards(law: MisesLaw, remark: str) -> str:
    """Returns the material cards of an equivalent solid, headed by `remark`."""
    modulus = law.modulus
    nu = law.nu
    notes = [remark, "Units: mm, N, MPa and hours."]
    if nu > 0.49:
        modulus, nu = modulus * (1 - 0.49) / (1 - nu), 0.49
        notes.append(f"nu* is {law.nu:.4f}, which these programs refuse. E*/(1 - nu*) is kept.")
        warn(f"ν* is {law.nu:.3f}, so the material cards have 0.49, with E*/(1 − ν*) kept.")
    cards = [card for note in (*notes, *_cautions(law)) for card in comments(note)]
    cards += ["*MATERIAL, NAME=EQUIVALENT", "*ELASTIC", line(modulus, nu), *inelastic_cards(law)]
    return "\n".join([*cards, ""])
