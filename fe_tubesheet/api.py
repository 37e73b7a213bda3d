"""Runs a study from end to end."""

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import InputError, ResultWarning
from .study.folder import staged
from .study.results import Results, write_results
from .study.runner import run_study
from .study.study import Source, Study, load_study


def run(
    study: Source | Study,
    out: str | os.PathLike[str] | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    jobs: int = 1,
) -> Results:
    """Solves a study file, the same tables as a mapping, or a loaded study.

    With `out`, it writes the result folder there. `settings` replace dotted keys, as `--set` does.
    Each of the results' warnings is also raised as a `ResultWarning`.
    """
    if not isinstance(study, Study):
        study = load_study(study, settings)
    elif settings:
        study = load_study(study.resolved, settings)
    if jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}.")
    results = _in_scratch(study, jobs) if out is None else _in_folder(study, Path(out), jobs)
    for message in results.warnings:
        warnings.warn(message, ResultWarning, stacklevel=2)
    return results


def _in_scratch(study: Study, jobs: int) -> Results:
    """The fields last as long as the results do."""
    folder = Path(tempfile.mkdtemp(prefix="fe-tubesheet-"))
    try:
        results = run_study(study, folder, jobs)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
    return results


def _in_folder(study: Study, out: Path, jobs: int) -> Results:
    from .report.page import write_report

    with staged(out) as stage:
        results = run_study(study, stage, jobs)
        write_results(results)
        write_report(results)
    results.folder = out
    return results
