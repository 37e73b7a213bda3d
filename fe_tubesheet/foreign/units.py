"""Conversion of a section from the units of its file to those that the user wants."""

from dataclasses import replace

from ..errors import InputError
from ..model.input.units import convert
from .request import warning
from .section import LinearisedSection

SYSTEMS = {"si": ("mm", "MPa"), "us": ("in", "psi")}
HIGHEST_PLAUSIBLE_STRESS = 1e4  # MPa


def _sizes(length_unit: str, stress_unit: str) -> tuple[float, float]:
    """Returns the size of a unit of length [mm] and of a unit of stress [MPa]."""
    length = convert(f"1 {length_unit}", "a length", "mm")
    return length, convert(f"1 {stress_unit}", "a stress", "MPa")


def in_units(
    section: LinearisedSection, file_units: str | None, system: str | None
) -> LinearisedSection:
    """Returns the section in the unit system `system`, or in mm and MPa if that is None.

    `section` is in mm and MPa where its file states the unit, and is otherwise in `file_units`. If
    neither gives a unit, its numbers stay as they are.
    """
    if file_units:
        section = _with_file_units(section, file_units)
    if section.stress_unit and section.peak > HIGHEST_PLAUSIBLE_STRESS:
        text = f"No metal carries {section.peak:.4g} MPa. Check the file's unit of stress."
        section = replace(section, notes=[*section.notes, warning(text)])
    if system is None:
        return section
    if system not in SYSTEMS:
        raise InputError(f'--units must be si or us, not "{system}".')
    if section.stress_unit is None:
        raise InputError(
            "The file does not state its unit of stress, so --units cannot convert it. "
            "Give its units, as in --file-units mm,MPa."
        )
    length_unit, stress_unit = SYSTEMS[system]
    length, stress = _sizes(length_unit, stress_unit)
    if section.length and section.length_unit:
        section = replace(section, length=section.length / length, length_unit=length_unit)
    return section.with_stresses(1 / stress, stress_unit)


def _with_file_units(section: LinearisedSection, file_units: str) -> LinearisedSection:
    try:
        length_unit, stress_unit = (name.strip() for name in file_units.split(","))
        if not (length_unit and stress_unit):
            raise ValueError("a unit is left out")
        length, stress = _sizes(length_unit, stress_unit)
    except ValueError:
        raise InputError(
            "--file-units takes a unit of length and a unit of stress, such as mm,MPa or in,psi, "
            f'not "{file_units}".'
        ) from None
    if section.stress_unit:
        text = "The file states its own unit of stress, which is used in place of --file-units."
        section = replace(section, notes=[*section.notes, warning(text)])
    else:
        section = section.with_stresses(stress, "MPa")
    if section.length_unit or section.length is None:
        return section
    return replace(section, length=section.length * length, length_unit="mm")
