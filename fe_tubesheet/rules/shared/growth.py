"""Thermal growth: of the tubes against the shell, and of the plate against its cylinders."""

from ...model.vessel.sides import MetalPart
from .. import sources
from ..calculation import Calculation, Equations
from ..lacking import lacking_expansion
from ..rule_set import Job
from .rim import LETTER


def _temperatures(job: Job) -> dict[str, float]:
    """A transient's are those at its last time."""
    last = (job.case.times or [0.0])[-1]
    return job.sheet.metal_temperatures(job.case, last)


def _expansion(job: Job, part: MetalPart, symbol: str, at: str, note: Calculation) -> None:
    value = job.sheet.metal_of(part).at("expansion", note.values[at])
    note.given(symbol, f"the expansion of the {part}, at {at}", value, "1/K")


def tube_growth(job: Job, find: Equations) -> bool:
    """εt and εs, the free strains of the tubes and the shell, if the case has thermal load."""
    note = find.calculation
    note.has_tube_growth = job.case.strained
    if job.case.strained:
        note.given("Ta", "assembly_temperature", job.sheet.assembly_temperature, "°C")
        parts: dict[MetalPart, str] = {"tubes": "t", "shell": "s"}
        for part, i in parts.items():
            mean = _temperatures(job)[part]
            note.given(f"T{i},m", f"the mean temperature of the {part}", mean, "°C")
            _expansion(job, part, f"α{i}", f"T{i},m", note)
            find(f"ε{i}", f"α{i} (T{i},m − Ta)")
    return job.case.strained


def radial_growth(job: Job, note: Calculation) -> None:
    """Ps* and Pc*: the pressures that would swell each cylinder as far as it outgrows the rim."""
    sheet, find = job.sheet, note.by(sources.RADIAL_GROWTH)
    if not (job.case.strained and sheet.cylinders):
        return
    if lacking_expansion(sheet, "plate", *sheet.cylinders):
        return  # the verdict then needs a mesh, unless the parts are equally hot
    note.has_radial_growth, hot = True, _temperatures(job)
    note.given("Ta", "assembly_temperature", sheet.assembly_temperature, "°C")
    rim = (hot["tube_face"] + hot["shell_face"]) / 2
    note.given("T'", "the mean of the plate's two faces", rim, "°C")
    at_joint = ["T'"]
    for name in sheet.cylinders:
        at_joint.append(f"T{LETTER[name]}'")
        note.given(at_joint[-1], f"the {name}'s temperature", hot[name], "°C")
    find("Tr", f"({' + '.join(at_joint)})/{len(at_joint)}", "°C")
    _expansion(job, "plate", "α'", "Tr", note)
    for name, i in LETTER.items():
        if name not in sheet.cylinders:
            find.read(f"P{i}*", "0 on a gasketed side", 0, "MPa")
            continue
        find(f"T{i}*", f"(T{i}' + Tr)/2", "°C")
        _expansion(job, name, f"α{i}'", f"T{i}*", note)
        find(f"a{i}", f"D{i}/2", "mm")
        find(f"P{i}*", f"(E{i} t{i}/a{i})(α{i}' (T{i}* − Ta) − α' (Tr − Ta))", "MPa")
