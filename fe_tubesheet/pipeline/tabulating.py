"""The last step: solutions and their verdict as typed tables."""

from collections.abc import Collection, Sequence

from ..assessment.verdict import Verdict
from ..errors import InputError
from ..tables import Tables
from .arguments import as_list
from .assessing import Evidence, SheetAnalysis, SheetVerdict, assess
from .cell_history import CellHistory
from .history import HistorySolution
from .limits import LimitSolution
from .records.cell import add_cell
from .records.checks import check_records
from .records.history import add_cell_test, history_records
from .records.meshed import add_model
from .records.notes import assumptions
from .records.outcome import Outcome
from .records.plastic import add_limits, add_shakedown
from .records.rules import add_rule
from .shakedown import ShakedownSolution
from .solutions import CellSolution, SheetSolution, Solution


def tabulate(
    solutions: Sequence[Solution | SheetAnalysis | CellHistory],
    verdict: Verdict | None = None,
) -> Tables:
    """Returns the tables that a study saves, in mm, N and MPa.

    Args:
        solutions: Those of one tubesheet, or of any unit cells.
        verdict: What `assess()` returned for them. It adds the table `checks`, and the rows and
            calculation sheets of its rules.

    Returns:
        `rows`, with one for each load case and model, and a table for each list, such as
        `ligaments`. A column is an array, as in `tables.ligaments.pm_pb`.

    Raises:
        InputError: A solution is not one that the verdict rests on.
    """
    given, outcome = as_list(solutions), Outcome()
    analyses = [each for each in given if isinstance(each, SheetAnalysis)]
    if analyses or isinstance(verdict, SheetVerdict):
        judged = verdict or assess(analyses[0].mesh.sheet, analyses)
        if not (isinstance(judged, SheetVerdict) and all(a in judged.evidence for a in analyses)):
            raise InputError("The verdict is not that of these solutions. Pass them to assess too.")
        outcome = sheet_outcome(
            judged, [e for e in judged.evidence if isinstance(e, str) or e in analyses]
        )
    for solution in given:
        if isinstance(solution, CellSolution):
            add_cell(solution, outcome)
        elif isinstance(solution, CellHistory):
            add_cell_test(solution, outcome)
        elif solution not in analyses:
            raise InputError("tabulate takes a list of what solve() returned.")
    if verdict and verdict.checks:
        outcome.lists["checks"] = check_records(verdict)
    return Tables.from_records(outcome.rows, outcome.lists)


def sheet_outcome(verdict: SheetVerdict, evidence: Collection[Evidence]) -> Outcome:
    """Returns the records, fields and assumptions of that much of a verdict's evidence."""
    rules = [item for item in evidence if isinstance(item, str)]
    outcomes = {
        name: Outcome(assumptions=assumptions(working.inputs, rules))
        for name, working in verdict.working.items()
    }
    for item in evidence:
        if isinstance(item, LimitSolution):
            add_limits(item, list(outcomes.values()))
        elif isinstance(item, ShakedownSolution):
            add_shakedown(item, list(outcomes.values()))
        elif isinstance(item, HistorySolution):
            outcomes["front"].add(history_records(item), {})
        for name, working in verdict.working.items():
            if isinstance(item, str):
                add_rule(item, working.inputs, working.rules[item], outcomes[name])
            elif isinstance(item, SheetSolution):
                add_model(item.mesh.settings, working.models[item], outcomes[name])

    whole = Outcome(verdict=verdict)
    for name, outcome in outcomes.items():
        whole.add(outcome, {"sheet": name} if len(outcomes) > 1 else {})
    order = [case.name for case in verdict.working["front"].inputs.cases]
    whole.rows.sort(key=lambda row: order.index(row["load_case"]))
    return whole
