"""Doubts about the checks of cycles, from features that a study has and a model leaves out."""

from collections.abc import Iterable

from ...model.loading.loads import LoadCase
from ...model.tubesheet import Tubesheet


def unmeshed_groove(sheet: Tubesheet, is_meshed: bool) -> str | None:
    """Returns why the plate cannot pass, if it has a pass groove and the model has none."""
    if is_meshed or not sheet.plate.groove:
        return None
    key = "plate.pass_groove" if sheet.plate.pass_groove else "plate.groove_depth"
    return (
        f"This model has no pass groove ({key}), whose corners may govern. Give plate.pass_groove "
        "with its width and drilling.lanes, and add solid_3d."
    )


def counterbore_step(sheet: Tubesheet) -> str | None:
    """Returns why the plate's fatigue or creep-fatigue cannot pass, if its holes are stepped."""
    if sheet.drilling.counterbore is None:
        return None
    return (
        "The step of drilling.counterbore is a sharp corner, whose damage is not assessed. "
        "Assess it elsewhere, and waive this."
    )


def unstrained_temperatures(cases: Iterable[LoadCase]) -> str | None:
    """Returns why a cycle cannot pass, if its temperatures differ and yet strain nothing."""
    for case in cases:
        if case.type == "design" and len(set(case.temperatures)) > 1:
            return (
                f'Load case "{case.name}" has the type "design", so its unequal temperatures '
                'cause no stress. Cycle through a case of type "operating".'
            )
    return None
