"""The running of a study: solving the points that are not yet saved, and gathering results."""

import logging
import os
import shutil
from pathlib import Path

from ...assessment.verdict import Verdict, VerdictStatus, overall
from ...errors import AnalysisError, InputError
from ...machine import USABLE_SHARE, cores, memory
from ...pipeline.records.checks import verdict_record
from ...pipeline.records.outcome import Record
from ..study import Point, Study, blamed_on
from . import workers
from .point import read_point, versions
from .results import Results, column_names
from .saved import SavedPoints

QUICK_KINDS = ("cell", "condenser_strip", "double_tubesheet")  # a point seldom takes a second

log = logging.getLogger(__name__)


def run_study(
    study: Study,
    folder: Path,
    saved: SavedPoints,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Solves a study, writes its fields under `folder`, and returns its other results.

    Finished points are kept in `saved`, and are not solved again. `jobs` is the number of points to
    solve at once, and `scheduler` is the address of a Dask scheduler.
    """
    largest = 0 if scheduler else max(facts["memory"] for facts in study.check())
    targets = saved.targets
    tasks = {
        target: point
        for target, point in zip(targets, study.points, strict=True)
        if not read_point(target)
    }
    for target in tasks:
        shutil.rmtree(target, ignore_errors=True)
    for target in set(targets) - tasks.keys():
        saved.claim(target)
    if kept := len(set(targets)) - len(tasks):
        log.info("%d of %d points are saved from an earlier run", kept, len(targets))
    if scheduler and tasks:
        finished = workers.on_cluster(tasks, scheduler)
    else:
        finished = _on_this_machine(tasks, jobs, largest)
    errors: dict[Path, BaseException] = {}
    log.info("starting", extra={"done": 0, "total": len(tasks)})
    try:
        for done, (target, error) in enumerate(finished, 1):
            if error:
                errors[target] = error
            else:
                saved.claim(target)
            log.info(
                "point %d of %d %s",
                done,
                len(tasks),
                "failed" if error else "done",
                extra={"done": done, "total": len(tasks)},
            )
    finally:
        finished.close()
    if errors.keys() == set(targets):
        with blamed_on(study.name, study.points[0].label):
            raise errors[targets[0]]

    results = Results(study.resolved, versions(), study.doubts, [], [], [], {}, folder)
    results.source, verdicts = study.source, []
    for number, (point, target) in enumerate(zip(study.points, targets, strict=True), 1):
        if target in errors:
            results.failures.append(
                point.columns | {"point": number, "cause": _cause(errors[target])}
            )
            results.warnings.append(f"At {point.label}: the point failed. {_cause(errors[target])}")
            verdicts.append(Verdict(VerdictStatus.INCOMPLETE))
        else:
            verdicts.append(_gather(results, point, number, target))
    results.verdict = verdict_record(overall(verdicts))
    if study.points[0].swept:
        results.lists["verdicts"] = [
            point.columns | {"point": number} | verdict_record(verdict)
            for number, (point, verdict) in enumerate(zip(study.points, verdicts, strict=True), 1)
        ]
        _mark_best(results.lists["verdicts"])
    names = column_names(results.rows)
    results.rows = [{name: row.get(name) for name in names} for row in results.rows]
    results.assumptions = list(dict.fromkeys(results.assumptions))
    return results


def _on_this_machine(tasks: workers.Tasks, asked: int | None, largest: float) -> workers.Finished:
    """Solves the points in the `asked` number of jobs, or in one a core, as memory allows.

    `largest` is the memory that the largest point needs [bytes].
    """
    jobs = min(
        asked or (cores() if len(tasks) > 1 else 1),
        len(tasks),
        max(int(USABLE_SHARE * memory() / (largest or 1)), 1),
    )
    if jobs < 2:
        return workers.in_this_process(tasks)
    is_quick = all(point.inputs.kind in QUICK_KINDS for point in tasks.values())
    if is_quick and not asked and not workers.can_fork():
        return workers.where_quickest(tasks, jobs)
    return workers.in_processes(tasks, jobs)


def _mark_best(points: list[Record]) -> None:
    """Marks the best point that meets its limits: the thinnest, and then the most utilised."""
    passing = [point for point in points if point["status"] == VerdictStatus.MEETS]
    best = min(
        passing,
        key=lambda point: (point.get("plate.thickness", 0), -(point["utilisation"] or 0)),
        default=None,
    )
    for point in points:
        point["best"] = point is best


def _cause(error: BaseException) -> str:
    return (
        str(error)
        if isinstance(error, InputError | AnalysisError)
        else f"{type(error).__name__}: {error}"
    )


def _gather(results: Results, point: Point, number: int, source: Path) -> Verdict:
    """Adds a saved point's records and files to the results, and returns its verdict."""
    content, columns = read_point(source), point.columns
    if content is None:
        raise AnalysisError(f"{source} was removed or damaged during the run. Run again.")
    results.rows += [columns | row for row in content["rows"]]
    for name, records in content["lists"].items():
        results.lists.setdefault(name, []).extend(columns | record for record in records)
    results.warnings += [
        f"At {point.label}: {text}" if columns else text for text in content["warnings"]
    ]
    results.assumptions += content["assumptions"]
    for name, text in content["texts"].items():
        (results.folder / f"{number:03}-{name}").write_text(text, encoding="utf-8")
    for record in content["fields"]:
        path = results.folder / "fields" / f"{number:03}-{record['file']}"
        path.parent.mkdir(exist_ok=True)
        try:
            os.link(source / record["file"], path)
        except OSError:  # the file system has no hard links
            shutil.copyfile(source / record["file"], path)
        placed: Record = {"file": f"fields/{path.name}"}
        results.fields.append(columns | {"point": number} | record | placed)
    return Verdict(VerdictStatus(content["verdict"]["status"]), content["verdict"]["utilisation"])
