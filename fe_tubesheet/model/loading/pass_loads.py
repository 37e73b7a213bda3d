"""Matches a tubesheet's passes with the load cases that give their temperatures."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from ..input.table import ConflictError, listed
from ..perforation.passes import TwinPass
from ..tubesheet import Tubesheet
from .loads import PASS_TABLES, LoadCase, same_name

Sheet = TypeVar("Sheet", bound=Tubesheet)


def pass_faults(sheet: Tubesheet, cases: Sequence[LoadCase]) -> Iterator[str]:
    """Yields a message for each pass that lacks a temperature, and each temperature with no pass.

    It also reports a single tube_temperature for straight tubes whose passes differ.
    """
    names = [tube_pass.name for tube_pass in sheet.drilling.passes or ()]
    known = listed([f'"{name}"' for name in names]) if names else ""
    for case in cases:
        for table in PASS_TABLES:
            key = f"load_case.{case.name}.{table}"
            given = getattr(case, table)
            if given and not names:
                yield f"{key} needs drilling.passes, to say where each pass is."
            elif given:
                for name in given:
                    if not any(same_name(name, other) for other in names):
                        yield f'{key} names "{name}", and the passes are {known}.'
                for name in names:
                    if not any(same_name(name, other) for other in given):
                        yield f'{key} has no temperature for the pass "{name}".'
        if sheet.has_straight_tubes and case.passes_differ and case.tube_temperature is not None:
            yield (
                f"load_case.{case.name}.tube_temperature would make the tubes of unequally hot "
                "passes grow alike. Give pass_tube_temperatures in its place, or leave it out."
            )


def require_pass_temperatures(sheet: Tubesheet, cases: Sequence[LoadCase]) -> None:
    if faults := list(pass_faults(sheet, cases)):
        raise ConflictError("\n".join(faults))


def as_loaded(sheet: Sheet, cases: Sequence[LoadCase]) -> Sheet:
    """Returns the tubesheet with the passes grouped that are equally hot in every load case.

    A mirror plane may map a pass only onto another of its group, and by default each pass is its
    own group. Passes that an earlier call separated stay separate, because the loads on the other
    tubesheet may be the reason.
    """
    cases = [*cases, *(case.with_rear_fluid() for case in cases if case.rear)]
    if not sheet.drilling.passes or any(pass_faults(sheet, cases)):
        return sheet
    first_with: dict[tuple[str | None, tuple[LoadCase, ...]], str] = {}
    passes = []
    for tube_pass in sheet.drilling.passes:
        earlier_twin = tube_pass.twin if isinstance(tube_pass, TwinPass) else None
        loads = tuple(case.in_pass(tube_pass.name) for case in cases)
        twin = first_with.setdefault((earlier_twin, loads), tube_pass.name)
        passes.append(TwinPass(name=tube_pass.name, contains=tube_pass.contains, twin=twin))
    drilling = sheet.drilling.model_copy(update={"passes": tuple(passes)})
    return sheet.model_copy(update={"drilling": drilling})
