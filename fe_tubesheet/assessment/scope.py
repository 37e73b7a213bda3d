"""The limits of each kind of study's verdict, which are printed under every pass."""

OUTSIDE_VERDICT = {
    "tubesheet": (
        "fatigue and creep damage, bolts and mating flanges, "
        "an expansion joint's own strength, nozzles, and outside loads"
    ),
    "double_tubesheet": "the tube-to-tubesheet joints, the shell, and fatigue",
    "condenser_strip": (
        "the tube-to-tubesheet joints, the sheet's corners, the water box, and fatigue"
    ),
}
CYCLIC_PLATE = "anything but the creep-fatigue of the holes' edges in the given cycle"


def outside_verdict(
    kind: str, has_cycles: bool, is_mirrored: bool = False, has_damage: bool = False
) -> str:
    """Returns a list in words of what the verdict does not cover.

    An exchanger `is_mirrored` if it has two sheets and the study describes only one. `has_damage`
    is whether creep-fatigue was assessed.
    """
    if kind == "cyclic_plate":
        return CYCLIC_PLATE
    outside, parts = OUTSIDE_VERDICT[kind], "the tubes, their joints and welds on smooth surfaces"
    unassessed = f"fatigue of {parts}, creep damage"
    if has_damage:
        damage = "creep damage" if has_cycles else "damage"
        unassessed = f"fatigue and creep of {parts}, {damage} from loads outside the history"
    if has_cycles or has_damage:
        outside = outside.replace("fatigue and creep damage", unassessed)
    return f"a second tubesheet that differs from this one, {outside}" if is_mirrored else outside
