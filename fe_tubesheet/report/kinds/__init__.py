"""The verdict, the tables and the plots of each kind of study."""

from dataclasses import replace
from importlib import import_module

from ...study.results import Results
from ..blocks import Block, Verdict


def blocks(results: Results) -> list[Block]:
    return list(import_module(f".{results.study['kind']}", __name__).present(results))


def verdict(results: Results) -> Verdict:
    found: Verdict = import_module(f".{results.study['kind']}", __name__).verdict(results)
    if count := len(results.failures):
        headline = f"Incomplete: {count} of the sweep's points failed."
        found = Verdict(False, headline, [f"Of the others: {found.headline}", *found.lines])
    if count := len(results.warnings):
        found = replace(
            found,
            lines=[
                *found.lines,
                f"Read the {count} warnings." if count > 1 else "Read the warning.",
            ],
        )
    return found
