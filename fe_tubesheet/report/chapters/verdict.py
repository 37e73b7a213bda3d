"""The saved verdict and its checks, in words and tables. Nothing is decided here."""

from collections.abc import Iterable, Iterator

from ...assessment.checks import FORMULA, Name, Status
from ...assessment.verdict import VerdictStatus
from ...model.input.table import listed
from ...study.running.results import Results
from ...tables.table import AnyColumn
from ...tables.verdict import CheckRow, PointVerdict
from ..columns import (
    Shown,
    computed,
    grouped,
    largest,
)
from ..names import MODEL_NAMES
from ..report_parts import (
    ReportTable,
    Summary,
    Units,
    number,
    percent,
    swept_columns,
)

OPEN = (Status.TOO_CLOSE, Status.NOT_ASSESSED, Status.OUT_OF_RANGE)
# When one check has several rows, the one whose status comes first here is shown.
STATUS_ORDER: list[str] = [Status.FAILED, *OPEN, Status.WAIVED, Status.PASSED]
PARTS = ["plate", "channel", "shell", "tubes", "joint", "gasket"]
SUBJECT = CheckRow.sheet, CheckRow.part, CheckRow.check
MOST_REASONS = 12
NO_SAVED_CHECKS = (
    "No saved checks: this folder is from an earlier release. Run its study again for a verdict."
)


def _severity(check: CheckRow) -> float:
    """Returns the utilisation, or else the value. Rounding lets the first of equals be named."""
    size = check.utilisation if check.utilisation is not None else check.value
    return round(size or 0.0, 6)


def _worst(checks: Iterable[CheckRow]) -> CheckRow:
    def rank(check: CheckRow) -> tuple[bool, int, float]:
        return check.set_aside, STATUS_ORDER.index(check.status), -_severity(check)

    return min(checks, key=rank)


def counted_checks(results: Results) -> list[CheckRow]:
    """Returns the checks that are neither set aside nor waived."""
    checks = results.tables.checks
    return [check for check in checks if not check.set_aside and check.status != Status.WAIVED]


def _is_waived(check: CheckRow) -> bool:
    """Whether the study waives the check, as opposed to another check settling it."""
    return check.status == Status.WAIVED and not check.settled_by


def _status(check: CheckRow) -> str:
    if check.settled_by:
        return f"settled by {check.settled_by}"
    return "set aside" if check.set_aside else check.status.replace("_", " ")


def _model(check: CheckRow) -> str:
    return MODEL_NAMES.get(check.model or "", "")


def verdict_summary(results: Results) -> Summary:
    """Returns the summary of a study that has a verdict."""
    verdict = PointVerdict(results.verdict)
    status, used = verdict.status, verdict.utilisation
    waived = len(grouped(filter(_is_waived, results.tables.checks), CheckRow.check))
    highest = "" if used is None else f"the highest utilisation is {used:.3f}"
    if status == VerdictStatus.MEETS:
        headline = f"Meets its limits: {highest or 'every check is waived'}."
    elif status == VerdictStatus.FAILS:
        cause = highest if used and used > 1 else "it collapses under its history of load"
        headline = f"Does not meet its limits: {cause}."
    else:
        headline = "Incomplete: it cannot be signed yet."
        if highest:
            headline += f" So far, {highest}."
    if waived:
        headline += f" {waived} checks are waived." if waived > 1 else " One check is waived."
    passed = {VerdictStatus.MEETS: True, VerdictStatus.FAILS: False}.get(VerdictStatus(status))
    lines = [*_governing(results), *_open(results), *_waived(results), *_set_aside(results)]
    lines += _best_point(results)
    return Summary(passed, headline, lines, incomplete=status == VerdictStatus.INCOMPLETE)


def _governing(results: Results) -> Iterator[str]:
    """Yields a line on each model's worst check, the worst first."""
    units = Units(results)
    measured = [check for check in counted_checks(results) if check.utilisation is not None]
    highest = [max(checks, key=_severity) for checks in grouped(measured, CheckRow.model).values()]
    for check in sorted(highest, key=lambda check: -(check.utilisation or 0)):
        text = f"{_model(check)}: {check.check} at {units.place(check.place or '')}"
        if check.sheet:
            text += f" of the {check.sheet} sheet"
        if check.load_case:
            what = "the cycle" if check.check == Name.SHAKEDOWN else "load case"
            text += f' in {what} "{check.load_case}"'
        if check.time is not None:
            text += f" at {3600 * check.time:.3g} s"
        if point := units.point(check, swept_columns(results)):
            text += f" ({point})"
        yield f"{text}: utilisation {check.utilisation:.3f}."


def _best_point(results: Results) -> Iterator[str]:
    points = results.tables.verdicts
    passing = [point for point in points if point.status == VerdictStatus.MEETS]
    for best in (point for point in passing if point.best):
        values = Units(results).point(best, swept_columns(results))
        is_by_thickness = "plate.thickness" in results.study["sweep"]
        why = "is the thinnest" if is_by_thickness else "has the highest utilisation"
        yield (
            f"Of {len(points)} points, {len(passing)} meet their limits. The best {why}: "
            f"point {best.point}, with {values}."
        )


def _subjects(checks: list[CheckRow]) -> str:
    """Returns the checks' names and parts, such as "Pm and Pm+Pb (plate, shell)"."""
    names = list(dict.fromkeys(check.check for check in checks))
    where = (" ".join(filter(None, [check.sheet, check.part])) for check in checks)
    parts = ", ".join(dict.fromkeys(where))
    named = listed(names) if len(names) <= 3 else f"{len(names)} checks"
    cases = list(dict.fromkeys(check.load_case for check in checks))
    if len(cases) == 1 and cases[0]:
        return f'{named} ({parts}) in load case "{cases[0]}"'
    if checks[0].model is None and checks[0].place:
        return f"{named}, {checks[0].place}"
    return f"{named} ({parts})"


def _open(results: Results) -> Iterator[str]:
    opened = [check for check in counted_checks(results) if check.status in OPEN]
    groups = list(grouped(opened, CheckRow.status, CheckRow.reason).items())
    for (status, reason), checks in groups[:MOST_REASONS]:
        yield f"{status.replace('_', ' ').capitalize()}: {_subjects(checks)}. {reason}"
    if len(groups) > MOST_REASONS:
        yield f"checks.csv has {len(groups) - MOST_REASONS} more reasons."


def _waived(results: Results) -> Iterator[str]:
    waived = [check for check in results.tables.checks if check.status == Status.WAIVED]
    for (name, reason), checks in grouped(waived, CheckRow.check, CheckRow.reason).items():
        parts = ", ".join(dict.fromkeys(check.part for check in checks))
        used = largest(checks, CheckRow.utilisation)
        here = "" if used is None else f"; here its utilisation is {used:.3f}"
        how = "Waived" if _is_waived(checks[0]) else "Settled"
        yield f"{how}: {name} ({parts}{here}). {reason}"


def _set_aside(results: Results) -> Iterator[str]:
    aside = [check for check in results.tables.checks if check.set_aside]
    for (model,), checks in grouped(aside, CheckRow.model).items():
        what = f"{MODEL_NAMES[model]}, {_subjects(checks)}"
        why = "out of range" if checks[0].status == Status.OUT_OF_RANGE else "not assessed"
        yield f"Set aside, as {why}: {what}. {checks[0].reason}"


def _load_case(check: CheckRow) -> str | None:
    return (
        check.load_case if check.time is None else f"{check.load_case}, {3600 * check.time:.3g} s"
    )


def _utilisation(check: CheckRow) -> str | None:
    return None if check.utilisation is None else f"{check.utilisation:.3f}"


def _error(check: CheckRow) -> str | None:
    return None if check.error is None else f"±{percent(min(check.error, 9.99))}"


def _table(
    title: str, checks: list[CheckRow], results: Results, note: str = "", **options: object
) -> ReportTable:
    units = Units(results)
    notes = list(dict.fromkeys(filter(None, (check.note for check in checks))))

    def marked(check: CheckRow) -> str:
        return f"{check.check} ({notes.index(check.note) + 1})" if check.note else check.check

    texts: list[AnyColumn[CheckRow]] = [
        computed(CheckRow.check, marked),
        CheckRow.sheet,
        CheckRow.part,
        computed(CheckRow.status, _status),
        CheckRow.model,
        CheckRow.place,
        computed(CheckRow.load_case, _load_case),
    ]
    if len({check.condition for check in results.tables.checks if check.condition}) > 1:
        texts.append(CheckRow.condition)
    texts = [column for column in texts if any(map(column.of, checks))]
    numbers: list[Shown[CheckRow]] = [
        Shown("Value", lambda check: _size(units, check.value, check.unit), "MPa"),
        Shown("Limit", lambda check: _size(units, check.limit, check.unit), "MPa"),
        computed(CheckRow.utilisation, _utilisation),
        computed(CheckRow.error, _error),
    ]
    columns: list[AnyColumn[CheckRow]] = [*texts, *swept_columns(results), *numbers]
    note = " ".join(filter(None, [note, *(f"({n}) {text}" for n, text in enumerate(notes, 1))]))
    return units.table(title, checks, columns, note=note, text_columns=len(texts), **options)


def _size(units: Units, value: float | None, unit: str) -> str | None:
    """Returns a value as text. A stress has its unit in the heading, and any other beside it."""
    if value is None:
        return None
    if unit != "MPa":
        return units.quantity(value, unit)
    return number(units.value(0.0 if abs(value) < 1e-6 else value, unit))


def summary_table(results: Results) -> Iterator[ReportTable]:
    """Yields the one-page summary's table: each check of each part, in the worse of two sheets."""
    by_part = sorted(results.tables.checks, key=lambda check: PARTS.index(check.part))
    units, rows = Units(results), []
    for checks in grouped(by_part, CheckRow.part, CheckRow.check).values():
        check = _worst(checks)
        used = check.utilisation
        sizes = [check.value, check.limit]
        rows.append(
            [
                " ".join(filter(None, [check.sheet, check.part])).capitalize(),
                check.check,
                check.load_case or "",
                _model(check),
                _status(check),
                *(_size(units, size, check.unit) or "" for size in sizes),
                _utilisation(check) or "",
                "" if used is None else f"{1 - used:.0%}",
                _error(check) or "",
            ]
        )
    header = ["Part", "Check", "Load case", "Model", "Status"]
    header += [units.label("Value", "MPa"), units.label("Allowable", "MPa")]
    header += ["Utilisation", "Margin", "Error"]
    note = (
        "The margin is the share of the allowable that is left, and the error is estimated from a "
        "second mesh. The section Results has each check's place."
    )
    if not any(row[-1] for row in rows):
        header, rows = header[:-1], [row[:-1] for row in rows]
        note = "The margin is the share of the allowable that is left."
    if rows:
        yield ReportTable("Each check at its worst", header, rows, note, text_columns=5)


def verdict_tables(results: Results) -> Iterator[ReportTable]:
    """Yields the tables of the worst checks, of a sweep's verdicts, and of each model's checks."""
    if not results.tables.checks:
        return
    by_part = sorted(results.tables.checks, key=lambda c: (c.sheet == "rear", PARTS.index(c.part)))
    worst = [_worst(checks) for checks in grouped(by_part, *SUBJECT).values()]
    note = "Each at its worst, over every model, load case and place. checks.csv has them all."
    yield _table("Checks", worst, results, note=note, main=True, part="verdict")
    if results.tables.verdicts:
        yield Units(results).table(
            "The verdict at each point",
            results.tables.verdicts,
            [*swept_columns(results), PointVerdict.status, PointVerdict.utilisation],
            main=True,
            part="verdict",
        )
    if len(grouped((c for c in by_part if c.model not in (None, FORMULA)), CheckRow.model)) > 1:
        by_model = grouped(by_part, *SUBJECT, CheckRow.model).values()
        yield _table("The checks of each model", list(map(_worst, by_model)), results)
