"""Runs the groups of checks, and writes them as a table or as the validation page."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from ..errors import InputError
from ..report.report_parts import ReportTable, number
from .checks import Comparison

GROUPS = (
    "elastic",
    "cell",
    "pfbr",
    "inelastic",
    "collapse",
    "bending",
    "double",
    "rules",
    "exchanger",
)
HEADER = ["Case", "Reference", "Result", "Difference", "Tolerance", "", "Origin"]
INTRODUCTION = """# Validation

`fe-tubesheet verify` reruns every case here on your own installation, and exits with 1 on a miss.
`fe-tubesheet verify --markdown` writes this page. Units are mm, N and MPa unless a row says
otherwise. A reference that names a program was computed for this project with that program, and
is not published."""


def group(name: str) -> ModuleType:
    """Returns the module of a group of checks."""
    if name not in GROUPS:
        raise InputError(f'There is no group "{name}". Choose from: {", ".join(GROUPS)}.')
    return import_module(f".{name}", __package__)


def groups_named(names: Sequence[str]) -> dict[str, ModuleType]:
    """Returns the modules of those groups by name, or of all if none is named."""
    return {name: group(name) for name in names or GROUPS}


@dataclass(frozen=True)
class Verification:
    """What `verify()` finds. It is true if it `passed`."""

    comparisons: tuple[Comparison, ...]

    @property
    def passed(self) -> bool:
        """Whether every result is within its tolerance of its reference."""
        return all(comparison.passed for comparison in self.comparisons)

    def __bool__(self) -> bool:
        return self.passed


def verify(groups: str | Sequence[str] = ()) -> Verification:
    """Reruns the validation cases on this installation.

    Args:
        groups: Any of "elastic", "cell", "pfbr", "inelastic", "collapse", "bending", "double",
            "rules" and "exchanger". By default all are run, which takes some minutes.

    Returns:
        The result, with `passed` and `comparisons`. Each comparison has its `name`, `result`,
        `reference`, `tolerance`, `origin` and `passed`, in mm, N and MPa unless its name differs.

    Raises:
        InputError: There is no such group.
    """
    modules = groups_named([groups] if isinstance(groups, str) else groups).values()
    return Verification(tuple(check for module in modules for check in module.checks()))


def table(name: str, checks: Sequence[Comparison]) -> ReportTable:
    """Returns a group's comparisons as a table, with its module's docstring as title and note."""
    title, _, note = (group(name).__doc__ or "").partition("\n")
    rows = [
        [
            check.name,
            f"{check.reference:.6g}",
            number(float(check.result), 5),
            f"{check.difference:+.1e}" if check.absolute else f"{check.difference:+.3%}",
            f"{check.tolerance:g}" if check.absolute else f"{100 * check.tolerance:g}%",
            "pass" if check.passed else "MISS",
            check.origin,
        ]
        for check in checks
    ]
    return ReportTable(title.removesuffix("."), HEADER, rows, note.strip())


def markdown(tables: Sequence[ReportTable]) -> str:
    """Returns the text of the validation page."""
    parts = [INTRODUCTION]
    for shown in tables:
        rows = [shown.header, ["---"] * len(shown.header), *shown.rows]
        lines = ("| " + " | ".join(row).replace("*", r"\*") + " |" for row in rows)
        parts += [f"## {shown.title}", "\n".join(lines), shown.note]
    return "\n\n".join(filter(None, parts))
