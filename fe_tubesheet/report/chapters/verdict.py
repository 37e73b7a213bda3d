"""The saved verdict and its checks, in words and tables. Nothing is decided here."""

from collections.abc import Iterable, Iterator

from ...assessment.checks import FORMULA, Name, Status
from ...assessment.verdict import VerdictStatus
from ...model.input.table import listed
from ...study.running.results import Record, Results
from ..names import MODEL_NAMES
from ..report_parts import ReportTable, Summary, Units, grouped, number, percent, swept_columns

OPEN = (Status.TOO_CLOSE, Status.NOT_ASSESSED, Status.OUT_OF_RANGE)
# Of one check's records, the first status here is the one to show.
GRAVITY = [Status.FAILED, *OPEN, Status.WAIVED, Status.PASSED]
PARTS = ["plate", "channel", "shell", "tubes", "joint", "gasket"]
MOST_REASONS = 12
NO_SAVED_CHECKS = (
    "No saved checks: this folder is from an earlier release. Run its study again for a verdict."
)


def _severity(check: Record) -> float:
    """Rounded, so that of load cases with the same stress the first is named."""
    size = check["utilisation"] if check["utilisation"] is not None else check["value"]
    return round(size or 0.0, 6)


def _worst(checks: Iterable[Record]) -> Record:
    def gravity(check: Record) -> tuple[bool, int, float]:
        return check["set_aside"], GRAVITY.index(check["status"]), -_severity(check)

    return min(checks, key=gravity)


def _counted(results: Results) -> list[Record]:
    return [c for c in results.checks if not c["set_aside"] and c["status"] != Status.WAIVED]


def _is_waived(check: Record) -> bool:
    """By the study, and not because another check has settled it."""
    return check["status"] == Status.WAIVED and not check.get("settled_by")


def _status(check: Record) -> str:
    if check.get("settled_by"):
        return f"settled by {check['settled_by']}"
    return "set aside" if check["set_aside"] else check["status"].replace("_", " ")


def verdict_summary(results: Results) -> Summary:
    """For a study that has a verdict."""
    status, used = results.verdict["status"], results.verdict["utilisation"]
    waived = len(grouped(filter(_is_waived, results.checks), ["check"]))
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
    passed = {VerdictStatus.MEETS: True, VerdictStatus.FAILS: False}.get(status)
    lines = [*_governing(results), *_open(results), *_waived(results), *_set_aside(results)]
    lines += _best_point(results)
    return Summary(passed, headline, lines, incomplete=status == VerdictStatus.INCOMPLETE)


def _governing(results: Results) -> Iterator[str]:
    """Each model's worst check, the worst first."""
    units = Units(results)
    measured = [check for check in _counted(results) if check["utilisation"] is not None]
    highest = [max(checks, key=_severity) for checks in grouped(measured, ["model"]).values()]
    for check in sorted(highest, key=lambda check: -check["utilisation"]):
        text = f"{MODEL_NAMES[check['model']]}: {check['check']} at {units.place(check['place'])}"
        if check.get("sheet"):
            text += f" of the {check['sheet']} sheet"
        if check["load_case"]:
            what = "the cycle" if check["check"] == Name.SHAKEDOWN else "load case"
            text += f' in {what} "{check["load_case"]}"'
        if check["time"] is not None:
            text += f" at {3600 * check['time']:.3g} s"
        if point := units.point(check, results.study["sweep"]):
            text += f" ({point})"
        yield f"{text}: utilisation {check['utilisation']:.3f}."


def _best_point(results: Results) -> Iterator[str]:
    passing = [point for point in results.verdicts if point["status"] == VerdictStatus.MEETS]
    for best in (point for point in passing if point.get("best")):
        swept = results.study["sweep"]
        why = "is the thinnest" if "plate.thickness" in swept else "has the highest utilisation"
        yield (
            f"Of {len(results.verdicts)} points, {len(passing)} meet their limits. The best {why}: "
            f"point {best['point']}, with {Units(results).point(best, swept)}."
        )


def _subjects(checks: list[Record]) -> str:
    """Such as: Pm and Pm+Pb (plate, shell)."""
    names = list(dict.fromkeys(check["check"] for check in checks))
    where = (" ".join(filter(None, [check.get("sheet"), check["part"]])) for check in checks)
    parts = ", ".join(dict.fromkeys(where))
    named = listed(names) if len(names) <= 3 else f"{len(names)} checks"
    cases = list(dict.fromkeys(check["load_case"] for check in checks))
    if len(cases) == 1 and cases[0]:
        return f'{named} ({parts}) in load case "{cases[0]}"'
    if checks[0]["model"] is None and checks[0]["place"]:
        return f"{named}, {checks[0]['place']}"
    return f"{named} ({parts})"


def _open(results: Results) -> Iterator[str]:
    opened = [check for check in _counted(results) if check["status"] in OPEN]
    groups = list(grouped(opened, ["status", "reason"]).items())
    for (status, reason), checks in groups[:MOST_REASONS]:
        yield f"{status.replace('_', ' ').capitalize()}: {_subjects(checks)}. {reason}"
    if len(groups) > MOST_REASONS:
        yield f"checks.csv has {len(groups) - MOST_REASONS} more reasons."


def _waived(results: Results) -> Iterator[str]:
    waived = [check for check in results.checks if check["status"] == Status.WAIVED]
    for (name, reason), checks in grouped(waived, ["check", "reason"]).items():
        parts = ", ".join(dict.fromkeys(check["part"] for check in checks))
        used = max((c["utilisation"] for c in checks if c["utilisation"] is not None), default=None)
        here = "" if used is None else f"; here its utilisation is {used:.3f}"
        how = "Waived" if _is_waived(checks[0]) else "Settled"
        yield f"{how}: {name} ({parts}{here}). {reason}"


def _set_aside(results: Results) -> Iterator[str]:
    aside = [check for check in results.checks if check["set_aside"]]
    for (model,), checks in grouped(aside, ["model"]).items():
        what = f"{MODEL_NAMES[model]}, {_subjects(checks)}"
        why = "out of range" if checks[0]["status"] == Status.OUT_OF_RANGE else "not assessed"
        yield f"Set aside, as {why}: {what}. {checks[0]['reason']}"


def _table(
    title: str, checks: list[Record], results: Results, note: str = "", **more: object
) -> ReportTable:
    units, swept = Units(results), swept_columns(results)
    records = []
    notes = list(dict.fromkeys(filter(None, (check.get("note") for check in checks))))
    for check in checks:
        unit, case = check["unit"], check["load_case"]
        if check["time"] is not None:
            case += f", {3600 * check['time']:.3g} s"
        mark = f" ({notes.index(check['note']) + 1})" if check.get("note") else ""
        shown = {
            "check": check["check"] + mark,
            "model": MODEL_NAMES.get(check["model"]),
            "load_case": case,
            "status": _status(check),
            "value": None if check["value"] is None else _size(units, check["value"], unit),
            "limit": None if check["limit"] is None else _size(units, check["limit"], unit),
            "utilisation": None if check["utilisation"] is None else f"{check['utilisation']:.3f}",
            "error": None if check["error"] is None else f"±{percent(min(check['error'], 9.99))}",
        }
        records.append(check | shown)
    headings = {
        "check": "Check",
        "sheet": "Sheet",
        "part": "Part",
        "status": "Status",
        "model": "Model",
    }
    headings |= {"place": "Place", "load_case": "Load case"}
    if len(grouped((c for c in results.checks if c["condition"]), ["condition"])) > 1:
        headings["condition"] = "Condition"
    texts = {
        name: (text, "") for name, text in headings.items() if any(r.get(name) for r in records)
    }
    numbers = {
        "value": (units.label("Value", "MPa"), ""),
        "limit": (units.label("Limit", "MPa"), ""),
        "utilisation": ("Utilisation", ""),
        "error": ("Error", ""),
    }
    columns = texts | swept | numbers
    note = " ".join(filter(None, [note, *(f"({n}) {text}" for n, text in enumerate(notes, 1))]))
    return units.table(title, records, columns, note=note, text_columns=len(texts), **more)


def _size(units: Units, value: float, unit: str) -> str:
    """A stress stands under its column's unit, and anything else has its own."""
    if unit != "MPa":
        return units.quantity(value, unit)
    return number(units.value(0.0 if abs(value) < 1e-6 else value, unit))


def summary_table(results: Results) -> Iterator[ReportTable]:
    """For the report's one-page summary: each check of each part, in the worse of two sheets."""
    by_part = sorted(results.checks, key=lambda check: PARTS.index(check["part"]))
    units, rows = Units(results), []
    for checks in grouped(by_part, ["part", "check"]).values():
        check = _worst(checks)
        used, error = check["utilisation"], check["error"]
        sizes = [check["value"], check["limit"]]
        rows.append(
            [
                " ".join(filter(None, [check.get("sheet"), check["part"]])).capitalize(),
                check["check"],
                check["load_case"] or "",
                MODEL_NAMES.get(check["model"], ""),
                _status(check),
                *("" if size is None else _size(units, size, check["unit"]) for size in sizes),
                "" if used is None else f"{used:.3f}",
                "" if used is None else f"{1 - used:.0%}",
                "" if error is None else f"±{percent(min(error, 9.99))}",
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
    if not results.checks:
        return
    by_part = sorted(
        results.checks, key=lambda c: (c.get("sheet") == "rear", PARTS.index(c["part"]))
    )
    worst = [_worst(checks) for checks in grouped(by_part, ["sheet", "part", "check"]).values()]
    note = "Each at its worst, over every model, load case and place. checks.csv has them all."
    yield _table("Checks", worst, results, note=note, main=True, part="verdict")
    if results.verdicts:
        columns = {"status": ("Verdict", ""), "utilisation": ("Utilisation", "")}
        yield Units(results).table(
            "The verdict at each point",
            results.verdicts,
            swept_columns(results) | columns,
            main=True,
            part="verdict",
        )
    if len(grouped((c for c in by_part if c["model"] not in (None, FORMULA)), ["model"])) > 1:
        each = [
            _worst(checks)
            for checks in grouped(by_part, ["sheet", "part", "check", "model"]).values()
        ]
        yield _table("The checks of each model", each, results)
