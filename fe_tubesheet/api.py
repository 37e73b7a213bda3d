"""What the commands do with a study, as functions: run it, size it, view it and export it."""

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
from .study.sizing.size import Sizing, size_study
from .study.sizing.varied import THICKNESS
from .study.study import Source, Study, blamed_on, load_study


def _loaded(study: Source | Study, settings: Mapping[str, Any] | None) -> Study:
    if not isinstance(study, Study | Mapping | str | os.PathLike):
        raise InputError(f"A study is a file or a mapping, and not a {type(study).__name__}.")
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
    """Solves a study, from its inputs to its verdict.

    Args:
        study: A study file, the same tables as a mapping, or what `load_study()` returned.
        out: The result folder to write. By default nothing is kept.
        settings: Values that replace the study's, by dotted key, as `--set` gives them.
        jobs: The number of processes for a sweep. By default there is one for each core.
        scheduler: The address of a Dask scheduler, to run a sweep there.

    Returns:
        The results, in mm, N and MPa. Each of their warnings is also raised as a `ResultWarning`.

    Raises:
        InputError: The study is not valid, or another run is using the folder.
        AnalysisError: A study of one point could not be solved.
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
    """Runs the study in a temporary folder, which lasts as long as the results do."""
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
    """Returns the results in a folder that this release or an earlier one wrote.

    Args:
        folder: What was given to `run()` as `out`.

    Raises:
        InputError: It is not a result folder, or a later release wrote it.
    """
    return Results(**vars(read_results(folder)))


def size(
    study: Source | Study,
    vary: str = THICKNESS,
    *,
    step: float | str | None = None,
    settings: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Sizing:
    """Finds the least thickness, or the largest load, at which a study meets its limits.

    Args:
        study: A study of one point, as `run()` takes it.
        vary: The dotted key to vary, which must have a value to start from.
        step: The resolution, in mm or MPa or with its own unit. A plate's is 1 mm or 1/16 in, and
            any other key's is about 1% of its value.
        settings: Values that replace the study's, by dotted key.
        out: A folder that keeps the trials, so that a later search need not solve them again.

    Returns:
        The result, with its `value` and `unit`. The value is None if no trial met the limits.

    Raises:
        InputError: The study is not valid or has no verdict, or the key cannot be sized.
    """
    study, typed = _loaded(study, settings), None if step is None else str(step)
    if out is None:
        with tempfile.TemporaryDirectory(prefix="fe-tubesheet-") as scratch:
            return size_study(study, vary, typed, Path(scratch))
    with locked(Path(out)):
        return size_study(study, vary, typed, Path(out, ".trials"))


def view(
    results: Results | str | os.PathLike[str],
    screenshot: str | os.PathLike[str] | None = None,
    **selection: Any,
) -> Path | None:
    """Shows one of a study's fields in PyVista's window, or saves a picture of it.

    Args:
        results: What `run()` returned, or a result folder.
        screenshot: The PNG file to write. With no screen it is `view.png` in the result folder.
        **selection: The options of `fe-tubesheet view`: `field`, `model`, `case`, `point`, `step`,
            `deform`, `whole`, `clip`, `ligament`, `sheet`, `view` and `hide_cylinders`.

    Returns:
        The picture's path, or None after a window.

    Raises:
        InputError: The results have no such field, or an option is not one of those.
        AnalysisError: PyVista could not render.
    """
    from .report.viewer import viewer
    from .report.viewer.field_selection import FieldSelection

    if not isinstance(results, Results | str | os.PathLike):
        raise InputError("view takes a study's results. Show a solution by to_pyvista().plot().")
    if unknown := selection.keys() - FieldSelection.__annotations__:
        raise InputError(f"view has no option {min(unknown)}.")
    shown = results if isinstance(results, Results) else load_results(results)
    picture = None if screenshot is None else Path(screenshot)
    return viewer.view(shown, FieldSelection(**selection), picture)


def export(
    study: Source | Study, out: str | os.PathLike[str], *, settings: Mapping[str, Any] | None = None
) -> None:
    """Writes a tubesheet study's 3D model as a CalculiX deck, in mm, N and MPa.

    Args:
        study: A study of one point, as `run()` takes it.
        out: The deck's file.
        settings: Values that replace the study's, by dotted key.

    Raises:
        InputError: The study is not valid, is of another kind, or is a sweep.
    """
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
