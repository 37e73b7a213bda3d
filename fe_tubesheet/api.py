"""Runs a study from end to end, or exports it."""

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from .errors import InputError, ResultWarning
from .report.output.notebook import Results
from .study.running.folder import replaced, staged
from .study.running.lock import locked
from .study.running.results import read_results, write_results
from .study.running.runner import run_study
from .study.running.saved import SavedPoints
from .study.study import Source, Study, blamed_on, load_study


def _loaded(study: Source | Study, settings: Mapping[str, Any] | None) -> Study:
    if not isinstance(study, Study):
        return load_study(study, settings)
    return load_study(study.resolved, settings) if settings else study


def run(
    study: Source | Study,
    out: str | os.PathLike[str] | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Solves a study file, the same tables as a mapping, or a loaded study.

    With `out`, it writes the result folder there. `settings` replace dotted keys, as `--set` does.
    A sweep runs on `jobs` processes, by default one for each core, or on a Dask `scheduler`. Each
    of the results' warnings is also raised as a `ResultWarning`. A folder that another run is
    using is refused with an `InputError`.
    """
    study = _loaded(study, settings)
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}.")
    results = (
        _in_scratch(study, jobs, scheduler)
        if out is None
        else _in_folder(study, Path(out), jobs, scheduler)
    )
    for message in results.warnings:
        warnings.warn(message, ResultWarning, stacklevel=2)
    return results


def _in_scratch(study: Study, jobs: int | None, scheduler: str | None) -> Results:
    """The fields last as long as the results do."""
    folder = Path(tempfile.mkdtemp(prefix="fe-tubesheet-"))
    try:
        saved = SavedPoints(study, folder)
        results = Results(**vars(run_study(study, folder, saved, jobs, scheduler)))
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
    return results


def _in_folder(study: Study, out: Path, jobs: int | None, scheduler: str | None) -> Results:
    from .report.output.page import write_report
    from .report.painter import Painter

    with locked(out):
        saved = SavedPoints(study, out)
        with staged(out) as stage, closing(Painter()) as painter:
            results = run_study(study, stage, saved, jobs, scheduler)
            painter.begin(results)
            write_results(results)
            write_report(results, painter.wait)
        if not results.failures:
            saved.release()
    results.folder = out
    return Results(**vars(results))


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Opens the folder that an earlier run wrote."""
    return Results(**vars(read_results(folder)))


def export(
    study: Source | Study, out: str | os.PathLike[str], *, settings: Mapping[str, Any] | None = None
) -> None:
    """Writes a tubesheet study's 3D model as a CalculiX deck."""
    study = _loaded(study, settings)
    with blamed_on(study.name):
        inputs = study.points[0].inputs
        if not hasattr(inputs, "deck"):
            raise InputError(
                'Only a "tubesheet" study has a solid model to export, '
                f'and this is a "{inputs.kind}" study.'
            )
        if len(study.points) > 1:
            raise InputError("A deck holds one point. Drop the sweep with --set 'sweep={}'.")
        if Path(out).suffix.lower() in (".toml", ".csv", ".xlsx"):
            raise InputError(f"{out} is no name for a deck. End it in .inp.")
        with replaced(Path(out)) as path, path.open("w", encoding="ascii", newline="\n") as file:
            file.writelines(f"{card}\n" for card in inputs.deck())
