"""The contents that the terminal, the page and a notebook share: a summary, tables and plots."""

from dataclasses import replace

from ..assessment.scope import OUTSIDE_VERDICT, outside_verdict
from ..assessment.verdict import VerdictStatus
from ..study.running.results import Results
from ..tables.verdict import PointVerdict
from .chapters.sweeps import utilisation_plot
from .chapters.verdict import NO_SAVED_CHECKS, verdict_summary, verdict_tables
from .kinds import kind_of
from .report_parts import (
    Block,
    Summary,
)


def blocks(results: Results) -> list[Block]:
    """Returns every table, plot and paragraph of the results, in the report's order."""
    return [
        *kind_of(results).present(results),
        *verdict_tables(results),
        *utilisation_plot(results),
    ]


def summary(results: Results) -> Summary:
    """Returns the headline and the lines under it: the verdict's, if the study has one."""
    kind, tables = kind_of(results), results.tables
    status = PointVerdict(results.verdict).status
    if results.format_version == 1 and results.study["kind"] in OUTSIDE_VERDICT:
        found = Summary(None, NO_SAVED_CHECKS, [])
    elif status == VerdictStatus.NONE or not tables.checks:
        found = kind.summary(results)
    else:
        found = verdict_summary(results)
    lines = list(found.lines)
    if hasattr(kind, "findings"):
        lines += kind.findings(results)
    if status == VerdictStatus.MEETS:
        study = results.study
        has_damage = bool(tables.creep_fatigue)
        is_mirrored = study.get("exchanger") not in (None, "u_tube") and study.get("rear") is None
        outside = outside_verdict(study["kind"], bool(study.get("cycle")), is_mirrored, has_damage)
        lines.append(f"The verdict does not cover {outside}.")
    if count := len(results.warnings):
        lines.append(f"Read the {count} warnings." if count > 1 else "Read the warning.")
    if count := len(results.failures):
        unsolved = f"Incomplete: {count} of the sweep's points failed."
        if status == VerdictStatus.FAILS:
            return replace(found, lines=[unsolved, *lines])
        return Summary(False, unsolved, lines if tables.checks else [found.headline, *lines])
    return replace(found, lines=lines)
