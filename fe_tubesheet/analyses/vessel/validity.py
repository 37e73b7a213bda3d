"""The range in which an equivalent solid stands for the real plate."""

from ...calibration import FEWEST_HOLES, SHORTEST_DECAY
from ...model.methods import MeshModel
from ...model.perforation.layout import MOST_UNEVEN, lopsidedness, off_nominal, untubed_share
from ...model.tubesheet import Tubesheet
from ...parts.tubes import Bundle
from .effective import EffectiveConstants


def _decay_length(sheet: Tubesheet, constants: EffectiveConstants) -> float:
    """Returns the length over which a plate's bending on its tubes falls by e [mm].

    It is (4 D*/k)^(1/4), for a rigidity D* on a foundation of modulus k.
    """
    modulus = constants.e_ratio * sheet.material.youngs_modulus
    rigidity = modulus * sheet.thickness**3 / (12 * (1 - constants.nu**2))
    return float(4 * rigidity * sheet.zone_area / Bundle(sheet).stiffness().sum()) ** 0.25


def core_out_of_range(sheet: Tubesheet) -> list[str]:
    """Returns the reasons against any equivalent solid, a hybrid's core included."""
    if sheet.drilling.counterbore:
        return [
            "An equivalent solid has plain holes: "
            "only solid_3d has drilling.counterbore throughout."
        ]
    return []


def plate_out_of_range(
    sheet: Tubesheet, constants: EffectiveConstants, model: MeshModel
) -> list[str]:
    """Returns the reasons why an equivalent plate is out of its range, as sentences."""
    reasons = []
    if sheet.holes.passes and sheet.holes.passes.differ:
        reasons.append(
            "An axisymmetric model cannot have passes at different temperatures, and takes the "
            "hottest for them all. Use solid_3d or hybrid_3d."
        )
    if sheet.pattern.neighbours == 4:
        reason = (
            "The equivalent plate averages a square pattern's stiffness over all directions: "
            "check it against solid_3d."
        )
        if model.by_rcc_mr:
            reason = f"The RCC-MR rule is not meant for a square pattern. {reason}"
        reasons.append(reason)
    if len(sheet.holes) < FEWEST_HOLES:
        reasons.append(
            f"{len(sheet.holes)} holes are too few to act as an equivalent solid. Use solid_3d."
        )
    for departure in off_nominal(sheet):
        reasons.append(
            f"The equivalent plate has the nominal pattern, but {departure}. Use solid_3d."
        )
    lopsided, untubed = lopsidedness(sheet), untubed_share(sheet)
    if max(lopsided, untubed) > MOST_UNEVEN:
        reasons.append(
            f"The layout is far from axisymmetric or even (lopsided by {lopsided:.0%}, "
            f"{untubed:.0%} untubed), and the equivalent plate smears it over a circle. "
            "Use solid_3d or hybrid_3d."
        )
    if sheet.has_straight_tubes:
        pitches = _decay_length(sheet, constants) / sheet.pattern.pitch
        if pitches < SHORTEST_DECAY:
            reasons.append(
                f"On its tubes the plate's bending dies away over {pitches:.2g} pitches, which is "
                "too short for an equivalent solid. Its outer ligaments' stresses may be low: "
                "use solid_3d or hybrid_3d."
            )
    return reasons + core_out_of_range(sheet)
